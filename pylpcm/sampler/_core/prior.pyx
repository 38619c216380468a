"""What the two priors on positions share."""

import numpy as np


cdef class PositionPrior(Owner):
    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *:
        self.n, self.d = start.Z.shape
        self.Z, self.stride = Z, stride
        self.G, self.G_max = start.G, G_max
        self.labels = <int*>self.copy_of(start.labels, np.intc)
        self.sizes = <int*>self.zeros(G_max + 2, sizeof(int))
        self.hyper = <double*>self.copy_of(start.hyper, np.float64)
        self.n_hyper = len(start.hyper)
        self.clusters.means = <double*>self.zeros((G_max + 1) * self.d, sizeof(double))
        self.clusters.precisions = <double*>self.zeros(G_max + 1, sizeof(double))

    cdef bint admit(self, int i, const float* old, const float* new, double least) noexcept nogil:
        return 0 > least

    cdef void settle(self) noexcept nogil:
        pass

    cdef void expose(self, Rng* rng) noexcept nogil:
        pass

    cdef void take_back(self) noexcept nogil:
        self.refresh()

    cdef void refresh(self) noexcept nogil:
        pass
