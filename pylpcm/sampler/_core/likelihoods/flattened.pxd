from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood


cdef class Flattened(Likelihood):
    cdef readonly Likelihood whole
    cdef public float factor
    cdef int kept
    cdef float* positions
    cdef float* ends  # of one actor's move

    # Return the positions as `whole` sees them. The next call overwrites them.
    cdef const float* seen(self, const float* Z) noexcept nogil
