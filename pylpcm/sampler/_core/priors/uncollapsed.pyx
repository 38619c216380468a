"""latentnet's mixture, and its side of a position update."""

from libc.math cimport lgamma

from pylpcm.sampler._core.rng cimport Rng, gamma_variate


cdef class Uncollapsed(PositionPrior):
    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *:
        PositionPrior.attach(self, Z, stride, start, G_max)
        self.n_components = max(self.G, 1)
        self.variances = self.hyper
        self.means = self.variances + self.n_components
        self.weights = self.means + self.n_components * self.d
        self.concentration = self.settings.Z_pK
        self.clusters.count, self.clusters.means = self.n_components, self.means
        self.clusters.shape = self.settings.Z_var_df / 2
        self.clusters.rate = self.settings.Z_var_df * self.settings.Z_var / 2
        self.clusters.pinned = self.G == 0
        self.clusters.mean_precision = 1 / self.settings.Z_mean_var if self.G else 0

    cdef void draw_clusters(self, Rng* rng) noexcept nogil:
        cdef int g
        for g in range(self.n_components):
            self.clusters.precisions[g] = 1 / self.variances[g]

    cdef double log_odds_of_transfer(self, int g, int h, int count) noexcept nogil:
        cdef double of_g = self.sizes[g] + self.concentration
        cdef double of_h = self.sizes[h] + self.concentration
        return lgamma(of_g - count) - lgamma(of_g) + lgamma(of_h + count) - lgamma(of_h)

    cdef void draw_weights(self, Rng* rng) noexcept nogil:
        cdef double total = 0
        cdef int g
        for g in range(self.G):
            self.weights[g] = gamma_variate(rng, self.concentration + self.sizes[g], 1)
            total += self.weights[g]
        for g in range(self.G):
            self.weights[g] /= total

    cdef void adopt_changes(self) noexcept nogil:
        cdef int g
        for g in range(self.n_components):
            self.variances[g] = 1 / self.clusters.precisions[g]
        self.refresh()

    cdef void refresh(self) noexcept nogil:
        cdef int g, i
        for g in range(self.n_components):
            self.sizes[g] = 0
        for i in range(self.n):
            self.sizes[self.labels[i]] += 1

    cdef bint try_move(
        self, int i, const float* old, const float* new, double least
    ) noexcept nogil:
        cdef int k, g = self.labels[i]
        cdef double mean, change = 0
        for k in range(self.d):
            mean = self.means[g * self.d + k]
            change += (old[k] - mean) * (old[k] - mean) - (new[k] - mean) * (new[k] - mean)
        return change / (2 * self.variances[g]) > least
