from pylpcm.sampler._core.kernels cimport Actors, Kernel
from pylpcm.sampler._core.likelihoods.field cimport Field
from pylpcm.sampler._core.likelihoods.neighbours cimport Neighbours
from pylpcm.sampler._core.memory cimport Owner


cdef class Matches(Owner):
    # What the coefficients of matching attributes add to the pairs' costs. model/matching.py
    # describes the groups, and how their sums add up.
    cdef const Kernel* kernel
    cdef const int* stopped
    cdef int d, n_groups, n_coefficients
    cdef const long long* starts  # of each group's members
    cdef const int* members
    cdef const int* column_starts  # of each group's coefficients
    cdef const int* columns
    cdef const char* on_mesh  # or else all of the group's pairs are summed one by one
    cdef const char* is_hub

    cdef Field field
    cdef Neighbours near, every_pair  # `near` is None if the grid holds every pair
    cdef float radius

    # One group at a time is copied here, and its hubs are marked.
    cdef Actors group
    cdef float* Z
    cdef float* weights[2]
    cdef char* hubs_of_group

    # The results: sums for every actor, and the derivative of their total in each coefficient.
    cdef Actors sums
    cdef double* derivatives

    cdef void set_sums(self, int mode, const Actors* actors, const double* beta) noexcept nogil
