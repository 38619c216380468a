from pylpcm.sampler._core.likelihood cimport Likelihood


cdef class Steered(Likelihood):
    cdef readonly Likelihood exact, guide
