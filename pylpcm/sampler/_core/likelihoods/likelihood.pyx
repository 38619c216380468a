"""The interface of every likelihood."""

from libc.math cimport NAN

from pylpcm.sampler._core.kernels cimport PADDING
from pylpcm.sampler._core.memory cimport to_array

import numpy as np


cdef class Likelihood(Owner):
    """A subclass supplies `total`, `change` and `set_gradient`, which likelihood.pxd describes."""

    def __init__(self, int n, int d, int n_effects):
        self.n, self.d, self.n_effects = n, d, n_effects
        self.stride = (n + PADDING - 1) // PADDING * PADDING

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        return NAN

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        return NAN

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        return NAN

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        pass

    cdef float* padded(self, Z) except NULL:
        coordinates = np.zeros((self.d, self.stride), np.float32)
        coordinates[:, :self.n] = np.transpose(Z)
        return <float*>self.copy_of(coordinates, np.float32)

    cdef object unpadded(self, const float* Z):
        coordinates = to_array(Z, self.d * self.stride, np.float32).reshape(self.d, self.stride)
        return coordinates[:, :self.n].T.copy()

    def stop(self):
        self.stopped = True

    def log_likelihood(self, Z, effects):
        return self.total(self.padded(Z), checked(self, effects))

    def log_likelihood_change(self, Z, effects, int i, new):
        cdef float* old_point = <float*>self.copy_of(Z[i], np.float32)
        cdef float* new_point = <float*>self.copy_of(new, np.float32)
        return self.change(self.padded(Z), checked(self, effects), i, old_point, new_point)

    def gradient(self, Z, effects):
        """Return the gradient in the positions, (n, d), and that in the effects."""
        cdef float* gradient = self.padded(Z)
        cdef double* in_effects = <double*>self.zeros(self.n_effects, sizeof(double))
        self.set_gradient(self.padded(Z), checked(self, effects), gradient, in_effects)
        return self.unpadded(gradient), to_array(in_effects, self.n_effects, np.float64)


cdef double* checked(Likelihood self, effects) except NULL:
    return self.doubles(np.broadcast_to(effects, self.n_effects))
