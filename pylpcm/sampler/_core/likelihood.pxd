from pylpcm.sampler._core.kernels cimport Kernel, Rows
from pylpcm.sampler._core.memory cimport Owner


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


cdef class Likelihood(Owner):
    # The probability of the ties. It sees positions and effects, and no prior. This class is the
    # paper's model, whose one effect is the intercept; `General` is every other.
    # Positions have one padded array for each coordinate, `stride` apart.
    cdef readonly int n, d, n_effects
    cdef size_t stride
    cdef int stopped  # set from another thread: a long sum gives up, and returns NaN

    cdef object dyads
    cdef Layer layers[2]
    cdef int n_layers, first_mode
    cdef public int first_row, last_row  # sums take the pairs j < i of these rows i only
    cdef double multiplicity
    cdef float rounding  # that the slopes may use
    cdef bint resident  # the window holds every row
    cdef const Kernel* kernel
    cdef const Kernel* precise_kernel
    cdef float* row_slopes

    cdef double total(self, const float* Z, const double* effects) noexcept nogil

    # The change in the total if actor i moves between two points.
    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil

    # A rough gradient of the total, in the positions and in the effects, laid out like them.
    cdef void slopes(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil

    # So many of a layer's rows, from actor i on. Several may hold their pairs j < i only.
    cdef Rows window(self, int layer, int i, int count, const float* Z) noexcept nogil

    # Copies of positions, from and to an (n, d) array.
    cdef float* padded(self, Z) except NULL
    cdef object unpadded(self, const float* Z)
