"""The coordinates, masses and gradient of the coefficients and the random effects."""

from libc.math cimport exp, log, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.state cimport log_prior_beta

# Each actor adds from 0, if its ties say little, to 1/2 to the curvature in log tau.
cdef double TAU_MASS = 0.3


cdef class EffectTransform(Owner):
    def __init__(self, Chain chain, double rough_information):
        cdef State state = chain.state
        basis = chain.basis
        self.information = chain.tunable("coefficient_information", [rough_information] * state.p)
        self.centre, self.shear = self.doubles(basis.centre), self.doubles(basis.shear)
        self.root, self.inverse_root = self.doubles(basis.root), self.doubles(basis.inverse_root)
        self.prior_information = self.doubles(basis.prior_information)
        self.random_information = self.doubles(basis.random_information)
        self.state, self.size = state, state.p + state.n_random * (state.n + 1)
        self.effects = <double*>self.zeros(state.n_effects + 1, sizeof(double))
        self.score = <double*>self.zeros(state.n_effects + 1, sizeof(double))
        self.scales = <double*>self.zeros(state.n_random * state.n, sizeof(double))
        self.coefficient_score = <double*>self.zeros(state.p, sizeof(double))

    cdef void load_state(self, double* inverse_mass) noexcept nogil:
        cdef int at, effect, n = self.state.n, p = self.state.p
        cdef int at_tau = p + self.state.n_random * n
        memcpy(self.effects, self.state.effects, self.state.n_effects * sizeof(double))
        for at in range(p):
            inverse_mass[at] = 1 / (self.information[at] + self.prior_information[at])
        for at in range(p, at_tau):
            inverse_mass[at] = 1
        for effect in range(self.state.n_random):
            inverse_mass[at_tau + effect] = 1 / (TAU_MASS * n + self.state.random_shapes[effect])

    cdef void locate(self, double* point, const double* effects) noexcept nogil:
        cdef int at, b, c, effect, n = self.state.n, p = self.state.p
        cdef int at_tau = p + self.state.n_random * n
        cdef double tau
        for b in range(p):
            point[b] = 0
            for c in range(b, p):
                point[b] += self.inverse_root[b * p + c] * (effects[c] - self.centre[c])
        for effect in range(self.state.n_random):
            tau = 1 / effects[at_tau + effect]
            point[at_tau + effect] = log(tau)
            for at in range(effect * n, (effect + 1) * n):
                point[p + at] = sqrt(tau + self.random_information[at]) * (
                    effects[p + at] + dot(self.shear + at * p, point, p)
                )

    cdef void set_parameters(self, const double* point) noexcept nogil:
        cdef int at, c, effect, n = self.state.n, p = self.state.p
        cdef int at_tau = p + self.state.n_random * n
        cdef double tau
        for c in range(p):
            self.effects[c] = self.centre[c] + dot(self.root + c * p + c, point + c, p - c)
        for effect in range(self.state.n_random):
            tau = exp(point[at_tau + effect])
            self.effects[at_tau + effect] = 1 / tau
            for at in range(effect * n, (effect + 1) * n):
                self.scales[at] = 1 / sqrt(tau + self.random_information[at])
            for at in range(effect * n, (effect + 1) * n):
                self.effects[p + at] = (
                    self.scales[at] * point[p + at] - dot(self.shear + at * p, point, p)
                )

    cdef void apply_chain_rule(self, const double* point, double* gradient) noexcept nogil:
        cdef int b, c, effect, p = self.state.p
        cdef double of_prior
        for b in range(p):
            self.coefficient_score[b] = gradient[b] = 0
        for c in range(p):
            of_prior = self.state.beta_precisions[c] * (self.effects[c] - self.state.beta_means[c])
            for b in range(c, p):
                self.coefficient_score[b] += self.root[c * p + b] * self.score[c]
                gradient[b] -= self.root[c * p + b] * of_prior
        for effect in range(self.state.n_random):
            add_random_effect(self, self.state, effect, point, gradient)
        for b in range(p):
            gradient[b] += self.coefficient_score[b]

    cdef double log_prior(self) noexcept nogil:
        cdef int at, effect, n = self.state.n, p = self.state.p
        cdef double tau, total = log_prior_beta(self.state, self.effects)
        for effect in range(self.state.n_random):
            tau = 1 / self.effects[p + self.state.n_random * n + effect]
            total += (self.state.random_shapes[effect] + n / 2.0) * log(tau)
            total -= self.state.random_rates[effect] * tau
            for at in range(effect * n, (effect + 1) * n):
                total += log(self.scales[at]) - tau * self.effects[p + at] ** 2 / 2
        return total


cdef inline double dot(const double* x, const double* y, int count) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(count):
        total += x[at] * y[at]
    return total


cdef inline void add_random_effect(
    EffectTransform transform, State state, int effect, const double* point, double* gradient
) noexcept nogil:
    cdef int at, b, n = state.n, p = state.p, at_tau = p + state.n_random * n + effect
    cdef double in_value, scale, value, tau = 1 / transform.effects[at_tau], squares = 0
    for at in range(effect * n, (effect + 1) * n):
        value, scale = transform.effects[p + at], transform.scales[at]
        in_value = transform.score[p + at] - tau * value
        gradient[p + at] = scale * in_value
        squares += value * value + scale * scale * (1 + gradient[p + at] * point[p + at])
        for b in range(p):
            transform.coefficient_score[b] -= transform.shear[at * p + b] * in_value
    gradient[at_tau] = (
        state.random_shapes[effect] + n / 2.0 - tau * (state.random_rates[effect] + squares / 2)
    )
