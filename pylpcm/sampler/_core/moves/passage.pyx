"""Carry a chain between the models with d - 1 and d dimensions, and keep its importance weight.

Each step changes the shares of the two in a `Blended` likelihood a little (Neal 2001).
"""

from libc.math cimport M_PI, cos, exp, sin, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.likelihoods.blended cimport LOWER, Blended
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.rng cimport normal, uniform
from pylpcm.sampler._core.state cimport State, log_prior_beta

cdef double LOG_RANGE_OF_ANGLES = 3


cdef class Passage(Move):
    """Step j goes from `shares[j]` to the next. The likelihood may shift only coefficients."""

    cdef readonly double log_weight
    cdef Blended likelihood
    cdef int steps, done
    cdef double ties
    cdef const double* shares
    cdef float* turned

    def __init__(self, Chain chain, shares):
        super().__init__(chain)
        self.likelihood = <Blended?>self.state.likelihood
        self.steps, self.shares = len(shares) - 1, self.doubles(shares)
        self.likelihood.share, self.state.is_summed = shares[0], False
        self.ties = len(chain.model.responses.pairs)
        self.turned = <float*>self.zeros(self.state.d * self.state.stride, sizeof(float))

    cdef void step(self) noexcept nogil:
        if self.done < self.steps:
            turn(self, self.state)
            advance(self, self.state)


cdef void advance(Passage move, State state) noexcept nogil:
    """Change the shares, and move the coefficients so that neither side sees them change."""
    cdef double way = move.shares[move.done + 1] - move.shares[move.done]
    cdef int k
    move.log_weight -= log_density(state)
    for k in range(state.p):
        state.effects[k] += way * move.likelihood.shift[k]
    move.done += 1
    move.likelihood.share, state.is_summed = move.shares[move.done], False
    move.log_weight += log_density(state)


cdef double log_density(State state) noexcept nogil:
    """Return the parts of it that a step changes."""
    state.refresh()
    return state.log_likelihood + log_prior_beta(state, state.effects)


cdef void turn(Passage move, State state) noexcept nogil:
    """Rotate the layout in the plane of each other coordinate and the last.

    Only the lower side can tell. It needs the layout's thinnest side turned to the last coordinate,
    which other moves would take very long to do.
    """
    cdef double angle, proposed, weight = 1 - move.likelihood.share
    cdef double current = move.likelihood.total_of(LOWER, state.Z, state.effects)
    cdef size_t first, last = (state.d - 1) * state.stride, size = state.d * state.stride
    cdef float cosine, sine
    cdef int i, k
    for k in range(state.d - 1):
        angle = M_PI / sqrt(1 + weight * move.ties) * normal(move.rng)
        angle *= exp(LOG_RANGE_OF_ANGLES * (uniform(move.rng) - 0.5))
        cosine, sine, first = cos(angle), sin(angle), k * state.stride
        memcpy(move.turned, state.Z, size * sizeof(float))
        for i in range(state.n):
            move.turned[first + i] = cosine * state.Z[first + i] + sine * state.Z[last + i]
            move.turned[last + i] = cosine * state.Z[last + i] - sine * state.Z[first + i]
        proposed = move.likelihood.total_of(LOWER, move.turned, state.effects)
        if decide(move, weight * (proposed - current)):
            memcpy(state.Z, move.turned, size * sizeof(float))
            current, state.is_summed = proposed, False
