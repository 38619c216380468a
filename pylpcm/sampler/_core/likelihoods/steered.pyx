"""An exact likelihood that takes its gradient from a cheaper one, the guide.

Leapfrog steps are reversible and keep volume under any gradient, and the exact values decide
whether a trajectory is accepted (Neal 2011, section 5.5). So the posterior stays exact.
"""


cdef class Steered(Likelihood):
    def __init__(self, Likelihood exact, Likelihood guide):
        super().__init__(exact.n, exact.d, exact.n_effects)
        self.exact, self.guide = exact, guide

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        return self.exact.total(Z, effects)

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        return self.exact.change(Z, effects, i, old, new)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        self.guide.set_gradient(Z, effects, gradient, in_effects)

    def stop(self):
        self.stopped = True
        self.exact.stop()
        self.guide.stop()
