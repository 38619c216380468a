"""A random walk on the intercept (Ryan, Wyse and Friel 2017)."""

from pylpcm.sampler._core.move cimport Move, adapt, decide, random_walk_target
from pylpcm.sampler._core.rng cimport normal
from pylpcm.sampler._core.state cimport log_prior_beta


cdef class InterceptWalk(Move):
    cdef void step(self) noexcept nogil:
        cdef double beta = self.state.beta + self.scales[0] * normal(self.rng)
        cdef double log_likelihood = self.state.likelihood.total(self.state.Z, beta)
        cdef bint accepted = decide(
            self,
            log_likelihood - self.state.log_likelihood
            + log_prior_beta(self.state, beta) - log_prior_beta(self.state, self.state.beta),
        )
        if accepted:
            self.state.beta, self.state.log_likelihood = beta, log_likelihood
        adapt(self, 0, accepted, random_walk_target())
