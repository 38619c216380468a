"""The collapsed mixture's tables, and its side of a position update."""

from libc.math cimport sqrt

from pylpcm.sampler._core.rng cimport Rng, gamma_variate, normal

import numpy as np
from scipy.special import gammaln


cdef class Collapsed(PositionPrior):
    def __init__(self, settings):
        self.settings = settings
        self.alpha, self.delta = settings.alpha, settings.delta
        self.G_min, self.spare = settings.G_min, settings.G_max

    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *:
        PositionPrior.attach(self, Z, stride, start, G_max)
        self.sums = <double*>self.zeros((G_max + 2) * self.d, sizeof(double))
        self.squares = <double*>self.zeros(G_max + 2, sizeof(double))
        self.scores = <double*>self.zeros(G_max + 2, sizeof(double))

        sizes = np.arange(self.n + 1)
        half = sizes * self.d / 2.0
        self.weight_score = <double*>self.copy_of(
            gammaln(sizes + self.alpha) - gammaln(self.alpha), np.float64
        )
        self.gamma_function_score = <double*>self.copy_of(
            gammaln(half + self.delta / 2) - gammaln(self.delta / 2) - half * np.log(np.pi),
            np.float64,
        )
        self.size_score = <double*>self.zeros(self.n + 1, sizeof(double))
        self.shrinkage = <double*>self.zeros(self.n + 1, sizeof(double))
        self.G_score = <double*>self.copy_of(self.settings.log_G_factor(self.n), np.float64)
        self.tabulate_sizes()

    cdef void tabulate_sizes(self) noexcept nogil:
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

    cdef void expose(self, Rng* rng) noexcept nogil:
        cdef double shrinkage, precision
        cdef int g, k
        self.clusters.count, self.clusters.kappa = self.G, self.hyper[KAPPA]
        self.clusters.shape, self.clusters.rate = self.delta / 2, self.hyper[GAMMA] / 2
        for g in range(self.G):
            precision = gamma_variate(rng, shape_of(self, self.sizes[g]), spread(self, g) / 2)
            self.clusters.precisions[g] = precision
            shrinkage = self.shrinkage[self.sizes[g]]
            for k in range(self.d):
                self.clusters.means[g * self.d + k] = (
                    shrinkage * self.sums[g * self.d + k]
                    + sqrt(shrinkage / precision) * normal(rng)
                )

    cdef void drop(self, int g) noexcept nogil:
        self.G -= 1
        if g != self.G:
            overwrite(self, g, self.G)
            relabel(self, self.G, g)

    cdef double propose(self, int i, const float* old, const float* new) noexcept nogil:
        cdef int k, g = self.labels[i], size = self.sizes[g]
        cdef double total, sum_squared = 0, squares = self.squares[g]
        for k in range(self.d):
            total = self.sums[g * self.d + k] + (<double>new[k] - old[k])
            sum_squared += total * total
            squares += <double>new[k] * new[k] - <double>old[k] * old[k]
        self.proposed_score = score_of(self, size, spread_of(self, size, squares, sum_squared))
        return self.proposed_score - self.scores[g]

    cdef void confirm(self, int i, const float* old, const float* new) noexcept nogil:
        cdef int k, g = self.labels[i]
        for k in range(self.d):
            self.sums[g * self.d + k] += <double>new[k] - old[k]
            self.squares[g] += <double>new[k] * new[k] - <double>old[k] * old[k]
        self.scores[g] = self.proposed_score
