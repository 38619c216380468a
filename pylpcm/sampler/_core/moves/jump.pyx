"""Carry an actor to the like place in another cluster.

Between tight clusters an actor can neither walk nor change its label alone.
"""

from libc.math cimport log

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.moves.like_place cimport carry, change_if_carried
from pylpcm.sampler._core.priors.collapsed cimport Collapsed
from pylpcm.sampler._core.rng cimport below_except
from pylpcm.sampler._core.state cimport State


cdef class Jump(Move):
    cdef Collapsed mixture
    cdef float* old
    cdef float* new

    def __init__(self, Chain chain):
        super().__init__(chain)
        self.mixture = <Collapsed?>self.state.prior
        self.old = <float*>self.zeros(self.state.d, sizeof(float))
        self.new = <float*>self.zeros(self.state.d, sizeof(float))

    cdef void step(self) noexcept nogil:
        cdef int i
        if self.mixture.G < 2:
            return
        self.mixture.draw_clusters(self.rng)
        for i in range(self.state.n):
            if not self.state.likelihood.stopped:
                jump(self, self.state, self.mixture, i)
        self.mixture.adopt_changes()


cdef inline void jump(Jump move, State state, Collapsed mixture, int i) noexcept nogil:
    cdef int g = mixture.labels[i], h = below_except(move.rng, mixture.G, g)
    cdef double change = change_if_carried(state, i, h, move.old, move.new)
    cdef double odds = (mixture.sizes[h] + mixture.alpha) / (mixture.sizes[g] - 1 + mixture.alpha)
    if decide(move, change + log(odds)):
        carry(state, i, h, move.new, change)
