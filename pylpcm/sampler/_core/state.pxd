from pylpcm.sampler._core.likelihood cimport Likelihood
from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.prior cimport PositionPrior
from pylpcm.sampler._core.rng cimport Rng


cdef class State(Owner):
    # Where one chain stands.
    cdef readonly Likelihood likelihood
    cdef PositionPrior prior
    cdef Rng rng

    cdef int n, d
    cdef size_t stride
    cdef float* Z  # coordinate k of actor i is Z[k * stride + i]
    cdef bint can_shift  # the likelihood stays as it is if all actors move alike

    # p coefficients, n of each random effect, each one's variance, and any dispersion.
    # There is always room for a first, which stays 0 in the paper's model without an intercept.
    cdef double* effects
    cdef int p, n_random, n_effects
    cdef const double* beta_means
    cdef const double* beta_precisions
    cdef const double* random_shapes  # of the Gamma prior on each random effect's precision
    cdef const double* random_rates

    # The fields of a Basis.
    cdef object basis
    cdef const double* centre
    cdef const double* root
    cdef const double* inverse_root
    cdef const double* shear
    cdef const double* prior_information
    cdef const double* random_information

    cdef double log_likelihood
    cdef bint is_summed  # it is known to be `likelihood.total` of this state, to the last bit

    # Work out anew all that moves keep up by differences. Rounding then cannot build up, and
    # the chain goes on exactly as one restored from a snapshot would.
    cdef void refresh(self) noexcept nogil


cdef inline double log_prior_beta(State state, const double* beta) noexcept nogil:
    cdef double from_mean, total = 0
    cdef int c
    for c in range(state.p):
        from_mean = beta[c] - state.beta_means[c]
        total += -0.5 * state.beta_precisions[c] * from_mean * from_mean
    return total
