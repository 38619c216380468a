"""Coordinates, masses and forces for the coefficients and the random effects."""

from libc.math cimport exp, log, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.state cimport log_prior_beta

# Each actor adds from 0, if its ties say little, to 1/2 to the curvature in log tau.
cdef double TAU_MASS = 0.3


cdef class Chart(Owner):
    def __init__(self, State state):
        self.state, self.size = state, state.p + state.n_random * (state.n + 1)
        self.effects = <double*>self.zeros(state.n_effects + 1, sizeof(double))
        self.slopes = <double*>self.zeros(state.n_effects + 1, sizeof(double))
        self.spreads = <double*>self.zeros(state.n_random * state.n, sizeof(double))
        self.pulls = <double*>self.zeros(state.p, sizeof(double))

    cdef void enter(
        self, double* point, double* inverse_mass, const double* information
    ) noexcept nogil:
        cdef int at, b, c, effect, n = self.state.n, p = self.state.p
        cdef int at_tau = p + self.state.n_random * n
        cdef double tau
        memcpy(self.effects, self.state.effects, self.state.n_effects * sizeof(double))
        for b in range(p):
            point[b] = 0
            for c in range(b, p):
                point[b] += self.state.inverse_root[b * p + c] * (
                    self.effects[c] - self.state.centre[c]
                )
            inverse_mass[b] = 1 / (information[b] + self.state.prior_information[b])
        for effect in range(self.state.n_random):
            tau = 1 / self.effects[at_tau + effect]
            point[at_tau + effect] = log(tau)
            inverse_mass[at_tau + effect] = 1 / (TAU_MASS * n + self.state.random_shapes[effect])
            for at in range(effect * n, (effect + 1) * n):
                inverse_mass[p + at] = 1
                point[p + at] = sqrt(tau + self.state.random_information[at]) * (
                    self.effects[p + at] + dot(self.state.shear + at * p, point, p)
                )

    cdef void place(self, const double* point) noexcept nogil:
        cdef int at, c, effect, n = self.state.n, p = self.state.p
        cdef int at_tau = p + self.state.n_random * n
        cdef double tau
        for c in range(p):
            self.effects[c] = self.state.centre[c] + dot(
                self.state.root + c * p + c, point + c, p - c
            )
        for effect in range(self.state.n_random):
            tau = exp(point[at_tau + effect])
            self.effects[at_tau + effect] = 1 / tau
            for at in range(effect * n, (effect + 1) * n):
                self.spreads[at] = 1 / sqrt(tau + self.state.random_information[at])
            for at in range(effect * n, (effect + 1) * n):
                self.effects[p + at] = (
                    self.spreads[at] * point[p + at] - dot(self.state.shear + at * p, point, p)
                )

    cdef void push(self, const double* point, double* force) noexcept nogil:
        cdef int b, c, effect, p = self.state.p
        cdef double restoring
        for b in range(p):
            self.pulls[b] = force[b] = 0
        for c in range(p):
            restoring = self.state.beta_precisions[c] * (self.effects[c] - self.state.beta_means[c])
            for b in range(c, p):
                self.pulls[b] += self.state.root[c * p + b] * self.slopes[c]
                force[b] -= self.state.root[c * p + b] * restoring
        for effect in range(self.state.n_random):
            push_random(self, self.state, effect, point, force)
        for b in range(p):
            force[b] += self.pulls[b]

    cdef double log_prior(self) noexcept nogil:
        cdef int at, effect, n = self.state.n, p = self.state.p
        cdef double tau, total = log_prior_beta(self.state, self.effects)
        for effect in range(self.state.n_random):
            tau = 1 / self.effects[p + self.state.n_random * n + effect]
            total += (self.state.random_shapes[effect] + n / 2.0) * log(tau)
            total -= self.state.random_rates[effect] * tau
            for at in range(effect * n, (effect + 1) * n):
                total += log(self.spreads[at]) - tau * self.effects[p + at] ** 2 / 2
        return total


cdef inline double dot(const double* x, const double* y, int count) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(count):
        total += x[at] * y[at]
    return total


cdef inline void push_random(
    Chart chart, State state, int effect, const double* point, double* force
) noexcept nogil:
    cdef int at, b, n = state.n, p = state.p, at_tau = p + state.n_random * n + effect
    cdef double slope, spread, value, tau = 1 / chart.effects[at_tau], loosening = 0
    for at in range(effect * n, (effect + 1) * n):
        value, spread = chart.effects[p + at], chart.spreads[at]
        slope = chart.slopes[p + at] - tau * value
        force[p + at] = spread * slope
        loosening += value * value + spread * spread * (1 + force[p + at] * point[p + at])
        for b in range(p):
            chart.pulls[b] -= state.shear[at * p + b] * slope
    force[at_tau] = (
        state.random_shapes[effect] + n / 2.0 - tau * (state.random_rates[effect] + loosening / 2)
    )
