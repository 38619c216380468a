# The effects' part of a flow: coordinates in which they are about independent, with unit variance.
#
# The coefficients are centre + root b. An actor's random effect is u / sqrt(tau + L) - shear b, so
# it gives way when a coefficient that does the same job changes. A point is b, all u, all log tau.

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.state cimport State


cdef class Chart(Owner):
    cdef State state
    cdef int size

    cdef double* effects  # what the point stands for, laid out like the state's
    cdef double* spreads  # 1 / sqrt(tau + L)
    cdef double* slopes  # of the log-likelihood in the effects, which the flow sets
    cdef double* pulls  # the force on b from all but the coefficients' own prior

    # Set the point and its masses from the state. `information` is the curvature behind `pulls`.
    cdef void enter(
        self, double* point, double* inverse_mass, const double* information
    ) noexcept nogil

    cdef void place(self, const double* point) noexcept nogil
    cdef void push(self, const double* point, double* force) noexcept nogil

    # At the point last placed.
    cdef double log_prior(self) noexcept nogil
