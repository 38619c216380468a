from pylpcm.sampler._core.kernels cimport Kernel, Terms
from pylpcm.sampler._core.likelihoods.rows cimport RowLikelihood


cdef class General(RowLikelihood):
    # `dyads.terms` describes the model. With two ends, the second `terms` are the first transposed.
    cdef Terms terms[2]
    cdef Kernel sums  # its general functions are those that suit the link and the responses
    cdef int p, n_random, n_linear, n_ends
    cdef int at_dispersion, at_size, at_gap, at_mutual  # places among the effects, or -1
    cdef double constant, count, spare_squares, mutual_pairs
    cdef float* expected_pairs

    # All that depends on one actor alone is added up for each end, and so is its gradient.
    cdef const double* by_actor[2]  # n values for each covariate
    cdef const double* offsets[2]
    cdef const int* roles  # whether each random effect counts at each end
    cdef float* actor_effects[2]
    cdef float* actor_gradient[2]
    cdef double* totals

    cdef const int* dyadic_columns  # -1 for an offset
    cdef float* dyadic_coefficients
    cdef float* dyadic_gradient
    cdef double* combined  # the effects that the above stand for
    cdef double shift  # added to every predictor: minus the log of the negative binomial's size

    cdef int n_loops
    cdef const double* loop_design  # p values for each actor
    cdef const double* loop_offsets
    cdef const double* loop_values  # NaN if unobserved
    cdef const double* loop_trials


# Set what the kernels read, unless it stands for these effects already.
cdef void combine_effects(General self, const double* effects) noexcept nogil

# Set the kernels' sums to 0.
cdef void clear_sums(General self) noexcept nogil

# Apply the transpose of `combine_effects` to the kernels' sums, for the gradient in the effects.
cdef void set_effect_gradient(General self, double scale, double* in_effects) noexcept nogil

# Return the predictor of actor i's self-pair at a point whose coordinates are `step` apart.
cdef double loop_predictor(
    General self, const double* effects, int i, const float* point, size_t step
) noexcept nogil

# Add to both gradients what follows from the derivative in that predictor.
cdef void add_loop_gradient(
    General self, const float* Z, int i, double score, float* gradient, double* in_effects
) noexcept nogil
