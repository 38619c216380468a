"""Coordinates, masses and forces for Hamiltonian dynamics."""

from libc.math cimport exp, log, sqrt, sqrtf
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.prior cimport Clusters, PositionPrior, coordinate
from pylpcm.sampler._core.rng cimport normal

# Of what holds a cluster's members, about this share comes from outside and holds its mean.
cdef double MEAN_MASS = 0.5
# Each coordinate adds from 0, in a tight cluster, to 1/2 to the curvature in log tau.
cdef double TAU_MASS = 0.2


cdef class Flow(Owner):
    def __init__(self, State state):
        cdef int components = state.prior.G_max + 1
        cdef size_t room = (state.n + components) * state.d + components + state.n_effects
        self.state, self.room, self.chart = state, room, Chart(state)
        self.placed = state.n if state.d else 0
        self.velocity = <double*>self.zeros(room, sizeof(double))
        self.point = <double*>self.zeros(room, sizeof(double))
        self.force = <double*>self.zeros(room, sizeof(double))
        self.inverse_mass = <double*>self.zeros(room, sizeof(double))
        self.precisions = <double*>self.zeros(components, sizeof(double))
        self.order = <int*>self.zeros(state.n, sizeof(int))
        self.starts = <int*>self.zeros(components + 1, sizeof(int))
        self.own_information = <float*>self.zeros(state.n, sizeof(float))
        self.spreads = <float*>self.zeros(state.n, sizeof(float))
        self.Z = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.slopes = <float*>self.zeros(state.d * state.stride, sizeof(float))

    cdef void enter(self, const double* information) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, i, k, place, n = self.state.n, d = self.state.d
        cdef double root
        self.information = information
        self.state.prior.expose(&self.state.rng)
        self.at_means = n * d
        self.at_precisions = self.at_means + clusters.count * d
        self.at_chart = self.at_precisions + clusters.count
        self.size = self.at_chart + self.chart.size
        self.chart.enter(
            self.point + self.at_chart, self.inverse_mass + self.at_chart, information + n
        )
        if not self.placed:
            return
        sort_by_cluster(self, self.state.prior)
        for place in range(n):
            i = self.order[place]
            g = self.state.prior.labels[i]
            self.own_information[place] = self.information[i]
            root = sqrt(clusters.precisions[g] + self.information[i])
            for k in range(d):
                self.point[k * n + place] = root * (
                    coordinate(self.state.prior, i, k) - clusters.means[g * d + k]
                )
        memcpy(self.point + self.at_means, clusters.means, clusters.count * d * sizeof(double))
        for g in range(clusters.count):
            self.point[self.at_precisions + g] = log(clusters.precisions[g])
        set_masses(self, self.state.prior)

    cdef void draw_velocity(self) noexcept nogil:
        cdef int at
        for at in range(self.size):
            self.velocity[at] = sqrt(self.inverse_mass[at]) * normal(&self.state.rng)

    cdef double kinetic(self) noexcept nogil:
        cdef double energy = 0
        cdef int at
        for at in range(self.size):
            if self.inverse_mass[at] > 0:
                energy += self.velocity[at] * self.velocity[at] / self.inverse_mass[at]
        return energy / 2

    cdef void follow(self) noexcept nogil:
        self.place()
        self.state.likelihood.slopes(self.Z, self.chart.effects, self.slopes, self.chart.slopes)
        self.push()

    cdef void place(self) noexcept nogil:
        cdef int g
        self.chart.place(self.point + self.at_chart)
        for g in range(self.state.prior.clusters.count):
            place_cluster(self, self.state.prior, g)

    cdef void push(self) noexcept nogil:
        cdef int g
        self.chart.push(self.point + self.at_chart, self.force + self.at_chart)
        for g in range(self.state.prior.clusters.count):
            force_cluster(self, self.state.prior, g)

    cdef double log_likelihood(self) noexcept nogil:
        return self.state.likelihood.total(self.Z, self.chart.effects)

    cdef double log_prior(self) noexcept nogil:
        cdef const Clusters* clusters = &self.state.prior.clusters
        cdef int g, k, place, n = self.state.n, d = self.state.d
        cdef double tau, pull, share, shares = 1
        cdef double total = self.chart.log_prior()
        for place in range(self.placed):
            g = self.state.prior.labels[self.order[place]]
            share = self.precisions[g] * self.spreads[place] * self.spreads[place]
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
                pull = clusters.kappa * tau + clusters.mean_precision
                total += (d * log(pull) - pull * squared(self.point + self.at_means + g * d, d)) / 2
        return total + d * log(shares) / 2

    cdef void leave(self, double log_likelihood) noexcept nogil:
        cdef Clusters* clusters = &self.state.prior.clusters
        cdef int d = self.state.d
        memcpy(self.state.Z, self.Z, d * self.state.stride * sizeof(float))
        memcpy(clusters.means, self.point + self.at_means, clusters.count * d * sizeof(double))
        memcpy(clusters.precisions, self.precisions, clusters.count * sizeof(double))
        memcpy(self.state.effects, self.chart.effects, self.chart.size * sizeof(double))
        self.state.log_likelihood, self.state.is_summed = log_likelihood, False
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
        mass = held[g]
        if flow.state.can_shift:
            mass = MEAN_MASS * held[g] * (1 - <double>prior.sizes[g] / prior.n)
        mass += clusters.kappa * clusters.shape / clusters.rate + clusters.mean_precision
        for k in range(flow.at_means + g * d, flow.at_means + (g + 1) * d):
            flow.inverse_mass[k] = 0 if clusters.pinned else 1 / mass
        held[g] = 1 / (TAU_MASS * prior.sizes[g] * d + clusters.shape + d / 2.0)


cdef void sort_by_cluster(Flow flow, PositionPrior prior) noexcept nogil:
    cdef int g, i, end = 0
    for g in range(prior.clusters.count):
        end += prior.sizes[g]
        flow.starts[g] = end
    flow.starts[prior.clusters.count] = end
    for i in range(prior.n):
        flow.starts[prior.labels[i]] -= 1
        flow.order[flow.starts[prior.labels[i]]] = i


cdef inline void place_cluster(Flow flow, PositionPrior prior, int g) noexcept nogil:
    cdef int k, place, first = flow.starts[g], last = flow.starts[g + 1]
    cdef const int* order = flow.order
    cdef const float* information = flow.own_information
    cdef float* spreads = flow.spreads
    cdef const double* u
    cdef float* z
    cdef double mean
    flow.precisions[g] = exp(flow.point[flow.at_precisions + g])
    cdef float tau = flow.precisions[g]
    for place in range(first, last):
        spreads[place] = <float>1 / sqrtf(tau + information[place])
    for k in range(prior.d):
        mean = flow.point[flow.at_means + g * prior.d + k]
        u, z = flow.point + k * prior.n, flow.Z + k * prior.stride
        for place in range(first, last):
            z[order[place]] = mean + spreads[place] * u[place]


cdef inline void force_cluster(Flow flow, PositionPrior prior, int g) noexcept nogil:
    cdef const Clusters* clusters = &prior.clusters
    cdef int k, place, at, first = flow.starts[g], last = flow.starts[g + 1]
    cdef const int* order = flow.order
    cdef const float* spreads = flow.spreads
    cdef const float* slopes
    cdef const double* u
    cdef double* on_u
    cdef double spread, share, slope, on_mean, tau = flow.precisions[g]
    cdef double pull = clusters.kappa * tau + clusters.mean_precision
    # Twice the force on log tau.
    cdef double tightening = 2 * (clusters.shape - clusters.rate * tau) + (last - first) * prior.d
    for k in range(prior.d):
        u, on_u = flow.point + k * prior.n, flow.force + k * prior.n
        slopes, at = flow.slopes + k * prior.stride, flow.at_means + g * prior.d + k
        on_mean = -pull * flow.point[at]
        if clusters.kappa > 0:
            tightening += clusters.kappa * tau * (1 / pull - flow.point[at] * flow.point[at])
        for place in range(first, last):
            spread, slope = spreads[place], slopes[order[place]]
            share = tau * spread * spread
            on_u[place] = spread * slope - share * u[place]
            on_mean += slope
            tightening -= share * (1 + (on_u[place] + u[place]) * u[place])
        flow.force[at] = on_mean
    flow.force[flow.at_precisions + g] = tightening / 2
