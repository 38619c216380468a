"""A random walk on the intercept (Ryan, Wyse and Friel 2017)."""

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, adapt, decide, random_walk_target
from pylpcm.sampler._core.rng cimport normal
from pylpcm.sampler._core.state cimport log_prior_beta


cdef class InterceptWalk(Move):
    """It serves a model with one coefficient, and tunes its step size unless that is `fixed`."""

    cdef double* step_size

    def __init__(self, Chain chain, double step_size, bint fixed):
        super().__init__(chain)
        self.step_size, self.fixed = chain.tunable("intercept_step", step_size), fixed

    cdef void step(self) noexcept nogil:
        cdef double* effects = self.state.effects
        cdef double old = effects[0]
        effects[0] += self.step_size[0] * normal(self.rng)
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
        adapt(self, self.step_size, accepted, random_walk_target())
