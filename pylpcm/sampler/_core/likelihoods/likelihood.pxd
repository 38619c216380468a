from pylpcm.sampler._core.memory cimport Owner


cdef class Likelihood(Owner):
    # The abstract log-likelihood of the ties. It sees positions and effects, and no prior.
    # Positions have one padded array for each coordinate, `stride` apart.
    cdef readonly int n, d, n_effects
    cdef size_t stride
    cdef int stopped  # set from another thread: a long sum then gives up, and returns NaN
    cdef double lattice  # if not 0, only shifts of the layout by multiples of it change nothing
    cdef public float rounding  # the gradient may take any shorter distance as this

    # Return the log-likelihood.
    cdef double total(self, const float* Z, const double* effects) noexcept nogil

    # Return the sum of squared residuals. Only the normal family needs it.
    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil

    # Return the change in the log-likelihood if actor i moves between two points.
    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil

    # Set the gradient in the positions and in the effects, each laid out like them. It may be
    # rough, because it only shapes proposals.
    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil

    # Copy positions from an (n, d) array, and to one.
    cdef float* padded(self, Z) except NULL
    cdef object unpadded(self, const float* Z)
