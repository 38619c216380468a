from cpython.pythread cimport PyThread_type_lock

from pylpcm.sampler._core.memory cimport Owner

ctypedef void (*Task)(void* context, int number) noexcept nogil

cdef extern from "workers.h" nogil:
    ctypedef struct Job:
        Task task
        void* context
        int count, next

    ctypedef struct Helper:
        int state
        PyThread_type_lock call, finish


cdef class Workers(Owner):
    # The threads of one chain. Outside `on_threads`, that is the caller's alone.
    cdef Job job
    cdef Helper* helpers
    cdef int n_helpers

    # Call `task(context, number)` for each number below `count`, and wait for all. They start in
    # order, on any thread. No two may write to one place, so that no sum depends on the threads.
    cdef void run(self, Task task, void* context, int count) noexcept nogil
