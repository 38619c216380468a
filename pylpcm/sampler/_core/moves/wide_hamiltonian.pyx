"""Hamiltonian Monte Carlo for many actors, whose errors in the energy all add up."""

from libc.math cimport exp, isfinite, pow, sqrt

from pylpcm.sampler._core.move cimport Move, adapt, decide
from pylpcm.sampler._core.moves.flow cimport Flow, kick, kick_and_drift
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State
from pylpcm.sampler._core.steered cimport Steered

# The three-stage integrator of Blanes, Casas and Sanz-Serna (2014).
cdef double OUTER_KICK = 0.11888010966548, OUTER_DRIFT = 0.29619504261126
cdef double MOST_STAGES = 100, TARGET = 0.8


cdef class WideHamiltonian(Move):
    """Its scales are the flow's information, which it does not tune, and the time of one stage."""

    cdef Flow flow
    cdef Steered steered  # None if the slopes are the likelihood's own
    cdef Move heat  # holds the actors' kinetic energy between trajectories
    cdef double duration  # a trajectory's mean, in standard deviations of a typical actor
    cdef int lenient_sweeps

    def __init__(self, State state, scales, Move heat, double duration, int lenient_sweeps):
        super().__init__(state, scales)
        self.flow, self.heat, self.duration = Flow(state), heat, duration
        self.lenient_sweeps = lenient_sweeps
        self.steered = state.likelihood if isinstance(state.likelihood, Steered) else None

    cdef void step(self) noexcept nogil:
        cdef int at_step = self.n_scales - 1
        cdef double size = 3 * self.scales[at_step] * (0.8 + 0.3 * uniform(self.rng))
        cdef double mean_stages = min(self.duration / self.scales[at_step], MOST_STAGES)
        cdef int steps = 1 + <int>(mean_stages / 3 * (0.5 + uniform(self.rng)))
        # A step errs most where it crosses the kink in a distance, and any force is valid.
        self.state.likelihood.rounding = self.scales[at_step] / 2
        set_out(self, self.flow)
        cdef double before = self.state.log_likelihood + self.flow.log_prior() - self.flow.kinetic()

        integrate(self.flow, size, steps)
        cdef double log_likelihood = self.flow.log_likelihood()
        cdef double change = log_likelihood + self.flow.log_prior() - self.flow.kinetic() - before
        cdef double error = change
        if self.gain > 0 and self.steered is not None:
            # No shorter step would cure the guide's part of the error, so tuning leaves it out.
            error += self.steered.guide.total(self.flow.Z, self.flow.chart.effects) - log_likelihood
            error -= self.steered.guide.total(self.state.Z, self.state.effects)
            error += self.state.log_likelihood
        if decide(self, change / slack(self)):
            self.flow.leave(log_likelihood)
            self.state.is_summed = True
            self.heat.scales[0] = actors_heat(self.flow)
        adapt(self, at_step, exp(min(error / slack(self), 0.0)) if isfinite(error) else 0, TARGET)


cdef void set_out(WideHamiltonian move, Flow flow) noexcept nogil:
    cdef int at
    flow.enter(move.scales)
    lighten(flow, move.state)
    flow.draw_velocity()
    cdef double factor = sqrt(move.heat.scales[0] / actors_heat(flow))
    for at in range(flow.at_means):
        flow.velocity[at] *= factor
    flow.follow()


cdef void lighten(Flow flow, State state) noexcept nogil:
    """What many actors share is few coordinates, which can swing fast at little cost in error.
    Then they do not hold back the slow changes, such as the intercept's with the layout's scale."""
    cdef double* inverse_mass = flow.inverse_mass
    cdef int at, g, size, d = state.d
    for g in range(state.prior.clusters.count):
        size = state.prior.sizes[g]
        inverse_mass[flow.at_precisions + g] *= lightness(size)
        for at in range(flow.at_means + g * d, flow.at_means + (g + 1) * d):
            # Hardly anything holds a lone cluster's mean, which would race over a mesh's ripples.
            inverse_mass[at] = min(inverse_mass[at] * lightness(size), 10.0 / (size + 1))
    for at in range(flow.at_chart, flow.at_chart + state.p):
        inverse_mass[at] *= lightness(state.n // 5)
    for at in range(flow.size - state.n_random, flow.size):
        inverse_mass[at] *= lightness(state.n // 5)


cdef inline double lightness(int actors) noexcept nogil:
    """Steps shrink as the fourth root of the actors, so frequencies can grow as that."""
    return min(max(sqrt(actors / 8.0), 1.0), 30.0)


cdef double actors_heat(Flow flow) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(flow.at_means):
        total += flow.velocity[at] * flow.velocity[at]
    return total / 2


cdef void integrate(Flow flow, double size, int steps) noexcept nogil:
    cdef int step
    for step in range(steps):
        stage(flow, size * OUTER_KICK * (2 if step else 1), size * OUTER_DRIFT)
        stage(flow, size * (0.5 - OUTER_KICK), size * (1 - 2 * OUTER_DRIFT))
        stage(flow, size * (0.5 - OUTER_KICK), size * OUTER_DRIFT)
    kick(flow, size * OUTER_KICK)


cdef inline void stage(Flow flow, double kick_time, double drift_time) noexcept nogil:
    kick_and_drift(flow, kick_time, drift_time)
    flow.follow()


cdef inline double slack(WideHamiltonian move) noexcept nogil:
    """Far from the posterior every actor's error has the same sign, which would allow only tiny
    steps. So early in burn-in the error is divided by this, which falls to 1."""
    if move.gain == 0 or move.tuned >= move.lenient_sweeps:
        return 1
    return pow(1 + move.state.n / 50.0, min(2 - 2.0 * move.tuned / move.lenient_sweeps, 1.0))
