from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood
from pylpcm.sampler._core.likelihoods.listed cimport ListedSum


cdef class Composite(Likelihood):
    cdef readonly Likelihood dense
    cdef ListedSum values, unseen  # either may be None
    cdef int at_size  # of a size that multiplies the dense sum, or -1
    cdef bint is_plain  # the dense sum reads only an intercept
    cdef double intercept
