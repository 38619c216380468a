"""The log-likelihood of the paper's model: binary ties, distances and an intercept."""

from libc.math cimport NAN
from libc.string cimport memset

from pylpcm.sampler._core.kernels cimport ROW_BLOCK, Kernel, Rows
from pylpcm.sampler._core.likelihoods.rows cimport RowLikelihood, window

# Above this intercept, a distance in single precision is too coarse.
cdef double LARGEST_SINGLE_BETA = 16


cdef class Bernoulli(RowLikelihood):
    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef int index, i = self.first_row, step = self.n if self.resident else ROW_BLOCK
        cdef double total = 0, beta = effects[0]
        cdef Rows rows
        while i < self.last_row:
            if self.stopped:
                return NAN
            for index in range(self.n_layers):
                rows = window(self, index, i, step, Z, beta)
                total += kernel_for(self, beta).triangle(&rows, i, min(i + step, self.n))
            i += step
        return self.multiplicity * total

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        cdef double change = 0, beta = effects[0]
        cdef int index
        cdef Rows rows
        for index in range(self.n_layers):
            rows = window(self, index, i, 1, Z, beta)
            change += kernel_for(self, beta).row_change(&rows, old, new)
        return self.multiplicity * change

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef int index, i = self.first_row, step = self.n if self.resident else ROW_BLOCK
        cdef size_t at, size = self.d * self.stride
        cdef float multiplicity = self.multiplicity
        cdef double in_beta = 0, beta = effects[0]
        cdef Rows rows
        memset(gradient, 0, size * sizeof(float))
        memset(self.row_gradient, 0, size * sizeof(float))
        while i < self.last_row and not self.stopped:
            for index in range(self.n_layers):
                rows = window(self, index, i, step, Z, beta)
                in_beta += self.kernel.gradient(&rows, i, i + step, gradient, self.row_gradient)
            i += step
        for at in range(size):
            gradient[at] = multiplicity * (gradient[at] + self.row_gradient[at])
        in_effects[0] = multiplicity * in_beta


cdef inline const Kernel* kernel_for(Bernoulli self, double beta) noexcept nogil:
    return self.precise_kernel if beta > LARGEST_SINGLE_BETA else self.kernel
