# The mixture of Ryan, Wyse and Friel, with its weights, means and precisions integrated out.
#
# The log density of positions, labels and G is `G_score[G]` plus each component's score: the log
# of its marginal likelihood lambda times its factor of the Dirichlet integral. An empty component
# scores 0. Two spare components, after the last that G can reach, hold a move's proposal.
#
# The hottest functions spell out the plane, where a loop costs more than its two turns.

from libc.math cimport log, sqrt

from pylpcm.sampler._core.priors.prior cimport PositionPrior, coordinate
from pylpcm.sampler._core.rng cimport Rng, gamma_variate, normal


cdef enum:  # places in `hyper`
    GAMMA, KAPPA


cdef class Collapsed(PositionPrior):
    cdef double alpha, delta
    cdef int G_min, spare

    # For each component.
    cdef double* sums  # of its members' positions, d in a row
    cdef double* squares  # of their lengths
    cdef double* scores

    # For each size of component.
    cdef double* weight_score  # log Gamma(size + alpha) / Gamma(alpha)
    cdef double* gamma_function_score
    cdef double* size_score  # all of a score that depends on size and kappa alone
    cdef double* shrinkage  # 1 / (size + kappa)

    cdef double* G_score
    cdef double gamma_score

    # Call after changing gamma. After changing kappa, call `hyper_changed` first.
    cdef void rescore_all(self) noexcept nogil

    # Drop an empty component, whose label the last one takes.
    cdef void drop(self, int g) noexcept nogil


cdef inline double spread_of(
    Collapsed mixture, int size, double squares, double sum_squared
) noexcept nogil:
    """Return twice the rate of a component's conditional precision."""
    return max(squares - sum_squared * mixture.shrinkage[size], 0.0) + mixture.hyper[GAMMA]


cdef inline double shape_of(Collapsed mixture, int size) noexcept nogil:
    """Return the shape of a component's conditional precision."""
    return 0.5 * (size * mixture.d + mixture.delta)


cdef inline double score_of(Collapsed mixture, int size, double spread) noexcept nogil:
    if size == 0:
        return 0
    return mixture.size_score[size] + mixture.gamma_score - shape_of(mixture, size) * log(spread)


cdef inline double spread(Collapsed mixture, int g) noexcept nogil:
    cdef const double* sums = mixture.sums + g * mixture.d
    cdef double sum_squared = 0
    cdef int k
    if mixture.d == 2:
        sum_squared = sums[0] * sums[0] + sums[1] * sums[1]
    else:
        for k in range(mixture.d):
            sum_squared += sums[k] * sums[k]
    return spread_of(mixture, mixture.sizes[g], mixture.squares[g], sum_squared)


cdef inline double rescore(Collapsed mixture, int g) noexcept nogil:
    mixture.scores[g] = score_of(mixture, mixture.sizes[g], spread(mixture, g))
    return mixture.scores[g]


cdef inline double draw_precision(Collapsed mixture, int g, Rng* rng) noexcept nogil:
    return gamma_variate(rng, shape_of(mixture, mixture.sizes[g]), spread(mixture, g) / 2)


cdef inline double draw_mean(
    Collapsed mixture, int g, int k, double precision, Rng* rng
) noexcept nogil:
    """Draw coordinate k of component g's mean."""
    cdef double shrinkage = mixture.shrinkage[mixture.sizes[g]]
    return shrinkage * mixture.sums[g * mixture.d + k] + sqrt(shrinkage / precision) * normal(rng)


cdef inline double score_with(Collapsed mixture, int g, int i, int sign) noexcept nogil:
    """Return component g's score if actor i joined it (sign 1) or left it (sign -1)."""
    cdef const double* sums = mixture.sums + g * mixture.d
    cdef double x, y, sum_squared = 0, square = 0
    cdef int k, size = mixture.sizes[g] + sign
    if mixture.d == 2:
        x, y = coordinate(mixture, i, 0), coordinate(mixture, i, 1)
        square = x * x + y * y
        sum_squared = (sums[0] + sign * x) ** 2 + (sums[1] + sign * y) ** 2
    else:
        for k in range(mixture.d):
            x = coordinate(mixture, i, k)
            square += x * x
            sum_squared += (sums[k] + sign * x) ** 2
    square = mixture.squares[g] + sign * square
    return score_of(mixture, size, spread_of(mixture, size, square, sum_squared))


cdef inline void count_in(Collapsed mixture, int g, int i, int sign) noexcept nogil:
    """Add actor i to component g's totals or take it out. Its label and the score stay."""
    cdef double* sums = mixture.sums + g * mixture.d
    cdef double x, y, square = 0
    cdef int k
    if mixture.d == 2:
        x, y = coordinate(mixture, i, 0), coordinate(mixture, i, 1)
        square = x * x + y * y
        sums[0] += sign * x
        sums[1] += sign * y
    else:
        for k in range(mixture.d):
            x = coordinate(mixture, i, k)
            square += x * x
            sums[k] += sign * x
    mixture.squares[g] += sign * square
    mixture.sizes[g] += sign


cdef inline void empty(Collapsed mixture, int g) noexcept nogil:
    cdef int k
    mixture.sizes[g] = 0
    mixture.squares[g] = mixture.scores[g] = 0
    if mixture.d == 2:
        mixture.sums[2 * g] = mixture.sums[2 * g + 1] = 0
    else:
        for k in range(mixture.d):
            mixture.sums[g * mixture.d + k] = 0


cdef inline void add_totals(Collapsed mixture, int source, int target) noexcept nogil:
    """Add one component's totals to another's."""
    cdef int k
    mixture.sizes[target] += mixture.sizes[source]
    mixture.squares[target] += mixture.squares[source]
    for k in range(mixture.d):
        mixture.sums[target * mixture.d + k] += mixture.sums[source * mixture.d + k]


cdef inline void overwrite(Collapsed mixture, int target, int source) noexcept nogil:
    empty(mixture, target)
    add_totals(mixture, source, target)
    mixture.scores[target] = mixture.scores[source]


cdef inline void relabel(Collapsed mixture, int old, int new) noexcept nogil:
    cdef int* labels = mixture.labels
    cdef int i
    for i in range(mixture.n):
        labels[i] = new if labels[i] == old else labels[i]
