"""Threads that share the work of one chain."""

from cpython.pythread cimport (WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock,
                               PyThread_free_lock)

import threading
from contextlib import contextmanager


cdef extern from "workers.h" nogil:
    const int IDLE, DISMISSED
    void set_state(Helper* helper, int state)
    void run_job(Job* job, Helper* helpers, int count)
    void help_until_dismissed(Job* job, Helper* helper)

# No job has more tasks than this beside the caller's.
cdef int MOST_HELPERS = 15


cdef class Workers(Owner):
    cdef void run(self, Task task, void* context, int count) noexcept nogil:
        self.job = Job(task, context, count, 0)
        run_job(&self.job, self.helpers, min(self.n_helpers, count - 1))

    @contextmanager
    def on_threads(self, int threads):
        """Give the calling thread helpers, up to `threads` in all, for the length of a block."""
        started = []
        if threads > 1 and self.helpers == NULL:
            self.helpers = <Helper*>self.zeros(MOST_HELPERS, sizeof(Helper))
        try:
            for number in range(min(threads - 1, MOST_HELPERS)):
                self.helpers[number].state = IDLE
                self.helpers[number].call, self.helpers[number].finish = held_lock(), held_lock()
                thread = threading.Thread(target=self.serve, args=(number,), daemon=True)
                thread.start()
                started.append(thread)
                self.n_helpers += 1
            yield
        finally:
            self.n_helpers = 0
            for number, thread in enumerate(started):
                set_state(&self.helpers[number], DISMISSED)
                thread.join()
                PyThread_free_lock(self.helpers[number].call)
                PyThread_free_lock(self.helpers[number].finish)

    def serve(self, int number):
        with nogil:
            help_until_dismissed(&self.job, &self.helpers[number])


cdef PyThread_type_lock held_lock() except NULL:
    cdef PyThread_type_lock lock = PyThread_allocate_lock()
    if lock == NULL:
        raise MemoryError()
    PyThread_acquire_lock(lock, WAIT_LOCK)
    return lock
