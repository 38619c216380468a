"""A weighted mean of the log-likelihoods with d and d - 1 dimensions (Lartillot and Philippe 2006).

The lower one ignores the last coordinate. Scaling that coordinate down would join the two models
as well, but a learnt variance then grows to undo the scaling, until the layout suddenly collapses.
"""

from libc.string cimport memset


cdef class Blended(Likelihood):
    """The upper side has the weight `share`. A side with all the weight sees the state as it is.

    The upper side's effects always exceed the lower one's by `shift`, so that each can have the
    intercept that suits its distances.
    """

    def __init__(self, Likelihood lower, Likelihood upper, shift):
        super().__init__(upper.n, upper.d, upper.n_effects)
        if (lower.n, lower.d + 1, len(shift)) != (self.n, self.d, self.n_effects):
            raise ValueError("the two sides must differ by one dimension, and share their effects")
        self.lower, self.upper, self.share, self.shift = lower, upper, 1, self.doubles(shift)
        self.effects = <double*>self.zeros(self.n_effects + 1, sizeof(double))
        self.score = <float*>self.zeros(self.d * self.stride, sizeof(float))
        self.effect_score = <double*>self.zeros(self.n_effects + 1, sizeof(double))

    cdef double total_of(self, int side, const float* Z, const double* effects) noexcept nogil:
        return (<Likelihood>side_of(self, side)).total(Z, seen(self, side, effects))

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef double total = 0
        cdef int side
        for side in range(2):
            if weight(self, side):
                total += weight(self, side) * self.total_of(side, Z, effects)
        return total

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        cdef double total = 0
        cdef int side
        for side in range(2):
            total += weight(self, side) * (<Likelihood>side_of(self, side)).squared_residuals(
                Z, seen(self, side, effects)
            )
        return total

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        cdef double total = 0
        cdef int side
        for side in range(2):
            if weight(self, side):
                total += weight(self, side) * (<Likelihood>side_of(self, side)).change(
                    Z, seen(self, side, effects), i, old, new
                )
        return total

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef const float* score = self.score
        cdef float share
        cdef size_t at
        cdef int k, side
        memset(gradient, 0, self.d * self.stride * sizeof(float))
        memset(in_effects, 0, self.n_effects * sizeof(double))
        self.lower.rounding = self.upper.rounding = self.rounding
        for side in range(2):
            share = weight(self, side)
            (<Likelihood>side_of(self, side)).set_gradient(
                Z, seen(self, side, effects), self.score, self.effect_score
            )
            for at in range((self.d - UPPER + side) * self.stride):
                gradient[at] += share * score[at]
            for k in range(self.n_effects):
                in_effects[k] += share * self.effect_score[k]

    def stop(self):
        self.stopped = True
        self.lower.stop()
        self.upper.stop()


cdef inline void* side_of(Blended self, int side) noexcept nogil:
    return <void*>self.upper if side == UPPER else <void*>self.lower


cdef inline double weight(Blended self, int side) noexcept nogil:
    return self.share if side == UPPER else 1 - self.share


cdef const double* seen(Blended self, int side, const double* effects) noexcept nogil:
    """Return the effects as a side sees them. The next call overwrites them."""
    cdef int k
    for k in range(self.n_effects):
        self.effects[k] = effects[k] + (side - self.share) * self.shift[k]
    return self.effects
