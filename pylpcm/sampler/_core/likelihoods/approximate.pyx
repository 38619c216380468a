"""The log-likelihood of a large sparse network, in time about in proportion to actors plus ties.

With eta = a_i + b_j - distance, it is the sum of eta over the ties, less the sum of the cost
log(1 + e^eta) over all observed dyads. The second sum is split as in particle-particle
particle-mesh methods (Hockney and Eastwood 1988): a grid holds a smooth part of every pair's cost,
and close pairs add the rest. The result is a fixed function of the state, so the moves sample its
posterior exactly.

Threads share it in two rounds. The first has a task for each kind of pair. The second has one for
each batch of actors, who read the field and add up what the first found.
"""

from libc.math cimport exp, expf, expm1, log1p, sqrt

from pylpcm.sampler._core.kernels cimport COSTS, GRADIENT, TIE_GROUP, Actors, Ties
from pylpcm.sampler._core.likelihoods.field cimport Field, allocate_sums, clear_sums, floats
from pylpcm.sampler._core.likelihoods.general cimport General, combine_effects, set_effect_gradient
from pylpcm.sampler._core.likelihoods.matches cimport Matches
from pylpcm.sampler._core.likelihoods.neighbours cimport Neighbours
from pylpcm.sampler._core.memory cimport address, to_array
from pylpcm.sampler._core.workers cimport Workers

import numpy as np

# While actors' effects lie between these, no product of weights overflows or is denormal.
cdef float LOWEST = -15, HIGHEST = 15
cdef int BATCH = 1024

cdef enum:  # the tasks of the first round, with those that may be longest first
    MATCHES, LISTED, FIELD, TIES, KINDS_OF_PAIR


cdef class Approximate(General):
    """`change` stays exact, so a move that uses it must then correct for that by `total`."""

    cdef readonly Workers workers
    cdef Ties ties
    cdef Field field
    cdef Neighbours neighbours  # None if the grid holds every pair
    cdef Matches matches  # None without covariates of pairs
    cdef const double* matched_ties  # for each coefficient, the sum of such a covariate on the ties
    cdef const int* unobserved
    cdef const double* unobserved_design  # their covariates of pairs
    cdef double* unobserved_derivatives
    cdef size_t n_unobserved
    cdef float share  # the share of a dyad that one ordered pair makes up

    # The grid holds nothing of a hub, so `actors` gives it no weight. `listed` has the true
    # weights, and the sums over near pairs and unobserved dyads.
    cdef Actors actors, listed
    cdef bint has_listed
    cdef const int* hubs
    cdef int n_hubs

    # As a sender and as a receiver. The two are one array unless the grid is `two_way`.
    cdef const float* degrees[2]
    cdef float* weights[2]
    cdef float* grid_weights[2]
    cdef float ceilings[2]

    cdef const char* is_hub
    cdef bint any_beyond  # some actor's effect is above its ceiling

    # The sum that is under way.
    cdef int mode
    cdef const double* effects
    cdef double tie_lengths

    def __init__(self, dyads, int d, str kernel, mesh, stencils, Workers workers):
        General.__init__(self, dyads, d, kernel)
        self.lattice, self.workers = mesh.spacing, workers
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
                self.grid_weights[end] = self.grid_weights[0]
            else:
                self.degrees[end] = <float*>self.copy_of(degrees[:, end], np.float32)
                self.weights[end] = floats(self, self.n)
                self.grid_weights[end] = floats(self, self.n)
        self.actors.n = self.listed.n = self.n
        self.actors.stride = self.listed.stride = self.stride
        self.actors.w, self.actors.v = self.grid_weights[0], self.grid_weights[1]
        self.listed.w, self.listed.v = self.weights[0], self.weights[1]
        allocate_sums(self, &self.actors, 0)
        allocate_sums(self, &self.listed, d)
        self.field = Field(mesh, stencils, d, two_way)
        if mesh.radius or len(mesh.hubs):
            self.neighbours = Neighbours(mesh, self.n, d, two_way, kernel)
        self.has_listed = self.neighbours is not None or self.n_unobserved
        self.unobserved_derivatives = <double*>self.zeros(self.p, sizeof(double))
        if pairs.groups is not None:
            self.matches = Matches(pairs.groups, self.n, d, two_way, kernel, mesh, stencils)
            self.matches.stopped = &self.stopped
            self.matched_ties = self.doubles(pairs.groups.matched_ties)
            self.unobserved_design = self.doubles(pairs.groups.unobserved_design)

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef double total = 0
        cdef int c, i
        sum_pairs(self, COSTS, Z, effects)
        for i in range(self.n):
            total += own_part(self, i, 0) + own_part(self, i, 1) - row_cost(self, i) / 2
        for c in range(self.p if self.matches is not None else 0):
            total += self.matched_ties[c] * effects[c]
        return total - self.tie_lengths

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef int at, c
        self.actors.gradient = gradient
        sum_pairs(self, GRADIENT, Z, effects)
        set_effect_gradient(self, 1, in_effects)
        for at in range(self.terms[0].n_dyadic):
            c = self.dyadic_columns[at]
            in_effects[c] += self.matched_ties[c] + self.unobserved_derivatives[c]
            in_effects[c] -= self.share * self.matches.derivatives[c] / 2

    def row_costs(self, Z, effects):
        """Return, for each actor, the sum of log(1 + e^eta) over its observed dyads."""
        cdef int i
        cdef double* given = self.doubles([*effects, 0])
        sum_pairs(self, COSTS, self.padded(Z), given)
        for i in range(self.n):
            self.totals[i] = row_cost(self, i) + excess_cost(self, i, 0) + excess_cost(self, i, 1)
        return to_array(self.totals, self.n, np.float64)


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


cdef void set_actor_gradient(Approximate self, int first, int last) noexcept nogil:
    cdef float* of_sender = self.actor_gradient[0]
    cdef float* of_receiver = self.actor_gradient[self.n_ends - 1]
    cdef int i
    for i in range(first, last):
        of_receiver[i] = 0
        of_sender[i] = own_derivative(self, i, 0, self.actors.as_sender[i])
        of_receiver[i] += own_derivative(self, i, 1, self.actors.as_receiver[i])


cdef inline double row_cost(Approximate self, int i) noexcept nogil:
    return self.share * (<double>self.actors.as_sender[i] + self.actors.as_receiver[i])


cdef void sum_pairs(
    Approximate self, int mode, const float* Z, const double* effects
) noexcept nogil:
    cdef int end
    combine_effects(self, effects)
    self.actors.Z = self.listed.Z = Z
    self.mode, self.effects, self.any_beyond = mode, effects, False
    for end in range(1 + self.field.grid.two_way):
        weigh(self, end)
    self.workers.run(first_round, <void*>self, KINDS_OF_PAIR)
    self.workers.run(second_round, <void*>self, (self.n + BATCH - 1) // BATCH)


cdef void first_round(void* context, int kind) noexcept nogil:
    sum_kind_of_pair(<Approximate>context, kind)


cdef void second_round(void* context, int batch) noexcept nogil:
    add_up(<Approximate>context, batch * BATCH, min((batch + 1) * BATCH, (<Approximate>context).n))


cdef void sum_kind_of_pair(Approximate self, int kind) noexcept nogil:
    if kind == FIELD:
        self.kernel.make_field(&self.field.grid, &self.actors)
    elif kind == TIES:
        self.tie_lengths = self.kernel.tie_lengths(&self.ties, self.d, self.mode, &self.actors)
    elif kind == MATCHES and self.matches is not None:
        self.matches.set_sums(self.mode, &self.listed, self.effects)
    elif kind == LISTED and self.has_listed:
        clear_sums(&self.listed, self.d)
        if self.neighbours is not None:
            self.neighbours.add(self.mode, &self.listed, self.is_hub, 1, &self.stopped)
        take_out_unobserved(self, self.mode)


cdef void add_up(Approximate self, int first, int last) noexcept nogil:
    """Finish the sums of these actors, and if it is wanted their gradient."""
    cdef float[2] factors = [1, 1]
    cdef double[2] costs = [0, 0]
    cdef float share = self.share
    cdef float* gradient
    cdef const float* of_ties
    cdef const int* places = self.ties.places
    cdef int i, k, width = 4 if self.d == 3 else 2
    self.kernel.read_field(&self.field.grid, self.mode, &self.actors, first, last, factors, costs)
    if self.has_listed:
        add_sums(self, &self.listed, first, last)
    if self.matches is not None:
        add_sums(self, &self.matches.sums, first, last)
    if self.mode == GRADIENT:
        for k in range(self.d):
            gradient, of_ties = self.actors.gradient + k * self.stride, self.ties.sums + k
            for i in range(first, last):
                gradient[i] = -share * gradient[i] - of_ties[places[i] * width]
        set_actor_gradient(self, first, last)


cdef void add_sums(Approximate self, const Actors* part, int first, int last) noexcept nogil:
    cdef const Actors* whole = &self.actors
    cdef int i, k
    for i in range(first, last):
        whole.as_sender[i] += part.as_sender[i]
        whole.as_receiver[i] += part.as_receiver[i]
    for k in range(self.d if self.mode == GRADIENT else 0):
        for i in range(first, last):
            whole.gradient[k * whole.stride + i] += part.gradient[k * part.stride + i]


cdef void weigh(Approximate self, int end) noexcept nogil:
    cdef const float* effects = self.actor_effects[end if self.n_ends == 2 else 0]
    cdef float* weights = self.weights[end]
    cdef float* on_grid = self.grid_weights[end]
    cdef float last = 0, weight = 0, ceiling = self.ceilings[end]
    cdef int at, i
    cdef int first = self.first_mode * end, stop = self.n if end else self.first_mode or self.n
    for i in range(first, stop):
        if i == first or effects[i] != last:
            last, weight = effects[i], expf(min(max(effects[i], LOWEST), ceiling))
            self.any_beyond |= last > ceiling
        weights[i] = on_grid[i] = weight
    for at in range(self.n_hubs):
        i = self.hubs[at]
        if has_role(self, i, end):
            weights[i], on_grid[i] = expf(min(max(effects[i], LOWEST), HIGHEST)), 0


cdef void take_out_unobserved(Approximate self, int mode) noexcept nogil:
    cdef const Actors* actors = &self.listed
    cdef const double* x
    cdef double distance, odds, amount, term, shift
    cdef float apart[3]
    cdef size_t at
    cdef int c, i, j, k, n_dyadic = self.terms[0].n_dyadic
    for c in range(self.p):
        self.unobserved_derivatives[c] = 0
    for at in range(self.n_unobserved):
        i, j, distance = self.unobserved[2 * at], self.unobserved[2 * at + 1], 1e-24
        for k in range(self.d):
            apart[k] = actors.Z[k * actors.stride + i] - actors.Z[k * actors.stride + j]
            distance += apart[k] ** 2
        distance, shift = sqrt(distance), 0
        for c in range(n_dyadic):
            shift += self.unobserved_design[at * n_dyadic + c] * self.dyadic_coefficients[c]
        odds = actors.w[i] * actors.v[j] * exp(shift - distance)
        amount = (log1p(odds) if mode == COSTS else odds / (1 + odds)) / self.share
        actors.as_sender[i] -= amount
        actors.as_receiver[j] -= amount
        for c in range(n_dyadic):
            x = self.unobserved_design + at * n_dyadic + c
            self.unobserved_derivatives[self.dyadic_columns[c]] += self.share * amount * x[0]
        for k in range(self.d if mode == GRADIENT else 0):
            term = amount * apart[k] / distance
            actors.gradient[k * actors.stride + i] += term
            actors.gradient[k * actors.stride + j] -= term
