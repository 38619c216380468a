"""The log-likelihood of a large sparse network, in time about in proportion to actors plus ties.

With eta = a_i + b_j - distance, it is the sum of eta over the ties, less the sum of the cost
log(1 + e^eta) over all observed dyads. The second sum is split as in particle-particle
particle-mesh methods (Hockney and Eastwood 1988): a grid holds a smooth part of every pair's cost,
and close pairs add the rest. The result is a fixed function of the state, so the moves sample its
posterior exactly.
"""

from libc.math cimport exp, expf, expm1, log1p, sqrt

from pylpcm.sampler._core.kernels cimport (COSTS, GRADIENT, STRIP, TIE_GROUP, Actors, Grid, Stencil,
                                           Ties)
from pylpcm.sampler._core.likelihoods.general cimport General, combine_effects, set_effect_gradient
from pylpcm.sampler._core.likelihoods.neighbours cimport Neighbours
from pylpcm.sampler._core.memory cimport address, to_array

import numpy as np

# While actors' effects lie between these, no product of weights overflows or is denormal.
cdef float LOWEST = -15, HIGHEST = 15


cdef class Approximate(General):
    """`change` stays exact, so a move that uses it must then correct for that by `total`."""

    cdef Ties ties
    cdef Grid grid
    cdef Neighbours neighbours  # None if the grid holds every pair
    cdef object stencils
    cdef const int* unobserved
    cdef size_t n_unobserved
    cdef float share  # the share of a dyad that one ordered pair makes up

    cdef Actors actors
    cdef const int* hubs
    cdef int n_hubs

    # As a sender and as a receiver. The two are one array unless the grid is `two_way`.
    cdef const float* degrees[2]
    cdef float* weights[2]
    cdef float ceilings[2]

    cdef const char* is_hub
    cdef bint any_beyond  # some actor's effect is above its ceiling

    def __init__(self, dyads, int d, str kernel, mesh, stencils):
        General.__init__(self, dyads, d, kernel)
        self.lattice = mesh.spacing
        pairs, two_way = dyads.pairs, self.n_ends == 2 or self.first_mode > 0
        self.ties = Ties(
            <int*>address(pairs.actors),
            <int*>self.copy_of(np.argsort(pairs.actors), np.intc),
            <int*>address(pairs.lengths),
            <unsigned*>address(pairs.partners),
            pairs.n_ties,
            floats(self, 4 * TIE_GROUP * len(pairs.lengths)),
            floats(self, 4 * TIE_GROUP * len(pairs.lengths)),
            mesh.rounding,
        )
        self.unobserved = <int*>self.copy_of(pairs.unobserved, np.intc)
        self.n_unobserved, self.share = len(pairs.unobserved), pairs.share
        self.hubs, self.n_hubs = <int*>self.copy_of(mesh.hubs, np.intc), len(mesh.hubs)
        self.is_hub = <char*>self.copy_of(np.isin(np.arange(self.n), mesh.hubs), np.byte)
        degrees = pairs.degrees if two_way else pairs.degrees.mean(axis=1, keepdims=True)
        for end in range(2):
            self.ceilings[end] = np.clip(mesh.ceilings[end], LOWEST, HIGHEST)
            if end and not two_way:
                self.degrees[end], self.weights[end] = self.degrees[0], self.weights[0]
            else:
                self.degrees[end] = <float*>self.copy_of(degrees[:, end], np.float32)
                self.weights[end] = floats(self, self.n)
        self.actors.n, self.actors.stride = self.n, self.stride
        self.actors.w, self.actors.v = self.weights[0], self.weights[1]
        self.actors.as_sender, self.actors.as_receiver = floats(self, self.n), floats(self, self.n)
        if mesh.radius or len(mesh.hubs):
            self.neighbours = Neighbours(mesh, self.n, d, two_way, kernel)
            self.neighbours.stopped = &self.stopped

        strips = (mesh.side // STRIP + 1) * mesh.side ** (d - 1)
        self.grid.d, self.grid.two_way = d, two_way
        self.grid.side, self.grid.spacing = mesh.side, mesh.spacing
        self.grid.charges = floats(self, 4 * STRIP * strips)
        self.grid.field = floats(self, 4 * STRIP * strips)
        self.grid.occupied = <char*>self.zeros(strips, 1)
        self.grid.listed = <int*>self.zeros(strips, sizeof(int))
        self.stencils = stencils
        for power, stencil in enumerate(stencils):
            self.grid.stencils[power] = Stencil(
                <float*>address(stencil.values),
                <int*>address(stencil.strips),
                stencil.rows,
                stencil.values.shape[1],
                stencil.own,
            )

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef double total = 0
        cdef int i
        sum_pairs(self, COSTS, Z, effects)
        for i in range(self.n):
            total += own_part(self, i, 0) + own_part(self, i, 1) - row_cost(self, i) / 2
        return total - self.kernel.tie_lengths(&self.ties, self.d, COSTS, &self.actors)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef float factor = -self.share
        cdef int i, k
        self.actors.gradient = gradient
        sum_pairs(self, GRADIENT, Z, effects)
        for k in range(self.d):
            for i in range(self.n):
                gradient[k * self.stride + i] *= factor
        self.kernel.tie_lengths(&self.ties, self.d, GRADIENT, &self.actors)
        set_actor_gradient(self)
        set_effect_gradient(self, 1, in_effects)

    def row_costs(self, Z, effects):
        """Return, for each actor, the sum of log(1 + e^eta) over its observed dyads."""
        cdef int i
        cdef double* given = self.doubles([*effects, 0])
        sum_pairs(self, COSTS, self.padded(Z), given)
        for i in range(self.n):
            self.totals[i] = row_cost(self, i) + excess_cost(self, i, 0) + excess_cost(self, i, 1)
        return to_array(self.totals, self.n, np.float64)


cdef float* floats(Approximate self, size_t count) except NULL:
    return <float*>self.zeros(count, sizeof(float))


cdef inline float effect_of(Approximate self, int i, int end) noexcept nogil:
    return self.actor_effects[end if self.n_ends == 2 else 0][i]


cdef inline bint has_role(Approximate self, int i, int end) noexcept nogil:
    """In a bipartite network the first mode sends and the second receives."""
    return not self.first_mode or (i >= self.first_mode) == end


cdef inline float ceiling_of(Approximate self, int i, int end) noexcept nogil:
    return HIGHEST if self.is_hub[i] else self.ceilings[end]


cdef inline double excess_cost(Approximate self, int i, int end) noexcept nogil:
    """Return the cost that an actor's effect adds above its ceiling.

    Its weight stops there, since the grid's series would turn over. The cost takes the actor's
    expected degree as about its observed one.
    """
    cdef float excess = effect_of(self, i, end) - ceiling_of(self, i, end)
    if excess > 0 and has_role(self, i, end):
        return (self.degrees[end][i] + 1) * expm1(excess)
    return 0


cdef inline double own_part(Approximate self, int i, int end) noexcept nogil:
    return <double>self.degrees[end][i] * effect_of(self, i, end) - excess_cost(self, i, end)


cdef inline float own_derivative(Approximate self, int i, int end, float expected) noexcept nogil:
    cdef double beyond = excess_cost(self, i, end) if self.any_beyond else 0
    return -1 - beyond if beyond > 0 else self.degrees[end][i] - self.share * expected


cdef void set_actor_gradient(Approximate self) noexcept nogil:
    cdef float* of_sender = self.actor_gradient[0]
    cdef float* of_receiver = self.actor_gradient[self.n_ends - 1]
    cdef int i
    for i in range(self.n):
        of_receiver[i] = 0
        of_sender[i] = own_derivative(self, i, 0, self.actors.as_sender[i])
        of_receiver[i] += own_derivative(self, i, 1, self.actors.as_receiver[i])


cdef inline double row_cost(Approximate self, int i) noexcept nogil:
    return self.share * (<double>self.actors.as_sender[i] + self.actors.as_receiver[i])


cdef void sum_pairs(
    Approximate self, int mode, const float* Z, const double* effects
) noexcept nogil:
    cdef int at, end, hub
    combine_effects(self, effects)
    self.actors.Z, self.any_beyond = Z, False
    for end in range(1 + self.grid.two_way):
        weigh(self, end)
        for at in range(self.n_hubs):  # the grid holds nothing of a hub
            self.weights[end][self.hubs[at]] = 0
    self.kernel.far_pairs(&self.grid, mode, &self.actors)
    for end in range(1 + self.grid.two_way):
        for at in range(self.n_hubs):
            hub = self.hubs[at]
            if has_role(self, hub, end):
                self.weights[end][hub] = expf(min(max(effect_of(self, hub, end), LOWEST), HIGHEST))
    if self.neighbours is not None:
        self.neighbours.add(mode, &self.actors)
    take_out_unobserved(self, mode)


cdef void weigh(Approximate self, int end) noexcept nogil:
    cdef const float* effects = self.actor_effects[end if self.n_ends == 2 else 0]
    cdef float* weights = self.weights[end]
    cdef float last = 0, weight = 0, ceiling = self.ceilings[end]
    cdef int i, first = self.first_mode * end, stop = self.n if end else self.first_mode or self.n
    for i in range(first, stop):
        if i == first or effects[i] != last:
            last, weight = effects[i], expf(min(max(effects[i], LOWEST), ceiling))
            self.any_beyond |= last > ceiling
        weights[i] = weight


cdef void take_out_unobserved(Approximate self, int mode) noexcept nogil:
    cdef const Actors* actors = &self.actors
    cdef double distance, odds, amount, term
    cdef float apart[3]
    cdef size_t at
    cdef int i, j, k
    for at in range(self.n_unobserved):
        i, j, distance = self.unobserved[2 * at], self.unobserved[2 * at + 1], 1e-24
        for k in range(self.d):
            apart[k] = actors.Z[k * actors.stride + i] - actors.Z[k * actors.stride + j]
            distance += apart[k] ** 2
        distance = sqrt(distance)
        odds = actors.w[i] * actors.v[j] * exp(-distance)
        amount = (log1p(odds) if mode == COSTS else odds / (1 + odds)) / self.share
        actors.as_sender[i] -= amount
        actors.as_receiver[j] -= amount
        for k in range(self.d if mode == GRADIENT else 0):
            term = amount * apart[k] / distance
            actors.gradient[k * actors.stride + i] += term
            actors.gradient[k * actors.stride + j] -= term
