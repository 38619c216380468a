"""Gibbs on the random effects' variances (Krivitsky et al. 2009), and on the dispersion."""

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
    cdef double squares = state.likelihood.squared_residuals(state.Z, state.effects)
    cdef double shape = move.shape + move.count / 2, rate = move.rate + max(squares, 0.0) / 2
    # With no dyad and a tiny shape, the precision can underflow.
    state.effects[state.n_effects - 1] = 1 / max(gamma_variate(move.rng, shape, rate), 1e-100)
    state.log_likelihood, state.is_summed = state.likelihood.total(state.Z, state.effects), True
