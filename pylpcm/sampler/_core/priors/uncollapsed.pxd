from pylpcm.sampler._core.priors.prior cimport PositionPrior


cdef class Uncollapsed(PositionPrior):
    # latentnet's mixture, whose parameters are sampled. With G = 0 it has one component, fixed
    # at the origin. The three arrays are parts of `hyper`, in this order.
    cdef int n_components
    cdef double* variances
    cdef double* means  # d in a row
    cdef double* weights
    cdef double concentration  # of the weights' Dirichlet prior
