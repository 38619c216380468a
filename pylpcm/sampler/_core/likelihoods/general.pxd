from pylpcm.sampler._core.kernels cimport Kernel, Terms
from pylpcm.sampler._core.likelihoods.rows cimport RowLikelihood


cdef class General(RowLikelihood):
    # `dyads.terms` describes the model. With two layers, the second is the first transposed.
    cdef Terms terms[2]
    cdef const Kernel* summing_kernel
    cdef int p, n_random, n_linear, n_ends, at_dispersion
    cdef double constant, count, spare_squares

    # All that depends on one actor alone is added up for each end, and so is its gradient.
    cdef const double* by_actor[2]  # n values for each covariate
    cdef const int* roles  # whether each random effect counts at each end
    cdef float* actor_effects[2]
    cdef float* actor_gradient[2]
    cdef double* totals

    cdef const int* table_columns
    cdef float* table_coefficients
    cdef float* table_gradient
    cdef double* combined  # the effects that the above stand for

    cdef int n_loops
    cdef const double* loop_design  # p values for each actor
    cdef const double* loop_values  # NaN if unobserved
    cdef const double* loop_trials


# Set what the kernels read, unless it stands for these effects already.
cdef void combine_effects(General self, const double* effects) noexcept nogil

# Apply the transpose of `combine_effects` to the kernels' sums, for the gradient in the effects.
cdef void set_effect_gradient(General self, double scale, double* in_effects) noexcept nogil
