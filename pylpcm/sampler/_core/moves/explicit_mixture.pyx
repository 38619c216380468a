"""The mixture that explicit_mixture.pxd describes."""

from libc.math cimport INFINITY, M_PI, exp, log, sqrt
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.rng cimport categorical, gamma_variate, normal, uniform

# The least density, which keeps ratios finite for a point far from every component.
cdef double FAINTEST = 1e-150


cdef class ExplicitMixture(Owner):
    def __init__(self, State state):
        self.state, self.collapsed = state, <Collapsed?>state.prior
        self.fewest = self.collapsed.G_min
        self.components = <Normal*>self.zeros(state.prior.G_max, sizeof(Normal))
        self.chances = <double*>self.zeros(state.prior.G_max, sizeof(double))
        self.held_totals = <double*>self.zeros(state.prior.G_max * (state.d + 2), sizeof(double))
        self.totals = <double*>self.zeros(state.prior.G_max * (state.d + 2), sizeof(double))
        self.origin = <double*>self.zeros(state.d, sizeof(double))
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

    cdef void release_all(self) noexcept nogil:
        memset(self.held_totals, 0, self.count * (self.state.d + 2) * sizeof(double))
        memset(self.totals, 0, self.count * (self.state.d + 2) * sizeof(double))

    cdef void hold(self, const float* point, size_t stride, int g) noexcept nogil:
        add_point(self.held_totals + g * (self.state.d + 2), point, stride, self.state.d)

    cdef void count_in(self, const float* point, size_t stride, int g) noexcept nogil:
        add_point(self.totals + g * (self.state.d + 2), point, stride, self.state.d)

    cdef void update(self, const Normal* other, Rng* rng) noexcept nogil:
        cdef int at, g, k, d = self.state.d
        cdef double weights = 0, own = total_precision(self), both = own + other.precision
        for k in range(d if self.state.can_shift else 0):
            self.origin[k] = (own * middle(self, k) + other.precision * other.mean[k]) / both
            self.origin[k] += normal(rng) / sqrt(self.kappa * both)
        for at in range(self.count * (d + 2)):
            self.totals[at] += self.held_totals[at]
        for g in range(self.count):
            draw_component(self, &self.components[g], self.totals + g * (d + 2), rng)
            weights += self.components[g].weight
        scale_weights(self, 1 / weights)
        memset(self.totals, 0, self.count * (d + 2) * sizeof(double))

    cdef int draw_label(
        self, const float* point, size_t stride, double total, Rng* rng
    ) noexcept nogil:
        cdef int g
        total *= uniform(rng)
        for g in range(self.count - 1):
            total -= self.components[g].weight * density(
                &self.components[g], point, stride, self.state.d
            )
            if total < 0:
                return g
        return self.count - 1

    cdef void set_precision(self, Normal* component, double precision) noexcept nogil:
        component.precision = precision
        component.peak = precision / (2 * M_PI)
        if self.state.d != 2:
            component.peak **= self.state.d / 2.0

    cdef double log_prior_of_mean(self, const double* mean, double precision) noexcept nogil:
        cdef double square = 0, variance = 1 / (self.kappa * precision)
        cdef int k
        if self.state.can_shift:
            variance += 1 / (self.kappa * total_precision(self))
        for k in range(self.state.d):
            square += (mean[k] - self.state.can_shift * middle(self, k)) ** 2
        return -(square / variance + self.state.d * log(2 * M_PI * variance)) / 2

    cdef double density(self, const float* point, size_t stride) noexcept nogil:
        cdef double total = FAINTEST
        cdef int g
        for g in range(self.count):
            total += self.components[g].weight * density(
                &self.components[g], point, stride, self.state.d
            )
        return total


cdef inline void add_point(double* totals, const float* point, size_t stride, int d) noexcept nogil:
    cdef int k
    totals[0] += 1
    for k in range(d):
        totals[1] += <double>point[k * stride] * point[k * stride]
        totals[2 + k] += point[k * stride]


cdef void draw_component(
    ExplicitMixture mixture, Normal* component, const double* totals, Rng* rng
) noexcept nogil:
    """Draw from the conjugate posterior, in which the origin counts as kappa members."""
    cdef double size = totals[0], count = size + mixture.kappa, spread = totals[1]
    cdef int k, d = mixture.state.d
    for k in range(d):
        component.mean[k] = (totals[2 + k] + mixture.kappa * mixture.origin[k]) / count
        spread += mixture.kappa * mixture.origin[k] ** 2 - count * component.mean[k] ** 2
    mixture.set_precision(
        component,
        gamma_variate(rng, mixture.shape + size * d / 2, mixture.rate + max(spread, 0.0) / 2),
    )
    for k in range(d):
        component.mean[k] += normal(rng) / sqrt(count * component.precision)
    component.weight = gamma_variate(rng, size + mixture.collapsed.alpha, 1)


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
