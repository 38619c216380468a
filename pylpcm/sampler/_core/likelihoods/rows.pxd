from pylpcm.sampler._core.kernels cimport Kernel, Rows
from pylpcm.sampler._core.likelihoods.likelihood cimport Likelihood


cdef struct Layer:
    # One response for each pair of actors: sparse rows, and a window of them spread out densely.
    const long long* starts
    const long long* diagonals
    const int* partners
    const float* responses
    bint has_gaps  # some responses are unobserved
    float* tie
    float* offset
    int* shown  # whose row is in each place of the window
    long long* shown_until  # the entry before which that row stops


cdef class RowLikelihood(Likelihood):
    # The base of the likelihoods that sum over every dyad, a few dense rows at a time.
    cdef object dyads
    cdef Layer layers[2]
    cdef int n_layers, first_mode
    cdef public int first_row, last_row  # sums take the pairs j < i of these rows i only
    cdef double multiplicity
    cdef bint resident  # the window holds every row
    cdef const Kernel* kernel
    cdef const Kernel* precise_kernel
    cdef float* row_gradient

    # Put actor i's row in that place of the window: all of it, or its pairs j < i.
    cdef void show_row(self, Layer* layer, int i, int place, bint whole) noexcept nogil


cdef inline Rows window(
    RowLikelihood self, int index, int i, int count, const float* Z, double beta
) noexcept nogil:
    """Return `count` rows of a layer, from actor i on. Several may hold their pairs j < i only."""
    cdef Layer* layer = &self.layers[index]
    cdef size_t at = i * self.stride if self.resident else 0
    cdef int place
    for place in range(0 if self.resident else count):
        self.show_row(layer, i + place, place, count == 1)
    return Rows(
        Z, layer.tie + at, layer.offset + at, self.stride, self.n, self.d, beta, self.rounding
    )
