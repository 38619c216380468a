"""The log-likelihood of a large sparse network, in time about in proportion to actors plus ties.

With eta = a_i + b_j - distance, it is the sum of eta over the ties, less the sum of the cost
log(1 + e^eta) over all observed dyads. The second sum is split as in particle-particle
particle-mesh methods (Hockney and Eastwood 1988): a grid holds a smooth part of every pair's cost,
and close pairs add the rest. The result is a fixed function of the state, so the moves sample its
posterior exactly.
"""

from libc.math cimport exp, expf, expm1, log1p, sqrt

from pylpcm.sampler._core.general cimport General, gather, take
from pylpcm.sampler._core.kernels cimport COSTS, SLOPES, STRIP, TIE_GROUP, Grid, Stencil, Ties
from pylpcm.sampler._core.memory cimport address, to_array
from pylpcm.sampler._core.neighbours cimport Neighbours, Sums

import numpy as np

# Of an actor's effect. Between these no product of weights overflows, or is slowly denormal.
cdef float LOWEST = -15, HIGHEST = 15


cdef class Approximate(General):
    """`change` stays exact, so a move that uses it must then correct for that by `total`."""

    cdef Ties ties
    cdef Grid grid
    cdef Neighbours neighbours  # None if the grid holds every pair
    cdef object stencils
    cdef const int* unobserved
    cdef size_t n_unobserved
    cdef float share  # of an ordered pair in a dyad

    # Two for each actor, as a sender and as a receiver.
    cdef const float* degrees
    cdef const float* ceilings
    cdef float* weights

    cdef const float* on_grid  # 0 for a hub, and otherwise 1
    cdef float* points
    cdef float* charges
    cdef Sums sums

    def __init__(self, dyads, int d, str kernel, mesh, stencils):
        General.__init__(self, dyads, d, kernel)
        pairs, two_way = dyads.pairs, self.n_ends == 2 or self.first_mode > 0
        self.ties = Ties(
            <int*>address(pairs.actors),
            <int*>address(pairs.lengths),
            <unsigned*>address(pairs.partners),
            self.n,
            pairs.n_ties,
            <float*>self.zeros(4 * TIE_GROUP * len(pairs.lengths), sizeof(float)),
            mesh.rounding,
        )
        self.unobserved = <int*>self.copy_of(pairs.unobserved, np.intc)
        self.n_unobserved, self.share = len(pairs.unobserved), pairs.share
        self.degrees = <float*>self.copy_of(pairs.degrees, np.float32)
        on_grid = ~np.isin(np.arange(self.n), mesh.hubs)
        self.on_grid = <float*>self.copy_of(on_grid, np.float32)
        ceilings = np.where(on_grid[:, None], np.clip(mesh.ceilings, LOWEST, HIGHEST), HIGHEST)
        self.ceilings = <float*>self.copy_of(ceilings, np.float32)
        self.weights = floats(self, 2)
        self.points, self.charges = floats(self, 4), floats(self, 4)
        self.sums = Sums(floats(self, 4), floats(self, 1), floats(self, 1))
        if mesh.radius or len(mesh.hubs):
            self.neighbours = Neighbours(mesh, self.n, d, two_way, kernel)
            self.neighbours.stopped = &self.stopped

        strips = (mesh.side // STRIP + 1) * mesh.side ** (d - 1)
        self.grid.d, self.grid.two_way = d, two_way
        self.grid.side, self.grid.spacing = mesh.side, mesh.spacing
        self.grid.charges = <float*>self.zeros(4 * STRIP * strips, sizeof(float))
        self.grid.field = <float*>self.zeros(4 * STRIP * strips, sizeof(float))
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
        return total - self.kernel.tie_lengths(&self.ties, self.d, self.points, NULL)

    cdef void slopes(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef int i, k
        cdef float* pulls = self.sums.pulls
        sum_pairs(self, SLOPES, Z, effects)
        for i in range(4 * self.n):
            pulls[i] *= self.share
        self.kernel.tie_lengths(&self.ties, self.d, self.points, pulls)
        for k in range(self.d):
            for i in range(self.n):
                gradient[k * self.stride + i] = -pulls[4 * i + k]
        for i in range(self.n):
            self.actor_slopes[self.n_ends - 1][i] = 0
            self.actor_slopes[0][i] = own_slope(self, i, 0, self.sums.as_sender[i])
            self.actor_slopes[self.n_ends - 1][i] += own_slope(self, i, 1, self.sums.as_receiver[i])
        gather(self, 1, in_effects)

    def row_costs(self, Z, effects):
        """For each actor, the sum of log(1 + e^eta) over its observed dyads."""
        cdef int i
        cdef double* given = <double*>self.copy_of([*effects, 0], np.float64)
        sum_pairs(self, COSTS, self.padded(Z), given)
        for i in range(self.n):
            self.totals[i] = row_cost(self, i) + wall(self, i, 0) + wall(self, i, 1)
        return to_array(self.totals, self.n, np.float64)


cdef float* floats(Approximate self, int each) except NULL:
    return <float*>self.zeros(each * self.n, sizeof(float))


cdef inline float effect_of(Approximate self, int i, int end) noexcept nogil:
    return self.actor_effects[end if self.n_ends == 2 else 0][i]


cdef inline bint has_role(Approximate self, int i, int end) noexcept nogil:
    """In a bipartite network the first mode sends and the second receives."""
    return not self.first_mode or (i >= self.first_mode) == end


cdef inline double wall(Approximate self, int i, int end) noexcept nogil:
    """Above its ceiling an actor's weight stops, where the grid's series would turn over. This
    stands for the cost that it would add, taking its expected degree as about its own."""
    cdef float excess = effect_of(self, i, end) - self.ceilings[2 * i + end]
    if excess > 0 and has_role(self, i, end):
        return (self.degrees[2 * i + end] + 1) * expm1(excess)
    return 0


cdef inline double own_part(Approximate self, int i, int end) noexcept nogil:
    return <double>self.degrees[2 * i + end] * effect_of(self, i, end) - wall(self, i, end)


cdef inline float own_slope(Approximate self, int i, int end, float expected) noexcept nogil:
    cdef double beyond = wall(self, i, end)
    return -1 - beyond if beyond > 0 else self.degrees[2 * i + end] - self.share * expected


cdef inline double row_cost(Approximate self, int i) noexcept nogil:
    return self.share * (<double>self.sums.as_sender[i] + self.sums.as_receiver[i])


cdef void sum_pairs(
    Approximate self, int mode, const float* Z, const double* effects
) noexcept nogil:
    cdef int i, k
    take(self, effects)
    for k in range(self.d):
        for i in range(self.n):
            self.points[4 * i + k] = Z[k * self.stride + i]
    weigh(self)
    self.kernel.far_pairs(
        &self.grid, mode, self.n, self.points, self.charges,
        self.sums.pulls, self.sums.as_sender, self.sums.as_receiver,
    )
    if self.neighbours is not None:
        self.neighbours.add(mode, self.points, self.weights, self.sums)
    take_out_unobserved(self, mode)


cdef inline void weigh(Approximate self) noexcept nogil:
    cdef float effect, charge, last = 0, weight = 1
    cdef int end, i
    for i in range(self.n):
        for end in range(2):
            effect = min(max(effect_of(self, i, end), LOWEST), self.ceilings[2 * i + end])
            if effect != last:
                last, weight = effect, expf(effect)
            self.weights[2 * i + end] = weight if has_role(self, i, end) else 0
            charge = self.weights[2 * i + end] * self.on_grid[i]
            self.charges[4 * i + 2 * end] = charge
            self.charges[4 * i + 2 * end + 1] = charge * charge


cdef void take_out_unobserved(Approximate self, int mode) noexcept nogil:
    cdef double distance, odds, amount, pull
    cdef size_t at
    cdef int i, j, k
    for at in range(self.n_unobserved):
        i, j, distance = self.unobserved[2 * at], self.unobserved[2 * at + 1], 1e-24
        for k in range(self.d):
            distance += (self.points[4 * i + k] - self.points[4 * j + k]) ** 2
        distance = sqrt(distance)
        odds = self.weights[2 * i] * self.weights[2 * j + 1] * exp(-distance)
        amount = (log1p(odds) if mode == COSTS else odds / (1 + odds)) / self.share
        self.sums.as_sender[i] -= amount
        self.sums.as_receiver[j] -= amount
        for k in range(self.d if mode == SLOPES else 0):
            pull = amount * (self.points[4 * i + k] - self.points[4 * j + k]) / distance
            self.sums.pulls[4 * i + k] += pull
            self.sums.pulls[4 * j + k] -= pull
