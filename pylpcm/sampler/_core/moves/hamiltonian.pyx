"""Hamiltonian Monte Carlo (Neal 2011) on the positions, clusters and effects at once."""

from libc.math cimport exp, isfinite, pow

from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.moves.flow cimport Flow, drift, kick
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State

cdef double TARGET = 0.7


cdef class Hamiltonian(Move):
    """Its scales are the flow's information, and then the size of a step."""

    cdef Flow flow
    cdef double duration  # a trajectory's mean, in standard deviations of a typical coordinate
    cdef double most_steps  # on average
    cdef int lenient_sweeps

    def __init__(self, State state, scales, double duration, int most_steps, int lenient_sweeps):
        super().__init__(state, scales)
        self.flow, self.duration = Flow(state), duration
        self.most_steps, self.lenient_sweeps = most_steps, lenient_sweeps

    cdef void step(self) noexcept nogil:
        cdef int at_step = self.n_scales - 1
        cdef double size = self.scales[at_step] * (0.6 + 0.6 * uniform(self.rng))
        cdef double mean_steps = min(self.duration / self.scales[at_step], self.most_steps)
        cdef int steps = 1 + <int>(mean_steps * (0.5 + uniform(self.rng)))
        self.flow.enter(self.scales)
        self.flow.draw_velocity()
        self.flow.follow()
        cdef double before = self.state.log_likelihood + self.flow.log_prior() - self.flow.kinetic()

        leapfrog(self.flow, size, steps)
        cdef double log_likelihood = self.flow.log_likelihood()
        cdef double after = log_likelihood + self.flow.log_prior() - self.flow.kinetic()
        cdef double log_ratio = (after - before) / slack(self)
        if decide(self, log_ratio):
            self.flow.leave(log_likelihood)
            if self.gain > 0:
                learn_information(self, self.flow)
        adapt(self, at_step, exp(min(log_ratio, 0.0)) if isfinite(after) else 0, TARGET)


cdef inline double slack(Hamiltonian move) noexcept nogil:
    """Far from the posterior every actor's error has the same sign, which would allow only tiny
    steps. So early in burn-in the error is divided by this, which falls to 1."""
    if move.gain == 0 or move.tuned >= move.lenient_sweeps:
        return 1
    return pow(1 + move.state.n / 50.0, min(2 - 2.0 * move.tuned / move.lenient_sweeps, 1.0))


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
