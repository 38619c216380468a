from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood


cdef enum:  # the two sides
    LOWER, UPPER


cdef class Blended(Likelihood):
    cdef Likelihood lower, upper
    cdef public double share  # of the upper side, from 0 to 1
    cdef const double* shift
    cdef double* effects  # as one side sees them
    cdef float* score  # one side's gradient
    cdef double* effect_score

    # Return one side's own log-likelihood, whatever its share.
    cdef double total_of(self, int side, const float* Z, const double* effects) noexcept nogil
