"""Draws gamma and kappa, by way of the components' precisions and means."""

from libc.math cimport sqrt

from pylpcm.sampler._core.collapsed cimport GAMMA, KAPPA, Collapsed, shape_of, spread
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport Rng, gamma_variate, normal
from pylpcm.sampler._core.state cimport State


cdef struct Hyperprior:
    double shape, rate  # a shape of 0 fixes the variable


cdef Hyperprior with_moments(double mean, double sd) noexcept:
    return Hyperprior((mean / sd) ** 2, mean / sd ** 2) if sd > 0 else Hyperprior(0, 0)


cdef class HyperGibbs(Move):
    cdef Collapsed mixture
    cdef Hyperprior gamma, kappa

    def __init__(self, State state, settings):
        super().__init__(state)
        self.mixture = <Collapsed?>state.prior
        self.gamma = with_moments(settings.gamma, settings.gamma_sd)
        self.kappa = with_moments(settings.kappa, settings.kappa_sd)

    cdef void step(self) noexcept nogil:
        cdef int g, G = self.mixture.G
        cdef double precision, precisions = 0, scaled_means = 0
        for g in range(G):
            precision = gamma_variate(
                self.rng, shape_of(self.mixture, self.mixture.sizes[g]), spread(self.mixture, g) / 2
            )
            precisions += precision
            if self.kappa.shape > 0:
                scaled_means += scaled_mean_squared(self.mixture, self.rng, g, precision)

        if self.gamma.shape > 0:
            self.mixture.hyper[GAMMA] = gamma_variate(
                self.rng,
                self.gamma.shape + G * self.mixture.delta / 2,
                self.gamma.rate + precisions / 2,
            )
        if self.kappa.shape > 0:
            self.mixture.hyper[KAPPA] = gamma_variate(
                self.rng,
                self.kappa.shape + G * self.mixture.d / 2.0,
                self.kappa.rate + scaled_means / 2,
            )
            self.mixture.tabulate_sizes()
        self.mixture.rescore_all()


cdef double scaled_mean_squared(
    Collapsed mixture, Rng* rng, int g, double precision
) noexcept nogil:
    """Draw component g's mean, and return its squared length times the precision."""
    cdef double shrinkage = mixture.shrinkage[mixture.sizes[g]], scaled, total = 0
    cdef int k
    for k in range(mixture.d):
        scaled = sqrt(precision) * shrinkage * mixture.sums[g * mixture.d + k]
        scaled += sqrt(shrinkage) * normal(rng)
        total += scaled * scaled
    return total
