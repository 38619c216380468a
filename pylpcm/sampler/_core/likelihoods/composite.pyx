"""A log-likelihood that is a dense sum over all dyads, corrected on a list of a few.

In a sparse network nearly all dyads are zeros, and a zero costs each valued family a multiple of
log(1 + e^eta). So the kernels for binary ties do most of the work, and a list adds the ties'
values. Under `mutual`, another list sums over each unobserved dyad whose way back is observed.
"""

from libc.math cimport log


cdef class Composite(Likelihood):
    def __init__(self, dyads, Likelihood dense, ListedSum values, ListedSum unseen):
        super().__init__(dense.n, dense.d, dyads.terms.n_effects)
        self.dense, self.values, self.unseen = dense, values, unseen
        self.at_size, self.is_plain = dyads.terms.places.size, dyads.is_plain

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef double total = multiple(self, effects) * self.dense.total(Z, for_dense(self, effects))
        if self.values is not None:
            total += self.values.total(Z, effects)
        if self.unseen is not None:
            total += self.unseen.total(Z, effects)
        return total

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        cdef double change = self.dense.change(Z, for_dense(self, effects), i, old, new)
        change *= multiple(self, effects)
        if self.values is not None:
            change += self.values.change(Z, effects, i, old, new)
        if self.unseen is not None:
            change += self.unseen.change(Z, effects, i, old, new)
        return change

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef float size = multiple(self, effects)
        cdef size_t at
        self.dense.rounding = self.rounding
        self.dense.set_gradient(Z, for_dense(self, effects), gradient, in_effects)
        if self.at_size >= 0:
            for at in range(self.d * self.stride):
                gradient[at] *= size
            for at in range(<size_t>self.values.n_linear):
                in_effects[at] *= size
        if self.values is not None:
            self.values.rounding = self.rounding
            self.values.add_gradient(Z, effects, gradient, in_effects)
        if self.unseen is not None:
            self.unseen.add_gradient(Z, effects, gradient, in_effects)

    def stop(self):
        self.stopped = True
        self.dense.stop()


cdef inline double multiple(Composite self, const double* effects) noexcept nogil:
    return effects[self.at_size] if self.at_size >= 0 else 1


cdef inline const double* for_dense(Composite self, const double* effects) noexcept nogil:
    """Return the effects as the dense sum reads them. The paper's kernel knows of no size."""
    if not self.is_plain or self.at_size < 0:
        return effects
    self.intercept = effects[0] - log(effects[self.at_size])
    return &self.intercept
