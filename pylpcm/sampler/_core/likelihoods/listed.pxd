from pylpcm.sampler._core.kernels cimport Law, Listed
from pylpcm.sampler._core.likelihoods.general cimport General


cdef class ListedSum(General):
    # What a list of dyads adds to the log-likelihood. It takes only the predictor from `General`.
    cdef object arrays
    cdef Listed listed  # each dyad once, with the self-pairs last
    cdef int n_pairs  # those that are not self-pairs
    cdef const float* values
    cdef const int* loop_places  # of each actor's self-pair in the list, or -1

    # The same dyads for each of their ends in turn, without self-pairs.
    cdef const long long* row_starts
    cdef Listed in_rows
    cdef const float* row_values

    cdef float* eta
    cdef float* factor
    cdef float* scores
    cdef double* in_effects

    cdef Law law
    cdef float* cuts
    cdef float* cut_odds
    cdef int n_parameters, n_levels, zero_level
    cdef const double* levels  # the distinct values, and how often each occurs
    cdef const double* frequencies
    cdef double own_constant, size, size_terms  # the last is what the size adds, apart from eta

    # Work out the listed dyads' predictors, for the next two to read.
    cdef void predict(self, const float* Z, const double* effects) noexcept nogil
    cdef double mean_predictor(self) noexcept nogil
    cdef double total_as_predicted(self, const double* effects) noexcept nogil

    cdef void add_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil
