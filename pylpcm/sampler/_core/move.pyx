"""The base of all moves."""

from pylpcm.sampler._core.memory cimport to_array

import numpy as np


cdef class Move(Owner):
    def __init__(self, State state, scales=()):
        self.state, self.rng = state, &state.rng
        self.rate = 1
        self.set_scales(scales)

    def set_scales(self, scales):
        self.scales = <double*>self.copy_of(scales, np.float64)
        self.n_scales = len(scales)

    def get_scales(self):
        return to_array(self.scales, self.n_scales, np.float64)

    cdef void step(self) noexcept nogil:
        pass
