from pylpcm.sampler._core.kernels cimport Kernel, Terms
from pylpcm.sampler._core.likelihood cimport Likelihood


cdef class General(Likelihood):
    # `dyads.terms` describes the model. With two layers, the second is the first transposed.
    cdef Terms terms[2]
    cdef const Kernel* summing_kernel
    cdef int p, n_random, n_linear, n_ends, at_dispersion
    cdef double constant, count, spare_squares

    # All that depends on one actor alone is added up for each end, and its slopes likewise.
    cdef const double* by_actor[2]  # n values for each covariate
    cdef const int* roles  # whether each random effect counts at each end
    cdef float* actor_effects[2]
    cdef float* actor_slopes[2]
    cdef double* totals

    cdef const int* table_columns
    cdef float* table_coefficients
    cdef float* table_slopes
    cdef double* taken  # the effects that the above stand for

    cdef int n_loops
    cdef const double* loop_design  # p values for each actor
    cdef const double* loop_values  # NaN if unobserved
    cdef const double* loop_trials


# Set what the kernels read, unless it stands for these effects already.
cdef void take(General self, const double* effects) noexcept nogil

# The transpose of `take`, from the kernels' sums to the slopes of the effects.
cdef void gather(General self, double scale, double* in_effects) noexcept nogil
