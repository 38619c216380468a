"""The mixture that explicit_mixture.pxd describes."""

from libc.math cimport INFINITY, M_PI, exp, log, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.rng cimport categorical, gamma_variate, normal

# The least density, which keeps ratios finite for a point far from every component.
cdef double FAINTEST = 1e-150


cdef class ExplicitMixture(Owner):
    def __init__(self, State state):
        self.state, self.collapsed = state, <Collapsed?>state.prior
        self.fewest = self.collapsed.G_min
        self.components = <Normal*>self.zeros(state.prior.G_max, sizeof(Normal))
        self.chances = <double*>self.zeros(state.prior.G_max, sizeof(double))
        cdef double* means = <double*>self.zeros(state.prior.G_max * state.d, sizeof(double))
        for g in range(state.prior.G_max):
            self.components[g].mean = means + <int>g * state.d

    cdef void draw(self, Rng* rng) noexcept nogil:
        cdef int g, d = self.state.d
        cdef double total = 0, alpha = self.collapsed.alpha
        cdef const double* means = self.collapsed.clusters.means
        self.collapsed.draw_clusters(rng)
        self.count, self.kappa = self.collapsed.G, self.collapsed.clusters.kappa
        self.shape, self.rate = self.collapsed.clusters.shape, self.collapsed.clusters.rate
        for g in range(self.count):
            memcpy(self.components[g].mean, means + g * d, d * sizeof(double))
            self.set_precision(&self.components[g], self.collapsed.clusters.precisions[g])
            self.components[g].weight = gamma_variate(rng, self.collapsed.sizes[g] + alpha, 1)
            total += self.components[g].weight
        scale_weights(self, 1 / total)

    cdef void store(self, Rng* rng) noexcept nogil:
        cdef int g, i, k, d = self.state.d
        cdef size_t stride = self.state.stride
        cdef float* Z = self.state.Z
        cdef const Normal* component
        cdef double offset, top
        for i in range(self.state.n):
            top = -INFINITY
            for g in range(self.count):
                component = &self.components[g]
                self.chances[g] = log(component.weight * component.peak) - (
                    component.precision * squared_distance(Z + i, stride, component.mean, d) / 2
                )
                top = max(top, self.chances[g])
            for g in range(self.count):
                self.chances[g] = exp(self.chances[g] - top)
            self.collapsed.labels[i] = categorical(rng, self.chances, self.count)
        for k in range(d if self.state.can_shift else 0):
            offset = normal(rng) / sqrt(self.kappa * total_precision(self)) - middle(self, k)
            for i in range(self.state.n):
                Z[k * stride + i] += offset
        self.collapsed.G, self.state.is_summed = self.count, False
        self.state.refresh()

    cdef void add(self, const Normal* component) noexcept nogil:
        scale_weights(self, 1 - component.weight)
        copy(component, &self.components[self.count], self.state.d)
        self.count += 1

    cdef void take_out(self, int g, Normal* component) noexcept nogil:
        copy(&self.components[g], component, self.state.d)
        self.count -= 1
        if g < self.count:
            copy(&self.components[self.count], &self.components[g], self.state.d)
        scale_weights(self, 1 / (1 - component.weight))

    cdef void set_precision(self, Normal* component, double precision) noexcept nogil:
        component.precision = precision
        component.peak = (precision / (2 * M_PI)) ** (self.state.d / 2.0)

    cdef void draw_precision(self, Normal* component, Rng* rng) noexcept nogil:
        self.set_precision(component, gamma_variate(rng, self.shape, self.rate))

    cdef double log_prior_of_mean(self, const Normal* component) noexcept nogil:
        cdef double square = 0, variance = 1 / (self.kappa * component.precision)
        cdef int k
        if self.state.can_shift:
            variance += 1 / (self.kappa * total_precision(self))
        for k in range(self.state.d):
            square += (component.mean[k] - self.state.can_shift * middle(self, k)) ** 2
        return -(square / variance + self.state.d * log(2 * M_PI * variance)) / 2

    cdef double density(self, const float* point, size_t stride) noexcept nogil:
        cdef double total = FAINTEST
        cdef int g
        for g in range(self.count):
            total += self.components[g].weight * density(
                &self.components[g], point, stride, self.state.d
            )
        return total


cdef void scale_weights(ExplicitMixture mixture, double factor) noexcept nogil:
    cdef int g
    for g in range(mixture.count):
        mixture.components[g].weight *= factor


cdef double total_precision(ExplicitMixture mixture) noexcept nogil:
    cdef double total = 0
    cdef int g
    for g in range(mixture.count):
        total += mixture.components[g].precision
    return total


cdef double middle(ExplicitMixture mixture, int k) noexcept nogil:
    """Return coordinate k of the means' centre, by precision, which the origin lies about."""
    cdef double total = 0
    cdef int g
    for g in range(mixture.count):
        total += mixture.components[g].precision * mixture.components[g].mean[k]
    return total / total_precision(mixture)
