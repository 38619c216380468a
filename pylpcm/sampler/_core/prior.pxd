from pylpcm.sampler._core.memory cimport Owner


cdef class PositionPrior(Owner):
    # A prior on positions, with its own variables. It sees positions and nothing of the ties.
    cdef int n, d
    cdef const float* Z  # the chain's positions: one array for each coordinate, `stride` apart
    cdef size_t stride

    cdef int G, G_max
    cdef int* labels
    cdef int* sizes  # members of each component
    cdef double* hyper  # the variables that are stored with a draw
    cdef int n_hyper

    # Take up the chain's positions and a start's labels, G and variables.
    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *

    # The log ratio of densities if actor i moves between two points.
    cdef double propose(self, int i, const float* old, const float* new) noexcept nogil

    # The latest proposal was accepted.
    cdef void confirm(self, int i, const float* old, const float* new) noexcept nogil

    # Work out anew whatever is derived from the positions and labels.
    cdef void refresh(self) noexcept nogil


cdef inline double coordinate(PositionPrior prior, int i, int k) noexcept nogil:
    return prior.Z[k * prior.stride + i]


cdef inline int count_occupied(PositionPrior prior) noexcept nogil:
    cdef int g, occupied = 0
    for g in range(prior.G):
        occupied += prior.sizes[g] > 0
    return occupied
