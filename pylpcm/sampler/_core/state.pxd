from pylpcm.sampler._core.likelihood cimport Likelihood
from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.prior cimport PositionPrior
from pylpcm.sampler._core.rng cimport Rng


cdef class State(Owner):
    # Where one chain stands.
    cdef Likelihood likelihood
    cdef PositionPrior prior
    cdef Rng rng

    cdef int n, d
    cdef size_t stride
    cdef float* Z  # coordinate k of actor i is Z[k * stride + i]
    cdef double beta, beta_mean, beta_precision
    cdef bint has_intercept  # without one, beta stays 0
    cdef double log_likelihood

    # Work out anew all that moves keep up by differences. Rounding then cannot build up, and
    # the chain goes on exactly as one restored from a snapshot would.
    cdef void refresh(self) noexcept nogil


cdef inline double log_prior_beta(State state, double beta) noexcept nogil:
    return -0.5 * state.beta_precision * (beta - state.beta_mean) * (beta - state.beta_mean)
