"""A likelihood whose rows are cut into shards, which threads can sum side by side.

The shards depend on the network alone and are added in order, so no sum depends on the threads.
"""

from cpython.object cimport PyObject
from libc.string cimport memset

from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood
from pylpcm.sampler._core.workers cimport Workers


cdef struct Shard:
    PyObject* likelihood
    double total
    float* gradient
    double* in_effects

cdef enum Task:
    TOTAL, SQUARES, GRADIENT


cdef class Sharded(Likelihood):
    cdef list parts
    cdef Shard* shards
    cdef int n_shards
    cdef readonly Workers workers

    cdef Task task
    cdef const float* Z
    cdef const double* effects

    def __init__(self, list parts, Workers workers):
        cdef Likelihood first = parts[0]
        super().__init__(first.n, first.d, first.n_effects)
        self.parts, self.n_shards, self.workers = parts, len(parts), workers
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


cdef double run_all(Sharded self, Task task, const float* Z, const double* effects) noexcept nogil:
    """Do the task on every shard, and return the sum of their totals."""
    cdef double total = 0
    cdef int number
    self.task, self.Z, self.effects = task, Z, effects
    self.workers.run(work, <void*>self, self.n_shards)
    for number in range(self.n_shards):
        total += self.shards[number].total
    return total


cdef void work(void* context, int number) noexcept nogil:
    sum_shard(<Sharded>context, &(<Sharded>context).shards[number])


cdef inline void sum_shard(Sharded self, Shard* shard) noexcept nogil:
    if self.task == TOTAL:
        shard.total = (<Likelihood>shard.likelihood).total(self.Z, self.effects)
    elif self.task == SQUARES:
        shard.total = (<Likelihood>shard.likelihood).squared_residuals(self.Z, self.effects)
    else:
        (<Likelihood>shard.likelihood).rounding = self.rounding
        (<Likelihood>shard.likelihood).set_gradient(
            self.Z, self.effects, shard.gradient, shard.in_effects
        )
