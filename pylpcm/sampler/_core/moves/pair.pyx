"""The base of the moves on two components."""

from pylpcm.sampler._core.state cimport State


cdef class PairMove(Move):
    def __init__(self, State state, scales=()):
        super().__init__(state, scales)
        self.mixture = <Collapsed?>state.prior
        self.members = <int*>self.zeros(state.n + 1, sizeof(int))
        self.sides = <int*>self.zeros(state.n, sizeof(int))
