"""A likelihood whose rows are cut into shards, which threads can sum side by side.

The shards depend on the network alone and are added in order, so no sum depends on the threads.
"""

from cpython.object cimport PyObject
from cpython.pythread cimport (WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock,
                               PyThread_free_lock, PyThread_release_lock, PyThread_type_lock)
from libc.string cimport memset

from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood

import threading
from contextlib import contextmanager


cdef struct Shard:
    PyObject* likelihood
    double total
    float* gradient
    double* in_effects
    PyThread_type_lock start, done  # of the thread whose first shard this is; held while idle

cdef enum Task:
    TOTAL, SQUARES, GRADIENT, LEAVE


cdef class Sharded(Likelihood):
    cdef list parts
    cdef Shard* shards
    cdef int n_shards, threads

    cdef Task task
    cdef const float* Z
    cdef const double* effects

    def __init__(self, list parts):
        cdef Likelihood first = parts[0]
        super().__init__(first.n, first.d, first.n_effects)
        self.parts, self.n_shards, self.threads = parts, len(parts), 1
        self.shards = <Shard*>self.zeros(len(parts), sizeof(Shard))
        for at, part in enumerate(parts):
            self.shards[at].likelihood = <PyObject*><Likelihood?>part
            self.shards[at].gradient = <float*>self.zeros(self.d * self.stride, sizeof(float))
            self.shards[at].in_effects = <double*>self.zeros(self.n_effects, sizeof(double))

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        return run_all(self, TOTAL, Z, effects)

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        return run_all(self, SQUARES, Z, effects)

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        return (<Likelihood>self.shards[0].likelihood).change(Z, effects, i, old, new)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef size_t at
        cdef int shard
        run_all(self, GRADIENT, Z, effects)
        memset(gradient, 0, self.d * self.stride * sizeof(float))
        memset(in_effects, 0, self.n_effects * sizeof(double))
        for shard in range(self.n_shards):
            for at in range(self.d * self.stride):
                gradient[at] += self.shards[shard].gradient[at]
            for at in range(<size_t>self.n_effects):
                in_effects[at] += self.shards[shard].in_effects[at]

    def stop(self):
        self.stopped = True
        for part in self.parts:
            part.stop()

    @contextmanager
    def on_threads(self, int threads):
        """Give the calling thread helpers, up to `threads` in all, for the length of a block."""
        helpers = []
        try:
            for number in range(1, min(threads, self.n_shards)):
                self.shards[number].start, self.shards[number].done = held_lock(), held_lock()
                helper = threading.Thread(target=self.serve, args=(number,), daemon=True)
                helper.start()
                helpers.append(helper)
                self.threads += 1
            yield
        finally:
            self.task, self.threads = LEAVE, 1
            for number, helper in enumerate(helpers, 1):
                PyThread_release_lock(self.shards[number].start)
                helper.join()
                PyThread_free_lock(self.shards[number].start)
                PyThread_free_lock(self.shards[number].done)

    def serve(self, int number):
        with nogil:
            while PyThread_acquire_lock(self.shards[number].start, WAIT_LOCK):
                if self.task == LEAVE:
                    break
                work(self, number)
                PyThread_release_lock(self.shards[number].done)


cdef PyThread_type_lock held_lock() except NULL:
    cdef PyThread_type_lock lock = PyThread_allocate_lock()
    if lock == NULL:
        raise MemoryError()
    PyThread_acquire_lock(lock, WAIT_LOCK)
    return lock


cdef double run_all(Sharded self, Task task, const float* Z, const double* effects) noexcept nogil:
    """Do the task on every shard, and return the sum of their totals."""
    cdef double total = 0
    cdef int number
    self.task, self.Z, self.effects = task, Z, effects
    for number in range(1, self.threads):
        PyThread_release_lock(self.shards[number].start)
    work(self, 0)
    for number in range(1, self.threads):
        PyThread_acquire_lock(self.shards[number].done, WAIT_LOCK)
    for number in range(self.n_shards):
        total += self.shards[number].total
    return total


cdef void work(Sharded self, int at) noexcept nogil:
    cdef Shard* shard
    while at < self.n_shards:
        shard = &self.shards[at]
        if self.task == TOTAL:
            shard.total = (<Likelihood>shard.likelihood).total(self.Z, self.effects)
        elif self.task == SQUARES:
            shard.total = (<Likelihood>shard.likelihood).squared_residuals(self.Z, self.effects)
        else:
            (<Likelihood>shard.likelihood).rounding = self.rounding
            (<Likelihood>shard.likelihood).set_gradient(
                self.Z, self.effects, shard.gradient, shard.in_effects
            )
        at += self.threads
