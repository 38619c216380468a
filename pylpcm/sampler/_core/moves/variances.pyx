"""Gibbs on the random effects' variances (Krivitsky et al. 2009), and on the dispersion."""

from libc.math cimport M_PI, log

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport gamma_variate
from pylpcm.sampler._core.state cimport State


cdef class VarianceGibbs(Move):
    cdef double count, shape, rate  # of dyads, and of the prior on 1 / dispersion; 0 without one

    def __init__(self, Chain chain):
        super().__init__(chain)
        model = chain.model
        if model.family.has_dispersion:
            self.count, self.shape = model.responses.n_observed, model.family.var_df / 2
            self.rate = self.shape * model.family.var

    cdef void step(self) noexcept nogil:
        cdef int effect
        for effect in range(self.state.n_random):
            draw_variance(self, self.state, effect)
        if self.shape > 0:
            draw_dispersion(self, self.state)


cdef void draw_variance(VarianceGibbs move, State state, int effect) noexcept nogil:
    cdef const double* values = state.effects + state.p + effect * state.n
    cdef double rate = state.random_rates[effect]
    cdef int i
    for i in range(state.n):
        rate += values[i] * values[i] / 2
    state.effects[state.p + state.n_random * state.n + effect] = 1 / gamma_variate(
        move.rng, state.random_shapes[effect] + state.n / 2.0, rate
    )


cdef void draw_dispersion(VarianceGibbs move, State state) noexcept nogil:
    """The log-likelihood holds half the sum of squared residuals."""
    cdef double old = state.effects[state.n_effects - 1]
    cdef double squares = -old * (state.log_likelihood + move.count * log(2 * M_PI * old) / 2)
    cdef double precision = gamma_variate(
        move.rng, move.shape + move.count / 2, move.rate + max(squares, 0.0)
    )
    precision = max(precision, 1e-100)  # with no dyad and a tiny shape, it can underflow
    state.effects[state.n_effects - 1] = 1 / precision
    state.log_likelihood = move.count * log(precision / (2 * M_PI)) / 2 - squares * precision
    state.is_summed = False
