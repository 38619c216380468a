"""A random walk on the intercept (Ryan, Wyse and Friel 2017)."""

from pylpcm.sampler._core.move cimport Move, adapt, decide, random_walk_target
from pylpcm.sampler._core.rng cimport normal
from pylpcm.sampler._core.state cimport log_prior_beta


cdef class InterceptWalk(Move):
    """For a model with one coefficient."""

    cdef void step(self) noexcept nogil:
        cdef double* effects = self.state.effects
        cdef double old = effects[0]
        effects[0] += self.scales[0] * normal(self.rng)
        cdef double log_likelihood = self.state.likelihood.total(self.state.Z, effects)
        cdef bint accepted = decide(
            self,
            log_likelihood - self.state.log_likelihood
            + log_prior_beta(self.state, effects) - log_prior_beta(self.state, &old),
        )
        if accepted:
            self.state.log_likelihood = log_likelihood
        else:
            effects[0] = old
        adapt(self, 0, accepted, random_walk_target())
