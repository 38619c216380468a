"""Hamiltonian Monte Carlo (Neal 2011) on the positions, clusters and effects at once."""

from libc.math cimport exp, isfinite

from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.moves.flow cimport Flow, drift, kick
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State

cdef double MOST_STEPS = 100
cdef double TARGET = 0.7


cdef class Hamiltonian(Move):
    """Its scales are the flow's information, and then the size of a step."""

    cdef Flow flow
    cdef double duration  # a trajectory's mean, in standard deviations of a typical coordinate

    def __init__(self, State state, scales, double duration):
        super().__init__(state, scales)
        self.flow, self.duration = Flow(state), duration

    cdef void step(self) noexcept nogil:
        cdef int at_step = self.n_scales - 1
        cdef double size = self.scales[at_step] * (0.6 + 0.6 * uniform(self.rng))
        cdef double mean_steps = min(self.duration / self.scales[at_step], MOST_STEPS)
        cdef int steps = 1 + <int>(mean_steps * (0.5 + uniform(self.rng)))
        self.flow.enter(self.scales)
        self.flow.draw_velocity()
        self.flow.follow()
        cdef double before = self.state.log_likelihood + self.flow.log_prior() - self.flow.kinetic()

        leapfrog(self.flow, size, steps)
        cdef double log_likelihood = self.flow.log_likelihood()
        cdef double after = log_likelihood + self.flow.log_prior() - self.flow.kinetic()
        if decide(self, after - before):
            self.flow.leave(log_likelihood)
            if self.gain > 0:
                learn_information(self, self.flow)
        adapt(self, at_step, exp(min(after - before, 0.0)) if isfinite(after) else 0, TARGET)


cdef void leapfrog(Flow flow, double size, int steps) noexcept nogil:
    cdef int step
    for step in range(steps):
        kick(flow, size if step else size / 2)
        drift(flow, size)
        flow.follow()
    kick(flow, size / 2)


cdef void learn_information(Hamiltonian move, Flow flow) noexcept nogil:
    """A running mean of squared slopes of the log-likelihood, which estimates its curvature."""
    cdef double square, weight = move.gain / 4
    cdef int i, k, n = move.state.n, d = move.state.d
    for i in range(flow.placed):
        square = 0
        for k in range(d):
            square += flow.slopes[k * move.state.stride + i] ** 2
        move.scales[i] += weight * (square / d - move.scales[i])
    for k in range(move.state.p):
        move.scales[n + k] += weight * (flow.chart.pulls[k] ** 2 - move.scales[n + k])
