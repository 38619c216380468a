"""The log-likelihood of a sparse network, through a window of dense rows."""

from libc.math cimport NAN, isnan
from libc.string cimport memset

from pylpcm.sampler._core.kernels cimport EXCLUDED, PADDING, ROW_BLOCK, kernel_named
from pylpcm.sampler._core.memory cimport address, to_array

import numpy as np

cdef enum:
    WINDOW_SIZE = 16384  # floats; a network that fits keeps all its rows spread out
    LARGEST_SINGLE_BETA = 16


cdef class Likelihood(Owner):
    def __init__(self, dyads, int d, str kernel):
        cdef Layer* layer
        cdef int i, rows
        self.dyads = dyads
        self.n, self.d, self.n_effects = dyads.n, d, 1
        self.stride = (self.n + PADDING - 1) // PADDING * PADDING
        self.n_layers, self.multiplicity = len(dyads.layers), dyads.multiplicity
        self.first_mode, self.last_row = dyads.first_mode, self.n
        self.kernel, self.precise_kernel = kernel_named(kernel), kernel_named("double")
        self.resident = self.n * self.stride <= WINDOW_SIZE
        self.row_slopes = <float*>self.zeros(d * self.stride, sizeof(float))
        rows = ((self.n + ROW_BLOCK - 1) // ROW_BLOCK if self.resident else 1) * ROW_BLOCK
        for index, sparse in enumerate(dyads.layers):
            layer = &self.layers[index]
            layer.starts = <long long*>address(sparse.starts)
            layer.diagonals = <long long*>address(sparse.diagonals)
            layer.partners = <int*>address(sparse.partners)
            layer.responses = <float*>address(sparse.responses)
            layer.has_gaps = np.isnan(sparse.responses).any()
            layer.tie = <float*>self.zeros(rows * self.stride, sizeof(float))
            layer.offset = <float*>self.zeros(rows * self.stride, sizeof(float))
            layer.shown = <int*>self.copy_of(np.arange(rows), np.intc)
            layer.shown_until = <long long*>self.zeros(rows, sizeof(long long))
            for i in range(rows):
                blank_row(self, layer.offset + i * self.stride, i)
                if i < self.n:
                    layer.shown_until[i] = layer.starts[i + 1]
                    spread_row(layer, i, layer.shown_until[i], i * self.stride)

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef int index, i = self.first_row, step = self.n if self.resident else ROW_BLOCK
        cdef double total = 0, beta = effects[0]
        cdef Rows rows
        while i < self.last_row:
            if self.stopped:
                return NAN
            for index in range(self.n_layers):
                rows = rows_from(self, &self.layers[index], i, step, Z, beta)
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
            rows = rows_from(self, &self.layers[index], i, 1, Z, beta)
            change += kernel_for(self, beta).row_change(&rows, old, new)
        return self.multiplicity * change

    cdef void slopes(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef int index, i = self.first_row, step = self.n if self.resident else ROW_BLOCK
        cdef size_t at, size = self.d * self.stride
        cdef float multiplicity = self.multiplicity
        cdef double in_beta = 0, beta = effects[0]
        cdef Rows rows
        memset(gradient, 0, size * sizeof(float))
        memset(self.row_slopes, 0, size * sizeof(float))
        while i < self.last_row and not self.stopped:
            for index in range(self.n_layers):
                rows = rows_from(self, &self.layers[index], i, step, Z, beta)
                in_beta += self.kernel.slopes(&rows, i, i + step, gradient, self.row_slopes)
            i += step
        for at in range(size):
            gradient[at] = multiplicity * (gradient[at] + self.row_slopes[at])
        in_effects[0] = multiplicity * in_beta

    cdef Rows window(self, int layer, int i, int count, const float* Z) noexcept nogil:
        return rows_from(self, &self.layers[layer], i, count, Z, 0)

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
        """In the positions and in the effects."""
        cdef float* gradient = self.padded(Z)
        cdef double* in_effects = <double*>self.zeros(self.n_effects, sizeof(double))
        self.slopes(self.padded(Z), checked(self, effects), gradient, in_effects)
        return self.unpadded(gradient), to_array(in_effects, self.n_effects, np.float64)


cdef double* checked(Likelihood self, effects) except NULL:
    return <double*>self.copy_of(np.broadcast_to(effects, self.n_effects), np.float64)


cdef inline const Kernel* kernel_for(Likelihood self, double beta) noexcept nogil:
    return self.precise_kernel if beta > LARGEST_SINGLE_BETA else self.kernel


cdef inline Rows rows_from(
    Likelihood self, Layer* layer, int i, int count, const float* Z, double beta
) noexcept nogil:
    """So many rows from actor i on, which the window is moved to if need be."""
    cdef size_t at = i * self.stride if self.resident else 0
    cdef int place
    if not self.resident:
        for place in range(count):
            show_row(self, layer, i + place, place, count == 1)
    return Rows(
        Z, layer.tie + at, layer.offset + at, self.stride, self.n, self.d, beta, self.rounding
    )


cdef void show_row(Likelihood self, Layer* layer, int i, int place, bint whole) noexcept nogil:
    cdef size_t at = place * self.stride
    cdef int shown = layer.shown[place]
    cdef long long until = 0
    if i < self.n:
        until = layer.starts[i + 1] if whole else layer.diagonals[i]
    if shown == i and layer.shown_until[place] >= until:
        return
    if shown < self.n:
        clear_row(layer, shown, layer.shown_until[place], at)
    if max(i, shown) >= self.n or (i < self.first_mode) != (shown < self.first_mode):
        blank_row(self, layer.offset + at, i)
    elif not self.first_mode:
        layer.offset[at + shown] = 0
    if i < self.n:
        spread_row(layer, i, until, at)
    layer.shown[place], layer.shown_until[place] = i, until


cdef void blank_row(Likelihood self, float* offset, int i) noexcept nogil:
    """Exclude the padding, and actor i's own mode in a bipartite network."""
    cdef int j
    cdef bint same_mode
    for j in range(<int>self.stride):
        same_mode = self.first_mode and (i < self.first_mode) == (j < self.first_mode)
        offset[j] = EXCLUDED if max(i, j) >= self.n or same_mode else 0


cdef inline void spread_row(Layer* layer, int i, long long until, size_t at) noexcept nogil:
    cdef float* tie = layer.tie + at
    cdef long long entry
    for entry in range(layer.starts[i], until):
        tie[layer.partners[entry]] = layer.responses[entry]
    if layer.has_gaps:
        for entry in range(layer.starts[i], until):
            if isnan(layer.responses[entry]):
                tie[layer.partners[entry]] = 0
                layer.offset[at + layer.partners[entry]] = EXCLUDED
    layer.offset[at + i] = EXCLUDED


cdef inline void clear_row(Layer* layer, int i, long long until, size_t at) noexcept nogil:
    cdef long long entry
    for entry in range(layer.starts[i], until):
        layer.tie[at + layer.partners[entry]] = 0
    if layer.has_gaps:
        for entry in range(layer.starts[i], until):
            layer.offset[at + layer.partners[entry]] = 0
