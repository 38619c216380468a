"""Carry a chain between the models with d - 1 and d dimensions, and keep its importance weight.

The likelihood sees the last coordinate multiplied by a factor, which each step changes a little
(Neal 2001). Each step also moves the parameters part of the way that the posterior goes, which
lowers the weight's variance (Vaikuntanathan and Jarzynski 2008).
"""

from libc.math cimport M_PI, cos, exp, log, sin

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.likelihoods.flattened cimport Flattened
from pylpcm.sampler._core.memory cimport to_array
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.collapsed cimport Collapsed, shape_of, spread
from pylpcm.sampler._core.priors.prior cimport coordinate
from pylpcm.sampler._core.rng cimport accept, normal, uniform
from pylpcm.sampler._core.state cimport State, log_prior_beta

import numpy as np


cdef enum:  # the directions of an escort
    LAST, OTHERS, INTERCEPT, DIRECTIONS

cdef int TRIES_OF_A_TURN = 6
cdef double LOG_RANGE_OF_ANGLES = 6


cdef class Passage(Move):
    """Step j goes to `factors[j + 1]`, with the changes in row j of `escort`.

    Those are of the logs of two scales, the last coordinate's and the others', and of the
    coefficient at `intercept`, which is -1 if there is none.
    """

    cdef readonly double log_weight
    cdef Flattened likelihood
    cdef Collapsed mixture
    cdef int steps, done, intercept
    cdef const double* factors
    cdef const double* escort
    cdef double* measured
    cdef float* score
    cdef double* effect_score

    # Each cluster's scatter in one coordinate, between that and the last, and in the last.
    cdef double* own
    cdef double* shared
    cdef double* last

    def __init__(self, Chain chain, factors, escort, int intercept):
        super().__init__(chain)
        self.likelihood = <Flattened?>self.state.likelihood
        self.mixture = <Collapsed?>self.state.prior
        self.steps, self.intercept = len(escort), intercept
        self.factors = self.doubles(np.reshape(factors, self.steps + 1))
        self.escort = self.doubles(np.reshape(escort, self.steps * DIRECTIONS))
        self.measured = <double*>self.zeros(self.steps * (DIRECTIONS + 1), sizeof(double))
        self.score = <float*>self.zeros(self.state.d * self.state.stride, sizeof(float))
        self.effect_score = <double*>self.zeros(self.state.n_effects + 1, sizeof(double))
        self.own = <double*>self.zeros(self.mixture.G_max, sizeof(double))
        self.shared = <double*>self.zeros(self.mixture.G_max, sizeof(double))
        self.last = <double*>self.zeros(self.mixture.G_max, sizeof(double))

    def derivatives(self):
        """Return the log weight's, before each step: in each direction, and then in the factor."""
        values = to_array(self.measured, self.steps * (DIRECTIONS + 1), np.float64)
        return values.reshape(self.steps, DIRECTIONS + 1)

    cdef void step(self) noexcept nogil:
        cdef int k
        if self.done == self.steps:
            return
        self.state.refresh()
        for k in range(self.state.d - 1 if self.likelihood.factor > 0 else 0):
            turn(self, self.mixture, k)
        measure(self, self.state, self.measured + self.done * (DIRECTIONS + 1))
        advance(self, self.state, self.escort + self.done * DIRECTIONS)


cdef void advance(Passage move, State state, const double* change) noexcept nogil:
    cdef double scale
    cdef int i, k, direction
    move.log_weight -= log_density(move, state)
    for k in range(state.d):
        direction = LAST if k == state.d - 1 else OTHERS
        scale = exp(change[direction])
        move.log_weight += state.n * change[direction]
        for i in range(state.n):
            state.Z[k * state.stride + i] *= scale
    if move.intercept >= 0:
        state.effects[move.intercept] += change[INTERCEPT]
    move.done += 1
    move.likelihood.factor, state.is_summed = move.factors[move.done], False
    state.refresh()
    move.log_weight += log_density(move, state)


cdef double log_density(Passage move, State state) noexcept nogil:
    """Return the parts of it that a step changes."""
    cdef double total = state.log_likelihood + log_prior_beta(state, state.effects)
    cdef int g
    for g in range(move.mixture.G):
        total += move.mixture.scores[g]
    return total


cdef void measure(Passage move, State state, double* derivatives) noexcept nogil:
    """Take the derivatives from which the next passages' escort is learnt."""
    cdef double total, in_prior
    cdef int g, i, k, c = move.intercept
    move.likelihood.whole.set_gradient(
        move.likelihood.seen(state.Z), state.effects, move.score, move.effect_score
    )
    for k in range(state.d):
        total, in_prior = 0, state.n
        for i in range(state.n):
            total += state.Z[k * state.stride + i] * move.score[k * state.stride + i]
        scatter(move.mixture, k, k, move.own)
        for g in range(move.mixture.G):
            in_prior -= (
                2 * shape_of(move.mixture, move.mixture.sizes[g]) * move.own[g]
                / spread(move.mixture, g)
            )
        if k < state.d - 1:
            derivatives[OTHERS] += total + in_prior
        else:
            derivatives[LAST] = move.likelihood.factor * total + in_prior
            derivatives[DIRECTIONS] = total
    if c >= 0:
        derivatives[INTERCEPT] = move.effect_score[c] - state.beta_precisions[c] * (
            state.effects[c] - state.beta_means[c]
        )


cdef void turn(Passage move, Collapsed mixture, int k) noexcept nogil:
    """Rotate what the likelihood sees, in the plane of coordinate k and the last.

    That changes no tie's chance. As the factor falls, the layout must turn its thinnest side to
    the last coordinate, which other moves would take very long to do.
    """
    cdef int i, _try, last = mixture.d - 1
    cdef double x, y, proposal, density, angle = 0, factor = move.likelihood.factor
    scatter(mixture, k, k, move.own)
    scatter(mixture, k, last, move.shared)
    scatter(mixture, last, last, move.last)
    cdef double current = turned_density(move, mixture, 0)
    for _try in range(TRIES_OF_A_TURN):
        proposal = M_PI * exp(-LOG_RANGE_OF_ANGLES * uniform(move.rng))
        proposal = angle + proposal * normal(move.rng)
        density = turned_density(move, mixture, proposal)
        if accept(move.rng, density - current):
            angle, current = proposal, density
    cdef double cosine = cos(angle), sine = sin(angle)
    cdef float* first = move.state.Z + k * mixture.stride
    cdef float* second = move.state.Z + last * mixture.stride
    for i in range(mixture.n):
        x, y = first[i], second[i]
        first[i], second[i] = cosine * x + sine * factor * y, cosine * y - sine / factor * x
    mixture.refresh()


cdef double turned_density(Passage move, Collapsed mixture, double angle) noexcept nogil:
    cdef double gain, total = 0, factor = move.likelihood.factor
    cdef double cosine = cos(angle), sine = sin(angle), excess = 1 / (factor * factor) - 1
    cdef int g
    for g in range(mixture.G):
        # The last coordinate gains this much scatter, as the likelihood sees it.
        gain = sine * sine * (move.own[g] - factor * factor * move.last[g])
        gain -= 2 * sine * cosine * factor * move.shared[g]
        total -= shape_of(mixture, mixture.sizes[g]) * log(spread(mixture, g) + excess * gain)
    return total


cdef void scatter(Collapsed mixture, int k, int m, double* result) noexcept nogil:
    """Set each cluster's sum of products of two coordinates, about its shrunken mean."""
    cdef const double* sums
    cdef int g, i
    for g in range(mixture.G):
        sums = mixture.sums + g * mixture.d
        result[g] = -sums[k] * sums[m] * mixture.shrinkage[mixture.sizes[g]]
    for i in range(mixture.n):
        result[mixture.labels[i]] += coordinate(mixture, i, k) * coordinate(mixture, i, m)
