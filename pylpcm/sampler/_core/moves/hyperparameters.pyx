"""Draws gamma and kappa, by way of the components' precisions and means."""

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.collapsed cimport (GAMMA, KAPPA, Collapsed, draw_mean,
                                                    draw_precision)
from pylpcm.sampler._core.rng cimport gamma_variate


cdef struct Hyperprior:
    double shape, rate  # a shape of 0 fixes the variable


cdef Hyperprior with_moments(double mean, double sd) noexcept:
    return Hyperprior((mean / sd) ** 2, mean / sd ** 2) if sd > 0 else Hyperprior(0, 0)


cdef class HyperGibbs(Move):
    cdef Collapsed mixture
    cdef Hyperprior gamma, kappa

    def __init__(self, Chain chain):
        super().__init__(chain)
        settings = chain.model.mixture
        self.mixture = <Collapsed?>self.state.prior
        self.gamma = with_moments(settings.gamma, settings.gamma_sd)
        self.kappa = with_moments(settings.kappa, settings.kappa_sd)

    cdef void step(self) noexcept nogil:
        cdef int g, k, G = self.mixture.G, d = self.mixture.d
        cdef double precision, precisions = 0, scaled_means = 0
        for g in range(G):
            precision = draw_precision(self.mixture, g, self.rng)
            precisions += precision
            if self.kappa.shape > 0:
                for k in range(d):
                    scaled_means += (
                        precision * draw_mean(self.mixture, g, k, precision, self.rng) ** 2
                    )

        if self.gamma.shape > 0:
            self.mixture.hyper[GAMMA] = gamma_variate(
                self.rng,
                self.gamma.shape + G * self.mixture.delta / 2,
                self.gamma.rate + precisions / 2,
            )
        if self.kappa.shape > 0:
            self.mixture.hyper[KAPPA] = gamma_variate(
                self.rng,
                self.kappa.shape + G * d / 2.0,
                self.kappa.rate + scaled_means / 2,
            )
            self.mixture.hyper_changed()
        self.mixture.rescore_all()
