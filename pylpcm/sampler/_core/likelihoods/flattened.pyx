"""A likelihood that sees the last coordinates of each position multiplied by a factor.

At a factor of 1 it is the model with all its dimensions, and at 0 the model without those.
"""

from libc.string cimport memcpy


cdef class Flattened(Likelihood):
    """The first `kept` coordinates stay as they are."""

    def __init__(self, Likelihood whole, int kept):
        super().__init__(whole.n, whole.d, whole.n_effects)
        self.whole, self.factor, self.kept = whole, 1, kept
        self.positions = <float*>self.zeros(self.d * self.stride, sizeof(float))
        self.ends = <float*>self.zeros(2 * self.d, sizeof(float))

    cdef const float* seen(self, const float* Z) noexcept nogil:
        memcpy(self.positions, Z, self.d * self.stride * sizeof(float))
        flatten(self, self.positions, self.stride)
        return self.positions

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        return self.whole.total(self.seen(Z), effects)

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        return self.whole.squared_residuals(self.seen(Z), effects)

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        memcpy(self.ends, old, self.d * sizeof(float))
        memcpy(self.ends + self.d, new, self.d * sizeof(float))
        flatten(self, self.ends, 1)
        flatten(self, self.ends + self.d, 1)
        return self.whole.change(self.seen(Z), effects, i, self.ends, self.ends + self.d)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        self.whole.rounding = self.rounding
        self.whole.set_gradient(self.seen(Z), effects, gradient, in_effects)
        flatten(self, gradient, self.stride)

    def stop(self):
        self.stopped = True
        self.whole.stop()


cdef inline void flatten(Flattened self, float* values, size_t stride) noexcept nogil:
    cdef float factor = self.factor
    cdef size_t at
    for at in range(self.kept * stride, self.d * stride):
        values[at] *= factor
