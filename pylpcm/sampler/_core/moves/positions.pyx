"""A random walk on each actor's position in turn (Ryan, Wyse and Friel 2017)."""

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, adapt, random_walk_target
from pylpcm.sampler._core.rng cimport exponential, normal
from pylpcm.sampler._core.state cimport State


cdef class PositionWalk(Move):
    """It tunes one step size for all actors, or one `per_actor`, unless the size is `fixed`."""

    cdef bint per_actor
    cdef double* step_sizes
    cdef float* old
    cdef float* new

    def __init__(self, Chain chain, double step_size, bint fixed, bint per_actor):
        super().__init__(chain)
        self.fixed, self.per_actor = fixed, per_actor
        count = self.state.n if per_actor else 1
        self.step_sizes = chain.tunable("position_steps", [step_size] * count)
        self.old = <float*>self.zeros(self.state.d, sizeof(float))
        self.new = <float*>self.zeros(self.state.d, sizeof(float))

    cdef void step(self) noexcept nogil:
        cdef double* sizes = self.step_sizes
        cdef int i, moved = 0
        for i in range(self.state.n):
            if self.state.likelihood.stopped:
                return
            if self.per_actor:
                adapt(self, sizes + i, walk(self, self.state, i, sizes[i]), random_walk_target())
            else:
                moved += walk(self, self.state, i, sizes[0])
        self.state.prior.finish_moves()
        if not self.per_actor:
            adapt(self, sizes, <double>moved / self.state.n, random_walk_target())


cdef inline bint walk(PositionWalk move, State state, int i, double scale) noexcept nogil:
    cdef int k
    for k in range(state.d):
        move.old[k] = state.Z[k * state.stride + i]
        move.new[k] = move.old[k] + scale * normal(move.rng)
    cdef double least = -exponential(move.rng)
    cdef double change = state.likelihood.change(state.Z, state.effects, i, move.old, move.new)
    move.tried += 1
    if not state.prior.try_move(i, move.old, move.new, least - change):
        return False
    move.accepted += 1
    for k in range(state.d):
        state.Z[k * state.stride + i] = move.new[k]
    state.log_likelihood += change
    state.is_summed = False
    return True
