"""The coordinates, mass matrix and gradient of the Hamiltonian dynamics."""

from libc.math cimport exp, log, sqrt, sqrtf
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.likelihoods.steered cimport Steered
from pylpcm.sampler._core.priors.prior cimport PositionPrior
from pylpcm.sampler._core.rng cimport normal

import numpy as np

cdef double FIRST_STEP = 0.1
# About this share of the members' information comes from outside a cluster, and bears on its mean.
cdef double MEAN_MASS = 0.5
# Each coordinate adds from 0, in a tight cluster, to 1/2 to the curvature in log tau.
cdef double TAU_MASS = 0.2


cdef class HamiltonianSystem(Owner):
    def __init__(self, Chain chain):
        cdef State state = chain.state
        cdef int components = state.prior.G_max + 1
        cdef size_t room = (state.n + components) * state.d + components + state.n_effects
        self.state, self.rng, self.room = state, &chain.rng, room
        # The degrees give a rough information, until burn-in has measured it.
        rough = 0.7 * np.bincount(chain.model.responses.pairs.ravel(), minlength=state.n)
        self.transform = EffectTransform(chain, rough.sum() / 2)
        self.information = chain.tunable("position_information", rough / max(state.d, 1))
        self.step_size = chain.tunable("step_size", FIRST_STEP)
        # Under a mesh, the whole layout would slide over the ripples in the gradient.
        has_mesh = state.likelihood.lattice or isinstance(state.likelihood, Steered)
        self.integrates_place = state.can_shift and state.prior.G_max > 0 and not has_mesh
        self.pivot = <double*>self.zeros(state.d, sizeof(double))
        self.offset = <double*>self.zeros(state.d, sizeof(double))
        self.standard_pivot = <double*>self.zeros(state.d, sizeof(double))
        self.velocity = <double*>self.zeros(room, sizeof(double))
        self.point = <double*>self.zeros(room, sizeof(double))
        self.gradient = <double*>self.zeros(room, sizeof(double))
        self.inverse_mass = <double*>self.zeros(room, sizeof(double))
        self.precisions = <double*>self.zeros(components, sizeof(double))
        self.order = <int*>self.zeros(state.n, sizeof(int))
        self.starts = <int*>self.zeros(components + 1, sizeof(int))
        self.own_information = <float*>self.zeros(state.n, sizeof(float))
        self.scales = <float*>self.zeros(state.n, sizeof(float))
        self.Z = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.score = <float*>self.zeros(state.d * state.stride, sizeof(float))

    cdef void load_state(self) noexcept nogil:
        self.state.prior.draw_clusters(self.rng)
        self.load_point()

    cdef void load_point(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int k, place, d = self.state.d
        self.at_means = self.state.n * d
        self.at_precisions = self.at_means + clusters.count * d
        self.at_effects = self.at_precisions + clusters.count
        self.size = self.at_effects + self.transform.size
        self.transform.load_state(self.inverse_mass + self.at_effects)
        if d:
            sort_by_cluster(self, self.state.prior)
            for place in range(self.state.n):
                self.own_information[place] = self.information[self.order[place]]
            set_masses(self, self.state.prior)
        self.locate(self.point, self.state.Z, clusters, self.state.effects)
        if self.integrates_place:
            set_pivot(self, clusters, clusters.precisions)
            for k in range(d):
                self.standard_pivot[k] = self.pivot[k] * sqrt(self.pivot_precision)

    cdef void locate(
        self, double* point, const float* Z, const Clusters* clusters, const double* effects
    ) noexcept nogil:
        cdef int g, i, k, place, n = self.state.n, d = self.state.d
        cdef double root
        self.transform.locate(point + self.at_effects, effects)
        for place in range(self.placed):
            i = self.order[place]
            g = self.state.prior.labels[i]
            root = sqrt(clusters.precisions[g] + self.information[i])
            for k in range(d):
                point[k * n + place] = root * (
                    Z[k * self.state.stride + i] - clusters.means[g * d + k]
                )
        for k in range(d):
            for place in range(self.placed, n):
                i = self.order[place]
                self.scales[place] = 1 / sqrt(1 + self.information[i])
                point[k * n + place] = Z[k * self.state.stride + i] / <double>self.scales[place]
        memcpy(point + self.at_means, clusters.means, clusters.count * d * sizeof(double))
        for g in range(clusters.count):
            point[self.at_precisions + g] = log(clusters.precisions[g])

    cdef void draw_momentum(self) noexcept nogil:
        cdef int at
        for at in range(self.size):
            self.velocity[at] = sqrt(self.inverse_mass[at]) * normal(self.rng)

    cdef double kinetic_energy(self) noexcept nogil:
        cdef double energy = 0
        cdef int at
        for at in range(self.size):
            if self.inverse_mass[at] > 0:
                energy += self.velocity[at] * self.velocity[at] / self.inverse_mass[at]
        return energy / 2

    cdef void update(self) noexcept nogil:
        self.set_parameters()
        self.state.likelihood.set_gradient(
            self.Z, self.transform.effects, self.score, self.transform.score
        )
        self.apply_chain_rule()

    cdef void set_parameters(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, k, place, n = self.state.n
        self.transform.set_parameters(self.point + self.at_effects)
        for g in range(clusters.count):
            self.precisions[g] = exp(self.point[self.at_precisions + g])
        if self.integrates_place:
            set_pivot(self, clusters, self.precisions)
            for k in range(self.state.d):
                self.offset[k] = self.standard_pivot[k] / sqrt(self.pivot_precision) - self.pivot[k]
        for g in range(clusters.count):
            place_cluster(self, self.state.prior, g)
        for k in range(self.state.d):
            for place in range(self.placed, n):
                self.Z[k * self.state.stride + self.order[place]] = (
                    self.offset[k] + self.scales[place] * self.point[k * n + place]
                )

    cdef void apply_chain_rule(self) noexcept nogil:
        cdef int g, k, place, at = self.at_effects, n = self.state.n
        self.transform.apply_chain_rule(self.point + at, self.gradient + at)
        for g in range(self.state.prior.clusters.count):
            set_cluster_gradient(self, self.state.prior, g)
        for k in range(self.state.d):
            for place in range(self.placed, n):
                self.gradient[k * n + place] = (
                    self.scales[place] * self.score[k * self.state.stride + self.order[place]]
                )

    cdef double log_likelihood(self) noexcept nogil:
        return self.state.likelihood.total(self.Z, self.transform.effects)

    cdef double log_prior(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, k, place, n = self.state.n, d = self.state.d
        cdef double tau, lam, share, shares = 1
        cdef double total = self.transform.log_prior()
        for place in range(self.placed):
            g = self.state.prior.labels[self.order[place]]
            share = self.precisions[g] * self.scales[place] * self.scales[place]
            for k in range(d):
                total -= share * self.point[k * n + place] * self.point[k * n + place] / 2
            shares *= share
            if shares < 1e-100:
                total += d * log(shares) / 2
                shares = 1
        for g in range(clusters.count):
            tau = self.precisions[g]
            total += clusters.shape * self.point[self.at_precisions + g] - clusters.rate * tau
            if not clusters.pinned:
                lam = clusters.kappa * tau + clusters.mean_precision  # the mean's precision
                total += d * log(lam) / 2
                for k in range(d):
                    total -= lam * (self.point[self.at_means + g * d + k] - self.pivot[k]) ** 2 / 2
        if self.integrates_place:
            total -= d * log(self.pivot_precision) / 2
        return total + d * log(shares) / 2

    cdef void store_state(self, double log_likelihood) noexcept nogil:
        cdef Clusters* clusters = &self.state.prior.clusters
        cdef int at, d = self.state.d
        memcpy(self.state.Z, self.Z, d * self.state.stride * sizeof(float))
        for at in range(clusters.count * d):
            clusters.means[at] = self.point[self.at_means + at] + self.offset[at % d]
        memcpy(clusters.precisions, self.precisions, clusters.count * sizeof(double))
        memcpy(self.state.effects, self.transform.effects, self.transform.size * sizeof(double))
        self.state.log_likelihood, self.state.is_summed = log_likelihood, True
        self.state.prior.adopt_changes()


cdef inline void set_pivot(
    HamiltonianSystem system, const Clusters* clusters, const double* precisions
) noexcept nogil:
    cdef double lam
    cdef int g, k, d = system.state.d
    system.pivot_precision = 0
    memset(system.pivot, 0, d * sizeof(double))
    for g in range(clusters.count):
        lam = clusters.kappa * precisions[g] + clusters.mean_precision
        system.pivot_precision += lam
        for k in range(d):
            system.pivot[k] += lam * system.point[system.at_means + g * d + k]
    for k in range(d):
        system.pivot[k] /= system.pivot_precision


cdef void set_masses(HamiltonianSystem system, PositionPrior prior) noexcept nogil:
    """Set the masses to rough curvatures. They may depend on the labels, but not on the point."""
    cdef const Clusters* clusters = &prior.clusters
    cdef double* held = system.inverse_mass + system.at_precisions
    cdef double mass
    cdef int g, i, k, size, d = prior.d
    for i in range(system.at_means):
        system.inverse_mass[i] = 1
    memset(held, 0, clusters.count * sizeof(double))
    for i in range(system.placed):
        held[prior.labels[system.order[i]]] += system.own_information[i]
    for g in range(clusters.count):
        mass, size = held[g], system.starts[g + 1] - system.starts[g]
        if system.state.can_shift:
            mass = MEAN_MASS * held[g] * (1 - <double>size / prior.n)
        mass += clusters.kappa * clusters.shape / clusters.rate + clusters.mean_precision
        for k in range(system.at_means + g * d, system.at_means + (g + 1) * d):
            system.inverse_mass[k] = 0 if clusters.pinned else 1 / mass
        held[g] = 1 / (TAU_MASS * size * d + clusters.shape + d / 2.0)


cdef void sort_by_cluster(HamiltonianSystem system, PositionPrior prior) noexcept nogil:
    cdef int g, i, count = prior.clusters.count
    memset(system.starts, 0, (count + 1) * sizeof(int))
    for i in range(prior.n):
        system.starts[prior.labels[i]] += 1
    for g in range(count):
        system.starts[g + 1] += system.starts[g]
    for i in range(prior.n):
        system.starts[prior.labels[i]] -= 1
        system.order[system.starts[prior.labels[i]]] = i
    system.placed = system.starts[count]


cdef inline void place_cluster(HamiltonianSystem system, PositionPrior prior, int g) noexcept nogil:
    cdef int k, place, first = system.starts[g], last = system.starts[g + 1]
    cdef const int* order = system.order
    cdef const float* information = system.own_information
    cdef float* scales = system.scales
    cdef const double* u
    cdef float* z
    cdef double mean
    cdef float tau = system.precisions[g]
    for place in range(first, last):
        scales[place] = <float>1 / sqrtf(tau + information[place])
    for k in range(prior.d):
        mean = system.point[system.at_means + g * prior.d + k] + system.offset[k]
        u, z = system.point + k * prior.n, system.Z + k * prior.stride
        for place in range(first, last):
            z[order[place]] = mean + scales[place] * u[place]


cdef inline void set_cluster_gradient(
    HamiltonianSystem system, PositionPrior prior, int g
) noexcept nogil:
    cdef const Clusters* clusters = &prior.clusters
    cdef int k, place, at, first = system.starts[g], last = system.starts[g + 1]
    cdef const int* order = system.order
    cdef const float* scales = system.scales
    cdef const float* score
    cdef const double* u
    cdef double* in_u
    cdef double scale, share, in_z, mean, in_mean, tau = system.precisions[g]
    cdef double lam = clusters.kappa * tau + clusters.mean_precision
    cdef double variance = 1 / lam - (1 / system.pivot_precision if system.integrates_place else 0)
    # This is twice the derivative in log tau.
    cdef double in_tau = 2 * (clusters.shape - clusters.rate * tau) + (last - first) * prior.d
    for k in range(prior.d):
        u, in_u = system.point + k * prior.n, system.gradient + k * prior.n
        score, at = system.score + k * prior.stride, system.at_means + g * prior.d + k
        mean = system.point[at] - system.pivot[k]
        in_mean = -lam * mean
        if clusters.kappa > 0:
            in_tau += clusters.kappa * tau * (variance - mean * mean)
        for place in range(first, last):
            scale, in_z = scales[place], score[order[place]]
            share = tau * scale * scale
            in_u[place] = scale * in_z - share * u[place]
            in_mean += in_z
            in_tau -= share * (1 + (in_u[place] + u[place]) * u[place])
        system.gradient[at] = in_mean
    system.gradient[system.at_precisions + g] = in_tau / 2
