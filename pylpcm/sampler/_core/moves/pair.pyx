"""The base of the moves on two components."""

from pylpcm.sampler._core.chain cimport Chain


cdef class PairMove(Move):
    def __init__(self, Chain chain):
        super().__init__(chain)
        self.mixture = <Collapsed?>self.state.prior
        self.members = <int*>self.zeros(self.state.n + 1, sizeof(int))
        self.sides = <int*>self.zeros(self.state.n, sizeof(int))
