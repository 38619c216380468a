"""A random walk on each actor's position in turn (Ryan, Wyse and Friel 2017)."""

from pylpcm.sampler._core.move cimport Move, adapt, random_walk_target
from pylpcm.sampler._core.rng cimport exponential, normal
from pylpcm.sampler._core.state cimport State


cdef class PositionWalk(Move):
    """Takes one scale for all actors, or one for each."""

    cdef float* old
    cdef float* new

    def __init__(self, State state, scales):
        super().__init__(state, scales)
        self.old = <float*>self.zeros(state.d, sizeof(float))
        self.new = <float*>self.zeros(state.d, sizeof(float))

    cdef void step(self) noexcept nogil:
        cdef int i, moved = 0
        for i in range(self.state.n):
            if self.state.likelihood.stopped:
                return
            if self.n_scales == 1:
                moved += walk(self, self.state, i, self.scales[0])
            else:
                adapt(self, i, walk(self, self.state, i, self.scales[i]), random_walk_target())
        self.state.prior.settle()
        if self.n_scales == 1:
            adapt(self, 0, <double>moved / self.state.n, random_walk_target())


cdef inline bint walk(PositionWalk move, State state, int i, double scale) noexcept nogil:
    cdef int k
    for k in range(state.d):
        move.old[k] = state.Z[k * state.stride + i]
        move.new[k] = move.old[k] + scale * normal(move.rng)
    cdef double least = -exponential(move.rng)
    cdef double change = state.likelihood.change(state.Z, state.effects, i, move.old, move.new)
    move.tried += 1
    if not state.prior.admit(i, move.old, move.new, least - change):
        return False
    move.accepted += 1
    for k in range(state.d):
        state.Z[k * state.stride + i] = move.new[k]
    state.log_likelihood += change
    state.is_summed = False
    return True
