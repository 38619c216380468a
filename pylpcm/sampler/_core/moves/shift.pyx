"""Carry the whole layout to a place drawn from its conditional.

Only the prior of the clusters' means holds it, and loosely, so many actors would drift for ages.
"""

from libc.math cimport round, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.priors.prior cimport Clusters
from pylpcm.sampler._core.rng cimport normal, uniform


cdef class Shift(Move):
    """Under a mesh it goes by whole steps of the grid, which leave the mesh's errors alone."""

    cdef double lattice
    cdef float* Z
    cdef double* offset

    def __init__(self, Chain chain):
        super().__init__(chain)
        self.lattice = self.state.likelihood.lattice
        self.Z = <float*>self.zeros(self.state.d * self.state.stride, sizeof(float))
        self.offset = <double*>self.zeros(self.state.d, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef Clusters* clusters = &self.state.prior.clusters
        cdef double weight, precision, centre, draw, old, new, log_ratio = 0
        cdef int g, i, k, d = self.state.d
        cdef size_t stride = self.state.stride
        self.state.prior.draw_clusters(self.rng)
        for k in range(d):
            precision = centre = 0
            for g in range(clusters.count):
                weight = clusters.kappa * clusters.precisions[g] + clusters.mean_precision
                precision, centre = precision + weight, centre + weight * clusters.means[g * d + k]
            old, draw = centre / precision, normal(self.rng) / sqrt(precision)
            self.offset[k] = draw - old
            if self.lattice:
                self.offset[k] = self.lattice * round(self.offset[k] / self.lattice)
                new = old + self.offset[k]
                log_ratio += precision * (draw * draw - new * new) / 2
                # The way back would draw any place that rounds to the old place.
                draw = old + self.lattice * (uniform(self.rng) - 0.5)
                log_ratio -= precision * (draw * draw - old * old) / 2
            for i in range(self.state.n):
                self.Z[k * stride + i] = self.state.Z[k * stride + i] + self.offset[k]

        cdef double log_likelihood = self.state.likelihood.total(self.Z, self.state.effects)
        if decide(self, log_ratio + log_likelihood - self.state.log_likelihood):
            memcpy(self.state.Z, self.Z, d * stride * sizeof(float))
            for g in range(clusters.count * d):
                clusters.means[g] += self.offset[g % d]
            self.state.log_likelihood = log_likelihood
            self.state.prior.adopt_changes()
