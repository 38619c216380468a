"""Hamiltonian Monte Carlo (Neal 2011) on the positions, clusters and intercept at once."""

from libc.math cimport exp, isfinite, sqrt

from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.moves.flow cimport Flow
from pylpcm.sampler._core.rng cimport normal, uniform
from pylpcm.sampler._core.state cimport State

# A trajectory's mean length, in standard deviations of a typical coordinate.
cdef double DURATION = 5
cdef double MOST_STEPS = 100
cdef double TARGET = 0.7


cdef class Hamiltonian(Move):
    """Its scales are the flow's information, and then the size of a step."""

    cdef Flow flow
    cdef double* velocity

    def __init__(self, State state, scales):
        super().__init__(state, scales)
        self.flow = Flow(state)
        cdef size_t room = (state.n + state.prior.G_max + 1) * (state.d + 1)
        self.velocity = <double*>self.zeros(room, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int at, at_step = self.state.n + 1
        cdef double size = self.scales[at_step] * (0.6 + 0.6 * uniform(self.rng))
        cdef double mean_steps = min(DURATION / self.scales[at_step], MOST_STEPS)
        cdef int steps = 1 + <int>(mean_steps * (0.5 + uniform(self.rng)))
        self.flow.information = self.scales
        self.flow.enter()
        self.flow.follow()
        for at in range(self.flow.size):
            self.velocity[at] = sqrt(self.flow.inverse_mass[at]) * normal(self.rng)
        cdef double before = self.state.log_likelihood + self.flow.log_prior() - kinetic(self)

        leapfrog(self.flow, self.velocity, size, steps)
        cdef double beta = self.flow.point[self.flow.at_beta]
        cdef double log_likelihood = self.state.likelihood.total(self.flow.Z, beta)
        cdef double log_ratio = log_likelihood + self.flow.log_prior() - kinetic(self) - before
        if decide(self, log_ratio):
            self.flow.leave(log_likelihood)
            if self.gain > 0:
                learn_information(self, self.flow)
        adapt(self, at_step, exp(min(log_ratio, 0.0)) if isfinite(log_ratio) else 0, TARGET)


cdef void leapfrog(Flow flow, double* velocity, double size, int steps) noexcept nogil:
    cdef double kick = size / 2
    cdef int at, _step
    for _step in range(steps):
        for at in range(flow.size):
            velocity[at] += kick * flow.inverse_mass[at] * flow.force[at]
            flow.point[at] += size * velocity[at]
        flow.follow()
        kick = size
    for at in range(flow.size):
        velocity[at] += size / 2 * flow.inverse_mass[at] * flow.force[at]


cdef double kinetic(Hamiltonian move) noexcept nogil:
    cdef double energy = 0
    cdef int at
    for at in range(move.flow.size):
        if move.flow.inverse_mass[at] > 0:
            energy += move.velocity[at] * move.velocity[at] / move.flow.inverse_mass[at]
    return energy / 2


cdef void learn_information(Hamiltonian move, Flow flow) noexcept nogil:
    """A running mean of squared slopes of the log-likelihood, which estimates its curvature."""
    cdef double square, weight = move.gain / 4
    cdef int i, k, n = move.state.n, d = move.state.d
    for i in range(n):
        square = 0
        for k in range(d):
            square += flow.slopes[k * move.state.stride + i] ** 2
        move.scales[i] += weight * (square / d - move.scales[i])
    move.scales[n] += weight * (flow.beta_slope ** 2 - move.scales[n])
