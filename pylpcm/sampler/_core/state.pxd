from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood
from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.priors.prior cimport PositionPrior


cdef class State(Owner):
    # One chain's parameters, with the likelihood and the priors that judge them.
    cdef readonly Likelihood likelihood
    cdef PositionPrior prior  # holds the labels, G and its own variables

    cdef int n, d
    cdef size_t stride
    cdef float* Z  # coordinate k of actor i is Z[k * stride + i]
    cdef bint can_shift  # the likelihood stays as it is if all actors move alike
    cdef double kinetic_energy  # an auxiliary variable: see hmc/kinetic_energy.pyx

    # p coefficients, n of each random effect, each one's variance, and the family's parameters.
    # There is always room for a first, which stays 0 in the paper's model without an intercept.
    cdef double* effects
    cdef int p, n_random, n_effects
    cdef const double* beta_means
    cdef const double* beta_precisions
    cdef const double* random_shapes  # of the Gamma prior on each random effect's precision
    cdef const double* random_rates

    # A move that changes Z or the effects sets `log_likelihood`. If it does so by a difference,
    # it clears `is_summed`, which says that the value is `likelihood.total` to the last bit.
    cdef double log_likelihood
    cdef bint is_summed

    # Work out anew all that moves update by differences. Rounding then cannot build up, and
    # the chain goes on exactly as one that was saved and restored would.
    cdef void refresh(self) noexcept nogil


cdef inline double log_prior_beta(State state, const double* beta) noexcept nogil:
    cdef double from_mean, total = 0
    cdef int c
    for c in range(state.p):
        from_mean = beta[c] - state.beta_means[c]
        total += -0.5 * state.beta_precisions[c] * from_mean * from_mean
    return total
