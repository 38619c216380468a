"""Hamiltonian Monte Carlo for many actors, whose errors in the energy all add up.

It takes the three-stage integrator of Blanes, Casas and Sanz-Serna (2014), which errs less than
leapfrog for the same number of gradients.
"""

from libc.math cimport exp, isfinite, pow, sqrt

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, kick, kick_and_drift, minus_energy
from pylpcm.sampler._core.likelihoods.steered cimport Steered
from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State

cdef double OUTER_KICK = 0.11888010966548, OUTER_DRIFT = 0.29619504261126
cdef double MOST_STAGES = 100, TARGET = 0.8


cdef class ThreeStageHMC(Move):
    """In burn-in it tunes the step size, which is the time of one stage, but not the mass matrix.

    `duration` is a trajectory's mean, in standard deviations of a typical actor. For the first
    `lenient_sweeps` of burn-in it forgives large errors in the energy.
    """

    cdef HamiltonianSystem system
    cdef Steered steered  # None if the gradient is the likelihood's own
    cdef double duration, lenient_sweeps

    def __init__(self, Chain chain, double duration, double lenient_sweeps):
        super().__init__(chain)
        self.system = HamiltonianSystem(chain)
        self.duration, self.lenient_sweeps = duration, lenient_sweeps
        self.steered = self.state.likelihood if isinstance(self.state.likelihood, Steered) else None

    cdef void step(self) noexcept nogil:
        cdef double* step_size = self.system.step_size
        cdef double size = 3 * step_size[0] * (0.8 + 0.3 * uniform(self.rng))
        cdef double mean_stages = min(self.duration / step_size[0], MOST_STAGES)
        cdef int steps = 1 + <int>(mean_stages / 3 * (0.5 + uniform(self.rng)))
        # A step errs most where it crosses the kink in a distance, and any gradient is valid.
        self.state.likelihood.rounding = step_size[0] / 2
        start_trajectory(self.system, self.state)
        cdef double before = minus_energy(self.system, self.state.log_likelihood)

        integrate(self.system, size, steps)
        cdef double log_likelihood = self.system.log_likelihood()
        cdef double change = minus_energy(self.system, log_likelihood) - before
        cdef double error = change, divisor = error_divisor(self)
        cdef const double* effects = self.system.transform.effects
        if self.gain > 0 and self.steered is not None:
            # No shorter step would cure the guide's part of the error, so tuning leaves it out.
            error += self.steered.guide.total(self.system.Z, effects) - log_likelihood
            error -= self.steered.guide.total(self.state.Z, self.state.effects)
            error += self.state.log_likelihood
        if decide(self, change / divisor):
            self.system.store_state(log_likelihood)
            self.state.kinetic_energy = actors_kinetic_energy(self.system)
        adapt(self, step_size, exp(min(error / divisor, 0.0)) if isfinite(error) else 0, TARGET)


cdef void start_trajectory(HamiltonianSystem system, State state) noexcept nogil:
    """Draw the momenta, and scale the actors' to the kinetic energy that the chain keeps."""
    cdef int at
    system.load_state()
    reduce_shared_masses(system, state)
    system.draw_momentum()
    cdef double factor = sqrt(state.kinetic_energy / actors_kinetic_energy(system))
    for at in range(system.at_means):
        system.velocity[at] *= factor
    system.update()


cdef void reduce_shared_masses(HamiltonianSystem system, State state) noexcept nogil:
    """Give small masses to the few coordinates that many actors share.

    They can oscillate fast at little cost in error. Then they do not hold back the slow changes,
    such as that of the intercept with the layout's scale.
    """
    cdef double* inverse_mass = system.inverse_mass
    cdef int at, g, size, d = state.d
    for g in range(state.prior.clusters.count):
        size = state.prior.sizes[g]
        inverse_mass[system.at_precisions + g] *= mass_divisor(size)
        for at in range(system.at_means + g * d, system.at_means + (g + 1) * d):
            # Hardly anything holds a lone cluster's mean, which would race over a mesh's ripples.
            inverse_mass[at] = min(inverse_mass[at] * mass_divisor(size), 10.0 / (size + 1))
    for at in range(system.at_effects, system.at_effects + state.p):
        inverse_mass[at] *= mass_divisor(state.n // 5)
    for at in range(system.size - state.n_random, system.size):
        inverse_mass[at] *= mass_divisor(state.n // 5)


cdef inline double mass_divisor(int actors) noexcept nogil:
    """Steps shrink as the fourth root of the actors, so frequencies can grow as that."""
    return min(max(sqrt(actors / 8.0), 1.0), 30.0)


cdef double actors_kinetic_energy(HamiltonianSystem system) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(system.at_means):
        total += system.velocity[at] * system.velocity[at]
    return total / 2


cdef void integrate(HamiltonianSystem system, double size, int steps) noexcept nogil:
    cdef int step
    for step in range(steps):
        stage(system, size * OUTER_KICK * (2 if step else 1), size * OUTER_DRIFT)
        stage(system, size * (0.5 - OUTER_KICK), size * (1 - 2 * OUTER_DRIFT))
        stage(system, size * (0.5 - OUTER_KICK), size * OUTER_DRIFT)
    kick(system, size * OUTER_KICK)


cdef inline void stage(HamiltonianSystem system, double kick_by, double drift_by) noexcept nogil:
    kick_and_drift(system, kick_by, drift_by)
    system.update()


cdef inline double error_divisor(ThreeStageHMC move) noexcept nogil:
    """Return what the error in the energy is divided by. It falls to 1 early in burn-in.

    Far from the posterior every actor's error has the same sign, which would allow only tiny steps.
    """
    if move.gain == 0 or move.tuned >= move.lenient_sweeps:
        return 1
    return pow(1 + move.state.n / 50.0, min(2 - 2.0 * move.tuned / move.lenient_sweeps, 1.0))
