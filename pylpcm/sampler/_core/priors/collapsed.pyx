"""The collapsed mixture's tables, and its side of a position update."""

from pylpcm.sampler._core.rng cimport Rng

import numpy as np
from scipy.special import gammaln


cdef class Collapsed(PositionPrior):
    def __init__(self, settings):
        super().__init__(settings)
        self.alpha, self.delta = settings.alpha, settings.delta
        self.G_min, self.spare = settings.G_min, settings.G_max

    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *:
        PositionPrior.attach(self, Z, stride, start, G_max)
        self.clusters.shape = self.delta / 2
        self.sums = <double*>self.zeros((G_max + 2) * self.d, sizeof(double))
        self.squares = <double*>self.zeros(G_max + 2, sizeof(double))
        self.scores = <double*>self.zeros(G_max + 2, sizeof(double))

        sizes = np.arange(self.n + 1)
        half = sizes * self.d / 2.0
        self.weight_score = self.doubles(gammaln(sizes + self.alpha) - gammaln(self.alpha))
        self.gamma_function_score = self.doubles(
            gammaln(half + self.delta / 2) - gammaln(self.delta / 2) - half * np.log(np.pi)
        )
        self.size_score = <double*>self.zeros(self.n + 1, sizeof(double))
        self.shrinkage = <double*>self.zeros(self.n + 1, sizeof(double))
        self.G_score = self.doubles(self.settings.log_G_factor(self.n))

    cdef void hyper_changed(self) noexcept nogil:
        cdef double kappa = self.hyper[KAPPA]
        cdef int size
        for size in range(self.n + 1):
            self.shrinkage[size] = 1 / (size + kappa)
            self.size_score[size] = (
                self.weight_score[size]
                + self.gamma_function_score[size]
                - 0.5 * self.d * log(size / kappa + 1)
            )

    cdef void rescore_all(self) noexcept nogil:
        cdef int g
        self.gamma_score = 0.5 * self.delta * log(self.hyper[GAMMA])
        for g in range(self.G):
            rescore(self, g)

    cdef void refresh(self) noexcept nogil:
        cdef int g, i
        for g in range(self.G):
            empty(self, g)
        for i in range(self.n):
            count_in(self, self.labels[i], i, 1)
        self.rescore_all()

    cdef void draw_clusters(self, Rng* rng) noexcept nogil:
        cdef double precision
        cdef int g, k
        self.clusters.count, self.clusters.kappa = self.G, self.hyper[KAPPA]
        self.clusters.rate = self.hyper[GAMMA] / 2
        for g in range(self.G):
            precision = draw_precision(self, g, rng)
            self.clusters.precisions[g] = precision
            for k in range(self.d):
                self.clusters.means[g * self.d + k] = draw_mean(self, g, k, precision, rng)

    cdef double log_odds_of_transfer(self, int g, int h, int count) noexcept nogil:
        cdef const double* of_g = self.weight_score + self.sizes[g]
        cdef const double* of_h = self.weight_score + self.sizes[h]
        return of_g[-count] - of_g[0] + of_h[count] - of_h[0]

    cdef void drop(self, int g) noexcept nogil:
        self.G -= 1
        if g != self.G:
            overwrite(self, g, self.G)
            relabel(self, self.G, g)

    cdef bint try_move(
        self, int i, const float* old, const float* new, double least
    ) noexcept nogil:
        if self.d == 2:
            return try_move_in(self, 2, self.labels[i], old, new, least)
        return try_move_in(self, self.d, self.labels[i], old, new, least)

    cdef void finish_moves(self) noexcept nogil:
        cdef int g
        for g in range(self.G):
            rescore(self, g)


cdef inline bint try_move_in(
    Collapsed mixture, int d, int g, const float* old, const float* new, double least
) noexcept nogil:
    """The log density gains shape * log(spread before / spread after)."""
    cdef double* sums = mixture.sums + g * d
    cdef double sum_squared = 0, squares = mixture.squares[g]
    cdef int k, size = mixture.sizes[g]
    for k in range(d):
        sum_squared += (sums[k] + (<double>new[k] - old[k])) ** 2
        squares += <double>new[k] * new[k] - <double>old[k] * old[k]
    cdef double ratio = spread(mixture, g) / spread_of(mixture, size, squares, sum_squared)
    cdef double shape = shape_of(mixture, size)
    # A logarithm lies between 1 - 1 / ratio and ratio - 1, which usually settles it.
    if not shape * (ratio - 1) > least:
        return False
    if not (shape * (ratio - 1) > least * ratio or shape * log(ratio) > least):
        return False
    for k in range(d):
        sums[k] += <double>new[k] - old[k]
    mixture.squares[g] = squares
    return True
