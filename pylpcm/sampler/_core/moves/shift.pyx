"""Carry the whole layout to a place drawn from its conditional.

Only the prior of the clusters' means holds it, and loosely, so many actors would drift for ages.
"""

from libc.math cimport round, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.prior cimport Clusters
from pylpcm.sampler._core.rng cimport normal, uniform
from pylpcm.sampler._core.state cimport State


cdef class Shift(Move):
    """With a `lattice` it goes by whole steps of that length, which leave a mesh's errors alone."""

    cdef double lattice
    cdef float* Z
    cdef double* offset

    def __init__(self, State state, double lattice):
        super().__init__(state)
        self.lattice = lattice
        self.Z = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.offset = <double*>self.zeros(state.d, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef Clusters* clusters = &self.state.prior.clusters
        cdef double pull, precision, centre, aim, old, new, log_ratio = 0
        cdef int g, i, k, d = self.state.d
        cdef size_t stride = self.state.stride
        self.state.prior.expose(self.rng)
        for k in range(d):
            precision = centre = 0
            for g in range(clusters.count):
                pull = clusters.kappa * clusters.precisions[g] + clusters.mean_precision
                precision, centre = precision + pull, centre + pull * clusters.means[g * d + k]
            old, aim = centre / precision, normal(self.rng) / sqrt(precision)
            self.offset[k] = aim - old
            if self.lattice:
                self.offset[k] = self.lattice * round(self.offset[k] / self.lattice)
                new = old + self.offset[k]
                log_ratio += precision * (aim * aim - new * new) / 2
                # The way back would aim anywhere that rounds to the old place.
                aim = old + self.lattice * (uniform(self.rng) - 0.5)
                log_ratio -= precision * (aim * aim - old * old) / 2
            for i in range(self.state.n):
                self.Z[k * stride + i] = self.state.Z[k * stride + i] + self.offset[k]

        cdef double log_likelihood = self.state.likelihood.total(self.Z, self.state.effects)
        if decide(self, log_ratio + log_likelihood - self.state.log_likelihood):
            memcpy(self.state.Z, self.Z, d * stride * sizeof(float))
            for g in range(clusters.count * d):
                clusters.means[g] += self.offset[g % d]
            self.state.log_likelihood = log_likelihood
            self.state.prior.take_back()
