"""Draws each actor's label from its conditional in the collapsed mixture."""

from libc.math cimport INFINITY, exp

from pylpcm.sampler._core.collapsed cimport Collapsed, count_in, score_with
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport categorical
from pylpcm.sampler._core.state cimport State


cdef class LabelGibbs(Move):
    cdef Collapsed mixture
    cdef double* changed  # each component's score, were the actor to join or leave it
    cdef double* weights

    def __init__(self, State state):
        super().__init__(state)
        self.mixture = <Collapsed?>state.prior
        self.changed = <double*>self.zeros(self.mixture.G_max, sizeof(double))
        self.weights = <double*>self.zeros(self.mixture.G_max, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int i
        if self.mixture.G > 1:
            for i in range(self.mixture.n):
                redraw(self, self.mixture, i)


cdef inline void redraw(LabelGibbs move, Collapsed mixture, int i) noexcept nogil:
    cdef int g, sign, old = mixture.labels[i]
    cdef double top = -INFINITY
    for g in range(mixture.G):
        sign = -1 if g == old else 1
        move.changed[g] = score_with(mixture, g, i, sign)
        move.weights[g] = sign * (move.changed[g] - mixture.scores[g])
        top = max(top, move.weights[g])
    for g in range(mixture.G):
        move.weights[g] = exp(move.weights[g] - top)

    cdef int new = categorical(move.rng, move.weights, mixture.G)
    if new != old:
        mixture.labels[i] = new
        count_in(mixture, old, i, -1)
        count_in(mixture, new, i, 1)
        mixture.scores[old], mixture.scores[new] = move.changed[old], move.changed[new]
