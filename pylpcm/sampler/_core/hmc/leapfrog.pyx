"""Hamiltonian Monte Carlo (Neal 2011) on the positions, clusters and effects at once."""

from libc.math cimport exp, isfinite

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, drift, kick, minus_energy
from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.rng cimport uniform

cdef double MOST_STEPS = 100, TARGET = 0.7


cdef class LeapfrogHMC(Move):
    """In burn-in it tunes the step size and the mass matrix.

    A trajectory's mean duration is a quarter turn in the coefficients' slowest direction, kept
    between `shortest` and `longest`. Its unit is the standard deviation of a typical coordinate.
    """

    cdef HamiltonianSystem system
    cdef double duration

    def __init__(self, Chain chain, double shortest, double longest):
        super().__init__(chain)
        self.system = HamiltonianSystem(chain)
        self.duration = min(max(2.5 * chain.basis.spread, shortest), longest)

    cdef void step(self) noexcept nogil:
        cdef double* step_size = self.system.step_size
        cdef double size = step_size[0] * (0.6 + 0.6 * uniform(self.rng))
        cdef double mean_steps = min(self.duration / step_size[0], MOST_STEPS)
        cdef int steps = 1 + <int>(mean_steps * (0.5 + uniform(self.rng)))
        self.system.load_state()
        self.system.draw_momentum()
        self.system.update()
        cdef double before = minus_energy(self.system, self.state.log_likelihood)

        leapfrog(self.system, size, steps)
        cdef double log_likelihood = self.system.log_likelihood()
        cdef double after = minus_energy(self.system, log_likelihood)
        if decide(self, after - before):
            self.system.store_state(log_likelihood)
            if self.gain > 0:
                learn_information(self.system, self.gain / 4)
        adapt(self, step_size, exp(min(after - before, 0.0)) if isfinite(after) else 0, TARGET)


cdef void leapfrog(HamiltonianSystem system, double size, int steps) noexcept nogil:
    cdef int step
    for step in range(steps):
        kick(system, size if step else size / 2)
        drift(system, size)
        system.update()
    kick(system, size / 2)


cdef void learn_information(HamiltonianSystem system, double weight) noexcept nogil:
    """Update a running mean of the squared score, which estimates the Fisher information."""
    cdef double* information = system.information
    cdef double square
    cdef int i, k, d = system.state.d
    for i in range(system.placed):
        square = 0
        for k in range(d):
            square += system.score[k * system.state.stride + i] ** 2
        information[i] += weight * (square / d - information[i])
    information = system.transform.information
    for k in range(system.state.p):
        information[k] += weight * (system.transform.coefficient_score[k] ** 2 - information[k])
