"""Gibbs on latentnet's mixture (Handcock, Raftery and Tantrum 2007)."""

from libc.math cimport INFINITY, exp, log, sqrt

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.prior cimport coordinate
from pylpcm.sampler._core.priors.uncollapsed cimport Uncollapsed
from pylpcm.sampler._core.rng cimport categorical, gamma_variate, normal


cdef class MixtureGibbs(Move):
    cdef Uncollapsed mixture
    cdef double variance, variance_df, mean_variance
    cdef double* totals
    cdef double* chances

    def __init__(self, Chain chain):
        super().__init__(chain)
        settings = chain.model.mixture
        self.mixture = <Uncollapsed?>self.state.prior
        self.variance, self.variance_df = settings.Z_var, settings.Z_var_df
        self.mean_variance = settings.Z_mean_var
        self.totals = <double*>self.zeros(self.mixture.n_components, sizeof(double))
        self.chances = <double*>self.zeros(self.mixture.n_components, sizeof(double))

    cdef void step(self) noexcept nogil:
        if self.mixture.G > 0:
            draw_means(self, self.mixture)
        draw_variances(self, self.mixture)
        if self.mixture.G > 1:
            self.mixture.draw_weights(self.rng)
            draw_labels(self, self.mixture)


cdef inline double squared_distance(Uncollapsed mixture, int i, int g) noexcept nogil:
    cdef double difference, total = 0
    cdef int k
    for k in range(mixture.d):
        difference = coordinate(mixture, i, k) - mixture.means[g * mixture.d + k]
        total += difference * difference
    return total


cdef void draw_means(MixtureGibbs move, Uncollapsed mixture) noexcept nogil:
    cdef double variance
    cdef int g, i, k
    for k in range(mixture.d):
        for g in range(mixture.G):
            move.totals[g] = 0
        for i in range(mixture.n):
            move.totals[mixture.labels[i]] += coordinate(mixture, i, k)
        for g in range(mixture.G):
            variance = 1 / (mixture.sizes[g] / mixture.variances[g] + 1 / move.mean_variance)
            mixture.means[g * mixture.d + k] = (
                variance * move.totals[g] / mixture.variances[g] + sqrt(variance) * normal(move.rng)
            )


cdef void draw_variances(MixtureGibbs move, Uncollapsed mixture) noexcept nogil:
    cdef int g, i
    for g in range(mixture.n_components):
        move.totals[g] = move.variance * move.variance_df
    for i in range(mixture.n):
        move.totals[mixture.labels[i]] += squared_distance(mixture, i, mixture.labels[i])
    for g in range(mixture.n_components):
        mixture.variances[g] = 1 / gamma_variate(
            move.rng, (move.variance_df + mixture.sizes[g] * mixture.d) / 2, move.totals[g] / 2
        )


cdef void draw_labels(MixtureGibbs move, Uncollapsed mixture) noexcept nogil:
    cdef double top
    cdef int g, i
    for g in range(mixture.G):
        move.totals[g] = log(mixture.weights[g]) - 0.5 * mixture.d * log(mixture.variances[g])
    for i in range(mixture.n):
        top = -INFINITY
        for g in range(mixture.G):
            move.chances[g] = (
                move.totals[g] - squared_distance(mixture, i, g) / (2 * mixture.variances[g])
            )
            top = max(top, move.chances[g])
        for g in range(mixture.G):
            move.chances[g] = exp(move.chances[g] - top)
        mixture.labels[i] = categorical(move.rng, move.chances, mixture.G)
    mixture.refresh()
