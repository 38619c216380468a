"""Move each island as a whole: an isolate, or a connected component other than the largest.

No tie holds an island to the rest, so it may lie far from where it is, or face any way. Its own
ties keep its members' steps short, and it cannot pass through another.
"""

from libc.math cimport log, sqrt

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.priors.prior cimport Clusters, PositionPrior, coordinate
from pylpcm.sampler._core.rng cimport below, normal, uniform
from pylpcm.sampler._core.state cimport State

import numpy as np


cdef class Islands(Move):
    """An island draws a new cluster and a place in it, is reflected, or swaps with the next."""

    cdef int count
    cdef int* actors  # in order of component, from the smallest to the largest
    cdef int* starts

    # The actors that would move, and where to.
    cdef int n_movers
    cdef int* movers
    cdef float* places  # d in a row
    cdef float* old
    cdef int* on_island  # members of each cluster

    # A plane of reflection, by a point in it and its normal.
    cdef double* centre
    cdef double* direction

    def __init__(self, Chain chain):
        super().__init__(chain)
        cdef int n = self.state.n, d = self.state.d
        components = chain.model.responses.components
        self.count = components.max()
        self.actors = <int*>self.copy_of(np.argsort(components, kind="stable"), np.intc)
        self.starts = <int*>self.copy_of(np.r_[0, np.bincount(components).cumsum()], np.intc)
        self.movers = <int*>self.zeros(n, sizeof(int))
        self.places = <float*>self.zeros(n * d, sizeof(float))
        self.old = <float*>self.zeros(d, sizeof(float))
        self.on_island = <int*>self.zeros(self.state.prior.G_max + 1, sizeof(int))
        self.centre = <double*>self.zeros(d, sizeof(double))
        self.direction = <double*>self.zeros(d, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int island, size
        cdef double choice
        self.state.prior.draw_clusters(self.rng)
        for island in range(self.count):
            if self.state.likelihood.stopped:
                break
            size, choice = self.starts[island + 1] - self.starts[island], uniform(self.rng)
            if size == 1 or choice < 0.4:
                resettle(self, self.state.prior, island)
            elif choice < 0.8:
                turn_over(self, self.state.prior, island, choice < 0.6)
            elif self.starts[island + 2] - self.starts[island + 1] <= 2 * size:
                swap(self, self.state.prior, island)
        self.state.prior.adopt_changes()
        self.state.prior.draw_weights(self.rng)


cdef void list_members(Islands move, PositionPrior prior, int first, int last) noexcept nogil:
    """Make the members of the components from `first` to `last` the movers."""
    cdef int at, g
    move.n_movers = move.starts[last + 1] - move.starts[first]
    for g in range(prior.clusters.count):
        move.on_island[g] = 0
    for at in range(move.n_movers):
        move.movers[at] = move.actors[move.starts[first] + at]
        move.on_island[prior.labels[move.movers[at]]] += 1


cdef void resettle(Islands move, PositionPrior prior, int island) noexcept nogil:
    """Take an island within one cluster to that of a random other actor, and draw its centre."""
    list_members(move, prior, island, island)
    cdef const Clusters* clusters = &prior.clusters
    cdef int at, k, d = prior.d, size = move.n_movers, g = prior.labels[move.movers[0]]
    if not move.on_island[g] == size < prior.sizes[g]:
        return
    at = below(move.rng, prior.n - size)
    cdef int h = prior.labels[move.actors[at + size * (at >= move.starts[island])]]
    cdef double centre, offset, squares = 0, log_ratio = 0, tau = clusters.precisions[h]
    for k in range(d):
        centre = centre_of(move, prior, island, k)
        offset = clusters.means[h * d + k] + normal(move.rng) / sqrt(size * tau) - centre
        for at in range(size):
            squares += (coordinate(prior, move.movers[at], k) - centre) ** 2
            move.places[at * d + k] = coordinate(prior, move.movers[at], k) + offset
    if h != g:
        log_ratio = prior.log_odds_of_transfer(g, h, size)
        log_ratio += log((prior.sizes[g] - size) / <double>prior.sizes[h])
        log_ratio += (size - 1) * d * log(tau / clusters.precisions[g]) / 2
        log_ratio -= (tau - clusters.precisions[g]) * squares / 2
    if try_to_travel(move, move.state, log_ratio):
        prior.sizes[g] -= size
        prior.sizes[h] += size
        for at in range(size):
            prior.labels[move.movers[at]] = h


cdef void turn_over(Islands move, PositionPrior prior, int island, bint in_place) noexcept nogil:
    """Reflect an island in a random plane through its centre, or else through the origin."""
    cdef int k
    for k in range(prior.d):
        move.centre[k] = centre_of(move, prior, island, k) if in_place else 0
        move.direction[k] = normal(move.rng)
    reflect(move, prior, island, island)


cdef void swap(Islands move, PositionPrior prior, int island) noexcept nogil:
    """Reflect an island and the next component in the plane midway between their centres."""
    cdef double own, other
    cdef int k
    for k in range(prior.d):
        own, other = centre_of(move, prior, island, k), centre_of(move, prior, island + 1, k)
        move.centre[k], move.direction[k] = (own + other) / 2, own - other
    reflect(move, prior, island, island + 1)


cdef void reflect(Islands move, PositionPrior prior, int first, int last) noexcept nogil:
    """Reflect some components. The clusters that they hold most of go along, with all members."""
    cdef Clusters* clusters = &prior.clusters
    cdef double change, depth, weight, length = 0, log_ratio = 0
    cdef int at, g, i, k, d = prior.d
    for k in range(d):
        length += move.direction[k] ** 2
    if length == 0:
        return
    for k in range(d):
        move.direction[k] /= sqrt(length)
    list_members(move, prior, first, last)
    for at in range(prior.n):
        i = move.actors[at]
        if not move.starts[first] <= at < move.starts[last + 1]:
            if goes_along(move, prior, prior.labels[i]):
                move.movers[move.n_movers] = i
                move.n_movers += 1

    for at in range(move.n_movers):
        i, depth = move.movers[at], 0
        for k in range(d):
            depth += (coordinate(prior, i, k) - move.centre[k]) * move.direction[k]
        for k in range(d):
            move.places[at * d + k] = coordinate(prior, i, k) - 2 * depth * move.direction[k]
        if not goes_along(move, prior, prior.labels[i]):
            g = prior.labels[i]
            log_ratio -= 2 * clusters.precisions[g] * depth * depth_of_mean(move, prior, g)
    for g in range(clusters.count):
        if goes_along(move, prior, g):
            change, depth = 0, depth_of_mean(move, prior, g)
            for k in range(d):
                change += 2 * depth * move.centre[k] * move.direction[k]
            weight = clusters.kappa * clusters.precisions[g] + clusters.mean_precision
            log_ratio += weight * change
    if try_to_travel(move, move.state, log_ratio):
        for g in range(clusters.count):
            depth = depth_of_mean(move, prior, g) * goes_along(move, prior, g)
            for k in range(d):
                clusters.means[g * d + k] -= 2 * depth * move.direction[k]


cdef inline bint goes_along(Islands move, PositionPrior prior, int g) noexcept nogil:
    return 2 * move.on_island[g] > prior.sizes[g] and not prior.clusters.pinned


cdef double depth_of_mean(Islands move, PositionPrior prior, int g) noexcept nogil:
    """Return how far a cluster's mean lies beyond the plane."""
    cdef double depth = 0
    cdef int k
    for k in range(prior.d):
        depth += (prior.clusters.means[g * prior.d + k] - move.centre[k]) * move.direction[k]
    return depth


cdef double centre_of(Islands move, PositionPrior prior, int island, int k) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(move.starts[island], move.starts[island + 1]):
        total += coordinate(prior, move.actors[at], k)
    return total / (move.starts[island + 1] - move.starts[island])


cdef bint try_to_travel(Islands move, State state, double log_ratio) noexcept nogil:
    """Take the movers to their places if that is accepted. `log_ratio` lacks the likelihood."""
    cdef double change = 0
    cdef int at, i, k, d = state.d
    cdef float* place
    for at in range(move.n_movers):
        i, place = move.movers[at], move.places + at * d
        for k in range(d):
            move.old[k] = state.Z[k * state.stride + i]
        change += state.likelihood.change(state.Z, state.effects, i, move.old, place)
        for k in range(d):
            state.Z[k * state.stride + i], place[k] = place[k], move.old[k]
    if decide(move, log_ratio + change):
        state.log_likelihood, state.is_summed = state.log_likelihood + change, False
        return True
    for at in range(move.n_movers):
        for k in range(d):
            state.Z[k * state.stride + move.movers[at]] = move.places[at * d + k]
    return False
