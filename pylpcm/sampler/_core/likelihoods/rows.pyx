"""Spreads a sparse network's rows into a dense window, for the kernels to sum."""

from libc.math cimport isnan

from pylpcm.sampler._core.kernels cimport EXCLUDED, ROW_BLOCK, kernel_named
from pylpcm.sampler._core.memory cimport address

import numpy as np


cdef class RowLikelihood(Likelihood):
    """With `resident`, all rows are spread out once. Otherwise four are, when they are needed."""

    def __init__(self, dyads, int d, str kernel, bint resident=False):
        cdef Layer* layer
        cdef int i, rows
        Likelihood.__init__(self, dyads.n, d, 1)
        self.dyads, self.resident = dyads, resident
        self.n_layers, self.multiplicity = len(dyads.layers), dyads.multiplicity
        self.first_mode, self.last_row = dyads.first_mode, self.n
        self.kernel, self.precise_kernel = kernel_named(kernel), kernel_named("double")
        self.row_gradient = <float*>self.zeros(d * self.stride, sizeof(float))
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

    cdef void show_row(self, Layer* layer, int i, int place, bint whole) noexcept nogil:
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


cdef void blank_row(RowLikelihood self, float* offset, int i) noexcept nogil:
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
