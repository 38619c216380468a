"""The interface of every compiled prior on positions, which prior.pxd describes."""

from libc.math cimport INFINITY


cdef class PositionPrior(Owner):
    """As it stands, it serves a model without positions. `settings` is the model's `Mixture`."""

    def __init__(self, settings):
        self.settings = settings

    cdef void attach(self, const float* Z, size_t stride, start, int G_max) except *:
        self.n, self.d = start.Z.shape
        self.Z, self.stride = Z, stride
        self.G, self.G_max = start.G, G_max
        self.labels = <int*>self.zeros(self.n, sizeof(int))
        self.sizes = <int*>self.zeros(G_max + 2, sizeof(int))
        self.hyper, self.n_hyper = self.doubles(start.hyper), len(start.hyper)
        self.clusters.means = <double*>self.zeros((G_max + 1) * self.d, sizeof(double))
        self.clusters.precisions = <double*>self.zeros(G_max + 1, sizeof(double))

    cdef void hyper_changed(self) noexcept nogil:
        pass

    cdef bint try_move(
        self, int i, const float* old, const float* new, double least
    ) noexcept nogil:
        return 0 > least

    cdef void finish_moves(self) noexcept nogil:
        pass

    cdef void draw_clusters(self, Rng* rng) noexcept nogil:
        pass

    cdef double log_odds_of_transfer(self, int g, int h, int count) noexcept nogil:
        return -INFINITY

    cdef void draw_weights(self, Rng* rng) noexcept nogil:
        pass

    cdef void adopt_changes(self) noexcept nogil:
        self.refresh()

    cdef void refresh(self) noexcept nogil:
        pass
