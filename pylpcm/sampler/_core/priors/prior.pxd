from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.rng cimport Rng


cdef struct Clusters:
    # A prior as normal clusters. Each has a Gamma(shape, rate) precision tau, and a mean that is
    # normal about the origin with precision kappa * tau + mean_precision, or else `pinned` there.
    # Moves sample tau under that Gamma, so a precision that is all but fixed needs a huge shape.
    int count
    double* means  # d in a row
    double* precisions
    double shape, rate, kappa, mean_precision
    bint pinned


cdef class PositionPrior(Owner):
    # A prior on positions, with its own variables. It sees positions and nothing of the ties.
    # A subclass keeps `sizes` and all of `clusters` up to date, as uncollapsed.pyx shows.
    cdef object settings
    cdef int n, d
    cdef const float* Z  # the chain's positions: one array for each coordinate, `stride` apart
    cdef size_t stride

    cdef int G, G_max
    cdef int* labels
    cdef int* sizes  # members of each component
    cdef double* hyper  # the variables that are stored with a draw
    cdef int n_hyper
    cdef Clusters clusters

    # Read the chain's positions from now on, and allocate room for parameters like `start`.
    # It must also set `clusters.shape`.
    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *

    # Update whatever depends on `hyper` alone.
    cdef void hyper_changed(self) noexcept nogil

    # Return whether the log density gains more than `least` if actor i moves between two points.
    # If so, the actor is taken to have moved.
    cdef bint try_move(
        self, int i, const float* old, const float* new, double least
    ) noexcept nogil

    # Call after the last of a series of `try_move`.
    cdef void finish_moves(self) noexcept nogil

    # Fill in `clusters`, from their conditional if they are integrated out.
    cdef void draw_clusters(self, Rng* rng) noexcept nogil

    # Return the log prior odds of the labels if `count` actors went from cluster g to h, with any
    # weights integrated out. By default no such move is allowed.
    cdef double log_odds_of_transfer(self, int g, int h, int count) noexcept nogil

    # Call after such a move and `adopt_changes`, to draw any weights from their conditional.
    cdef void draw_weights(self, Rng* rng) noexcept nogil

    # Call after a move has changed `clusters`, the positions or the labels.
    cdef void adopt_changes(self) noexcept nogil

    # Work out anew whatever is derived from the positions and labels.
    cdef void refresh(self) noexcept nogil


cdef inline double coordinate(PositionPrior prior, int i, int k) noexcept nogil:
    return prior.Z[k * prior.stride + i]


cdef inline int count_occupied(PositionPrior prior) noexcept nogil:
    cdef int g, occupied = 0
    for g in range(prior.G):
        occupied += prior.sizes[g] > 0
    return occupied
