# Coordinates in which the coefficients and random effects are about independent standard normals.
#
# The coefficients are centre + root b. An actor's random effect is u / sqrt(tau + L) - shear b, so
# it gives way when a coefficient that does the same job changes. A point is b, all u, all log tau.

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.state cimport State


cdef class EffectTransform(Owner):
    cdef State state
    cdef int size
    cdef double* information  # tuning: the curvature in b of all but the coefficients' own prior

    # The fields of a Basis.
    cdef const double* centre
    cdef const double* root
    cdef const double* inverse_root
    cdef const double* shear
    cdef const double* prior_information
    cdef const double* random_information

    cdef double* effects  # what the point stands for, laid out like the state's
    cdef double* scales  # 1 / sqrt(tau + L)
    cdef double* score  # the gradient of the log-likelihood in the effects, which the system sets
    cdef double* coefficient_score  # the gradient in b of all but the coefficients' own prior

    # These do for the effects what the Hamiltonian system's methods of the same names do.
    cdef void load_state(self, double* inverse_mass) noexcept nogil
    cdef void locate(self, double* point, const double* effects) noexcept nogil
    cdef void set_parameters(self, const double* point) noexcept nogil
    cdef void apply_chain_rule(self, const double* point, double* gradient) noexcept nogil
    cdef double log_prior(self) noexcept nogil
