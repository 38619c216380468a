"""A likelihood that sees the last coordinates of each position multiplied by a factor.

At a factor of 1 it is the model with all its dimensions, and at 0 the model without those.
"""

from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood


cdef class Flattened(Likelihood):
    """The first `kept` coordinates stay as they are. It serves only moves of the whole layout."""

    cdef readonly Likelihood whole
    cdef public float factor
    cdef size_t first  # where the other coordinates begin
    cdef float* seen

    def __init__(self, Likelihood whole, int kept):
        super().__init__(whole.n, whole.d, whole.n_effects)
        self.whole, self.factor, self.first = whole, 1, kept * self.stride
        self.seen = <float*>self.zeros(self.d * self.stride, sizeof(float))

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        flatten(self, Z, self.seen)
        return self.whole.total(self.seen, effects)

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        flatten(self, Z, self.seen)
        return self.whole.squared_residuals(self.seen, effects)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        flatten(self, Z, self.seen)
        self.whole.set_gradient(self.seen, effects, gradient, in_effects)
        flatten(self, gradient, gradient)

    def stop(self):
        self.stopped = True
        self.whole.stop()


cdef void flatten(Flattened self, const float* values, float* result) noexcept nogil:
    cdef size_t at
    for at in range(self.d * self.stride):
        result[at] = values[at] * (1 if at < self.first else self.factor)
