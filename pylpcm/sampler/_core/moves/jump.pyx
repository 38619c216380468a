"""Carry an actor to the like place in another cluster.

Between tight clusters an actor can neither walk nor change its label alone.
"""

from libc.math cimport log, sqrt

from pylpcm.sampler._core.collapsed cimport Collapsed
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.prior cimport Clusters
from pylpcm.sampler._core.rng cimport below_except
from pylpcm.sampler._core.state cimport State


cdef class Jump(Move):
    cdef Collapsed mixture
    cdef float* old
    cdef float* new

    def __init__(self, State state):
        super().__init__(state)
        self.mixture = <Collapsed?>state.prior
        self.old = <float*>self.zeros(state.d, sizeof(float))
        self.new = <float*>self.zeros(state.d, sizeof(float))

    cdef void step(self) noexcept nogil:
        cdef int i
        if self.mixture.G < 2:
            return
        self.mixture.expose(self.rng)
        for i in range(self.state.n):
            if not self.state.likelihood.stopped:
                jump(self, self.state, self.mixture, i)
        self.mixture.take_back()


cdef inline void jump(Jump move, State state, Collapsed mixture, int i) noexcept nogil:
    cdef const Clusters* clusters = &mixture.clusters
    cdef int k, d = state.d, g = mixture.labels[i], h = below_except(move.rng, mixture.G, g)
    cdef double stretch = sqrt(clusters.precisions[g] / clusters.precisions[h])
    cdef const double* from_mean = clusters.means + g * d
    cdef const double* to_mean = clusters.means + h * d
    for k in range(d):
        move.old[k] = state.Z[k * state.stride + i]
        move.new[k] = to_mean[k] + stretch * (move.old[k] - from_mean[k])

    # The Jacobian cancels the ratio of the two normal densities.
    cdef double change = state.likelihood.change(state.Z, state.effects, i, move.old, move.new)
    cdef double odds = (mixture.sizes[h] + mixture.alpha) / (mixture.sizes[g] - 1 + mixture.alpha)
    if decide(move, change + log(odds)):
        for k in range(d):
            state.Z[k * state.stride + i] = move.new[k]
        mixture.labels[i] = h
        mixture.sizes[g] -= 1
        mixture.sizes[h] += 1
        state.log_likelihood += change
        state.is_summed = False
