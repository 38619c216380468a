"""A random walk on the family's own parameters, along one direction at a time.

It moves them on the scale of their normal priors, which `Parameter` describes. Each step is near
plus or minus the step size, which mixes faster than a normal one (Yang and Rodriguez 2013).
"""

from libc.math cimport INFINITY, exp, log, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.likelihoods.blended cimport Blended
from pylpcm.sampler._core.likelihoods.composite cimport Composite
from pylpcm.sampler._core.likelihoods.listed cimport ListedSum
from pylpcm.sampler._core.move cimport Move, adapt, decide, random_walk_target
from pylpcm.sampler._core.rng cimport normal, uniform
from pylpcm.sampler._core.state cimport State

import numpy as np

cdef double HUMP = 0.95


cdef struct Parameter:
    double mean, sd, lowest, highest
    int sign, anchor  # the index of the anchor, or -1


cdef class FamilyWalk(Move):
    cdef ListedSum values
    cdef bint is_blended  # then the ties have no one list of predictors
    cdef int count, n_directions
    cdef Parameter* parameters
    cdef const int* order  # in which an anchor comes before what rests on it
    cdef double* own  # the parameters, among the chain's effects
    cdef double* saved
    cdef double* free
    cdef double* proposed

    # A direction is its `steps`, plus its `pivots` times the ties' mean predictor.
    cdef const double* steps
    cdef const double* pivots
    cdef const int* changes_zeros
    cdef double* step_sizes

    def __init__(self, Chain chain):
        super().__init__(chain)
        family = chain.model.family
        names = [parameter.name for parameter in family.parameters]
        likelihood = self.state.likelihood
        if isinstance(likelihood, Blended):
            self.is_blended, likelihood = True, (<Blended>likelihood).upper
        self.values, self.count = (<Composite?>likelihood).values, len(names)
        self.parameters = <Parameter*>self.zeros(self.count, sizeof(Parameter))
        for k, p in enumerate(family.parameters):
            anchor = names.index(p.anchor) if p.anchor else -1
            self.parameters[k] = Parameter(p.mean, p.sd, p.lowest, p.highest, p.sign, anchor)
        self.order = <int*>self.copy_of([names.index(p.name) for p in family.in_order()], np.intc)
        self.own = self.state.effects + self.state.n_effects - self.count
        self.saved = <double*>self.zeros(self.count, sizeof(double))
        self.free = <double*>self.zeros(self.count, sizeof(double))
        self.proposed = <double*>self.zeros(self.count, sizeof(double))

        directions = family.directions()
        self.n_directions = len(directions)
        self.steps = self.doubles([[name in way.moved for name in names] for way in directions])
        self.pivots = self.doubles([[name == way.pivot for name in names] for way in directions])
        self.changes_zeros = <int*>self.copy_of([way.changes_zeros for way in directions], np.intc)
        first = 2.5 / sqrt(len(chain.model.responses.values) + 1)
        self.step_sizes = chain.tunable("family_steps", [first] * self.n_directions)

    cdef void step(self) noexcept nogil:
        cdef int k, way
        cdef double value
        for k in range(self.count):
            value = self.parameters[k].sign * (self.own[k] - anchor_of(self, k))
            self.free[k] = log(value) if self.parameters[k].sign else self.own[k]
        for way in range(self.n_directions):
            if self.changes_zeros[way]:
                walk_with_zeros(self, self.state, way, 0)
        if self.changes_zeros[0] and self.n_directions == 1:
            return
        self.values.predict(self.state.Z, self.state.effects)
        cdef double mean = self.values.mean_predictor()
        cdef double total = self.values.total_as_predicted(self.state.effects)
        for way in range(self.n_directions):
            if self.changes_zeros[way]:
                continue
            if self.is_blended:
                walk_with_zeros(self, self.state, way, mean)
            else:
                total = walk_on_ties(self, self.state, way, mean, total)


cdef void walk_with_zeros(FamilyWalk move, State state, int way, double mean) noexcept nogil:
    cdef double log_ratio = propose(move, way, mean), total = 0
    if log_ratio > -INFINITY:
        total = state.likelihood.total(state.Z, state.effects)
    if settle(move, way, log_ratio + total - state.log_likelihood):
        state.log_likelihood, state.is_summed = total, True


cdef double walk_on_ties(
    FamilyWalk move, State state, int way, double mean, double before
) noexcept nogil:
    """Make one step, and return the ties' part of the log-likelihood after it."""
    cdef double log_ratio = propose(move, way, mean), after = 0
    if log_ratio > -INFINITY:
        after = move.values.total_as_predicted(state.effects)
    if not settle(move, way, log_ratio + after - before):
        return before
    state.log_likelihood, state.is_summed = state.log_likelihood + after - before, False
    return after


cdef double propose(FamilyWalk move, int way, double mean_predictor) noexcept nogil:
    """Put a proposal among the chain's effects, and return the log ratio of its prior."""
    cdef double size = HUMP if uniform(move.rng) < 0.5 else -HUMP, log_ratio = 0
    cdef const Parameter* p
    cdef int at, k, turn
    size = move.step_sizes[way] * (size + sqrt(1 - HUMP * HUMP) * normal(move.rng))
    memcpy(move.saved, move.own, move.count * sizeof(double))
    for turn in range(move.count):
        k = move.order[turn]
        p, at = &move.parameters[k], way * move.count + k
        move.proposed[k] = move.free[k] + size * (move.steps[at] - move.pivots[at] * mean_predictor)
        if not p.lowest <= move.proposed[k] <= p.highest:
            return -INFINITY
        log_ratio += ((move.free[k] - p.mean) ** 2 - (move.proposed[k] - p.mean) ** 2) / (
            2 * p.sd * p.sd
        )
        # Leaving the others to the last bit lets the likelihood keep what it worked out for them.
        if move.proposed[k] != move.free[k] or p.anchor >= 0:
            move.own[k] = move.proposed[k]
            if p.sign:
                move.own[k] = anchor_of(move, k) + p.sign * exp(move.proposed[k])
    return log_ratio


cdef bint settle(FamilyWalk move, int way, double log_ratio) noexcept nogil:
    cdef bint accepted = decide(move, log_ratio)
    if accepted:
        memcpy(move.free, move.proposed, move.count * sizeof(double))
    else:
        memcpy(move.own, move.saved, move.count * sizeof(double))
    adapt(move, move.step_sizes + way, accepted, random_walk_target())
    return accepted


cdef inline double anchor_of(FamilyWalk move, int k) noexcept nogil:
    return move.own[move.parameters[k].anchor] if move.parameters[k].anchor >= 0 else 0
