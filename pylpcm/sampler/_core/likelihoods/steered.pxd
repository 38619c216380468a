from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood


cdef class Steered(Likelihood):
    cdef readonly Likelihood exact, guide
