"""Coordinates, masses and forces for Hamiltonian dynamics."""

from libc.math cimport exp, log, sqrt, sqrtf
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.prior cimport Clusters, PositionPrior, coordinate
from pylpcm.sampler._core.state cimport log_prior_beta

# Of what holds a cluster's members, about this share comes from outside and holds its mean.
cdef double MEAN_MASS = 0.5
# Each coordinate adds from 0, in a tight cluster, to 1/2 to the curvature in log tau.
cdef double TAU_MASS = 0.2


cdef class Flow(Owner):
    def __init__(self, State state):
        cdef int components = state.prior.G_max + 1
        cdef size_t room = (state.n + components) * state.d + components + 1
        self.state = state
        self.point = <double*>self.zeros(room, sizeof(double))
        self.force = <double*>self.zeros(room, sizeof(double))
        self.inverse_mass = <double*>self.zeros(room, sizeof(double))
        self.precisions = <double*>self.zeros(components, sizeof(double))
        self.spreads = <float*>self.zeros(state.n, sizeof(float))
        self.Z = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.slopes = <float*>self.zeros(state.d * state.stride, sizeof(float))

    cdef void enter(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, i, k, n = self.state.n, d = self.state.d
        self.state.prior.expose(&self.state.rng)
        self.at_means = n * d
        self.at_precisions = self.at_means + clusters.count * d
        self.at_beta = self.at_precisions + clusters.count
        self.size = self.at_beta + 1
        for i in range(n):
            g = self.state.prior.labels[i]
            for k in range(d):
                self.point[i * d + k] = sqrt(clusters.precisions[g] + self.information[i]) * (
                    coordinate(self.state.prior, i, k) - clusters.means[g * d + k]
                )
        memcpy(self.point + self.at_means, clusters.means, clusters.count * d * sizeof(double))
        for g in range(clusters.count):
            self.point[self.at_precisions + g] = log(clusters.precisions[g])
        self.point[self.at_beta] = self.state.beta
        set_masses(self, self.state.prior)

    cdef void follow(self) noexcept nogil:
        if self.state.d == 2:  # for the compiler to unroll
            follow_in(self, self.state.prior, 2)
        else:
            follow_in(self, self.state.prior, self.state.d)

    cdef double log_prior(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, i, d = self.state.d
        cdef double tau, pull, share, shares = 1
        cdef double total = log_prior_beta(self.state, self.point[self.at_beta])
        for i in range(self.state.n):
            share = self.precisions[self.state.prior.labels[i]] * self.spreads[i] * self.spreads[i]
            total -= share * squared(self.point + i * d, d) / 2
            shares *= share
            if shares < 1e-100:
                total += d * log(shares) / 2
                shares = 1
        for g in range(clusters.count):
            tau = self.precisions[g]
            total += clusters.shape * self.point[self.at_precisions + g] - clusters.rate * tau
            if not clusters.pinned:
                pull = clusters.kappa * tau + clusters.mean_precision
                total += (d * log(pull) - pull * squared(self.point + self.at_means + g * d, d)) / 2
        return total + d * log(shares) / 2

    cdef void leave(self, double log_likelihood) noexcept nogil:
        cdef Clusters* clusters = &self.state.prior.clusters
        cdef int d = self.state.d
        memcpy(self.state.Z, self.Z, d * self.state.stride * sizeof(float))
        memcpy(clusters.means, self.point + self.at_means, clusters.count * d * sizeof(double))
        memcpy(clusters.precisions, self.precisions, clusters.count * sizeof(double))
        self.state.beta, self.state.log_likelihood = self.point[self.at_beta], log_likelihood
        self.state.prior.take_back()


cdef inline double squared(const double* x, int d) noexcept nogil:
    cdef double total = 0
    cdef int k
    for k in range(d):
        total += x[k] * x[k]
    return total


cdef void set_masses(Flow flow, PositionPrior prior) noexcept nogil:
    """Rough curvatures. They may depend on the labels, but not on the point."""
    cdef const Clusters* clusters = &prior.clusters
    cdef double* held = flow.inverse_mass + flow.at_precisions
    cdef double mass
    cdef int g, i, k, d = prior.d
    for i in range(flow.at_means):
        flow.inverse_mass[i] = 1
    memset(held, 0, clusters.count * sizeof(double))
    for i in range(prior.n):
        held[prior.labels[i]] += flow.information[i]
    for g in range(clusters.count):
        mass = MEAN_MASS * held[g] * (1 - <double>prior.sizes[g] / prior.n)
        mass += clusters.kappa * clusters.shape / clusters.rate + clusters.mean_precision
        for k in range(flow.at_means + g * d, flow.at_means + (g + 1) * d):
            flow.inverse_mass[k] = 0 if clusters.pinned else 1 / mass
        held[g] = 1 / (TAU_MASS * prior.sizes[g] * d + clusters.shape + d / 2.0)
    mass = flow.information[prior.n] + flow.state.beta_precision
    flow.inverse_mass[flow.at_beta] = 1 / mass if flow.state.has_intercept else 0


cdef inline void follow_in(Flow flow, PositionPrior prior, int d) noexcept nogil:
    cdef const Clusters* clusters = &prior.clusters
    cdef const double* u = flow.point
    cdef const double* means = flow.point + flow.at_means
    cdef double* on_means = flow.force + flow.at_means
    cdef double* on_precisions = flow.force + flow.at_precisions
    cdef double tau, pull, spread, share, slope, outwards, beta = flow.point[flow.at_beta]
    cdef size_t stride = prior.stride
    cdef int g, i, k

    for g in range(clusters.count):
        tau = flow.precisions[g] = exp(flow.point[flow.at_precisions + g])
        pull = clusters.kappa * tau + clusters.mean_precision
        on_precisions[g] = clusters.shape - clusters.rate * tau
        if clusters.kappa > 0:
            on_precisions[g] += clusters.kappa * tau * (d / pull - squared(means + g * d, d)) / 2
        for k in range(g * d, (g + 1) * d):
            on_means[k] = -pull * means[k]
    for i in range(prior.n):
        g = prior.labels[i]
        spread = flow.spreads[i] = <float>1 / sqrtf(flow.precisions[g] + flow.information[i])
        for k in range(d):
            flow.Z[k * stride + i] = means[g * d + k] + spread * u[i * d + k]

    flow.beta_slope = flow.state.likelihood.slopes(flow.Z, beta, flow.slopes)
    flow.force[flow.at_beta] = (
        flow.beta_slope - flow.state.beta_precision * (beta - flow.state.beta_mean)
    )
    for i in range(prior.n):
        g, spread, outwards = prior.labels[i], flow.spreads[i], 0
        share = flow.precisions[g] * spread * spread
        for k in range(d):
            slope = flow.slopes[k * stride + i]
            on_means[g * d + k] += slope
            flow.force[i * d + k] = spread * slope - share * u[i * d + k]
            outwards += (flow.force[i * d + k] + u[i * d + k]) * u[i * d + k]
        on_precisions[g] += (d - share * (d + outwards)) / 2
