"""The log-likelihood of any family, space, covariates and random effects."""

from libc.math cimport INFINITY, M_PI, NAN, log
from libc.string cimport memcmp, memcpy, memset

from pylpcm.sampler._core.kernels cimport (BETWEEN, BILINEAR, LARGEST_MUTUAL, MUTUAL, PADDING,
                                           ROW_BLOCK, Dyadic, GradientSums, Rows, Terms,
                                           dyad_cost, dyad_score)
from pylpcm.sampler._core.likelihoods.rows cimport RowLikelihood, window
from pylpcm.sampler._core.memory cimport address

import numpy as np

cdef enum:  # the two ends of a dyad
    SENDER, RECEIVER


cdef class General(RowLikelihood):
    def __init__(self, dyads, int d, str kernel, bint resident=False):
        RowLikelihood.__init__(self, dyads, d, kernel, resident)
        terms, n_dyadic = dyads.terms, len(dyads.terms.dyadic_columns)
        # The first mode's rows hold no dyad j < i.
        self.first_row = self.first_mode // ROW_BLOCK * ROW_BLOCK
        self.p, self.n_random = terms.by_actor.shape[1], len(terms.roles)
        self.n_linear, self.n_ends = self.p + self.n_random * self.n, len(terms.by_actor)
        self.n_effects, self.shift = terms.n_effects, NAN
        self.at_dispersion, self.at_size, self.at_gap, self.at_mutual = terms.places
        self.constant, self.count = terms.constant, terms.count
        self.spare_squares, self.mutual_pairs = terms.spare_squares, terms.mutual_pairs
        self.sums = self.kernel[0]
        if terms.link in (BETWEEN, MUTUAL):
            self.sums.general_row_change = self.kernel.paired_row_change
            self.sums.general_triangle = self.kernel.paired_triangle
            self.sums.general_gradient = self.kernel.paired_gradient
        elif terms.needs_double:
            self.sums.general_row_change = self.precise_kernel.general_row_change
            self.sums.general_triangle = self.precise_kernel.general_triangle
        self.expected_pairs = <float*>self.zeros(PADDING, sizeof(float))
        self.roles = <int*>self.copy_of(terms.roles, np.intc)
        self.totals = <double*>self.zeros(self.n, sizeof(double))
        self.dyadic_columns = <int*>self.copy_of(terms.dyadic_columns, np.intc)
        self.dyadic_coefficients = <float*>self.zeros(n_dyadic, sizeof(float))
        self.dyadic_gradient = <float*>self.zeros(n_dyadic * PADDING, sizeof(float))
        self.combined = <double*>self.zeros(self.n_linear, sizeof(double))
        for end in range(self.n_ends):
            self.by_actor[end] = <double*>address(terms.by_actor[end])
            self.offsets[end] = self.doubles(terms.offsets[end])
            self.actor_effects[end] = <float*>self.zeros(self.stride, sizeof(float))
            self.actor_gradient[end] = <float*>self.zeros(self.stride, sizeof(float))
        for layer in range(self.n_ends):
            self.terms[layer] = Terms(
                terms.link,
                terms.space if d else BILINEAR,
                self.first_mode or self.n,
                self.actor_effects[layer % self.n_ends],
                self.actor_effects[(1 - layer) % self.n_ends],
                compiled(self, terms.dyadic[layer]),
                self.dyadic_coefficients,
                n_dyadic,
                NULL,
                terms.same_trials,
                0,
                0,
                NULL,
            )
            if terms.trials:
                self.terms[layer].trials = <float*>address(terms.trials[layer])
        if self.n_ends > self.n_layers:
            self.terms[0].back = &self.terms[1]
        self.n_loops = len(terms.loop_values)
        self.loop_design = self.doubles(terms.loop_design)
        self.loop_offsets = self.doubles(terms.loop_offsets)
        self.loop_values = self.doubles(terms.loop_values)
        self.loop_trials = self.doubles(terms.loop_trials)

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        cdef double variance = dispersion(self, effects)
        cdef double total = unscaled_total(self, Z, effects) / variance
        if self.last_row < self.n:  # what belongs to no row counts with the last
            return total
        if self.at_mutual >= 0:
            if not abs(effects[self.at_mutual]) <= LARGEST_MUTUAL:
                return -INFINITY
            total += self.mutual_pairs * effects[self.at_mutual]
        if self.at_dispersion < 0:
            return total + self.constant
        return total - self.count * log(2 * M_PI * variance) / 2

    cdef double squared_residuals(self, const float* Z, const double* effects) noexcept nogil:
        return -2 * unscaled_total(self, Z, effects)

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        cdef double change = 0
        cdef int layer
        cdef Rows rows
        combine_effects(self, effects)
        for layer in range(self.n_layers):
            rows = window(self, layer, i, 1, Z, 0)
            change += self.sums.general_row_change(&rows, &self.terms[layer], i, old, new)
        change *= self.multiplicity
        if self.n_loops and self.terms[0].space == BILINEAR:
            change += loop_cost(self, effects, i, old, 1) - loop_cost(self, effects, i, new, 1)
        return change / dispersion(self, effects)

    cdef void set_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef int layer, i = self.first_row, step = self.n - i if self.resident else ROW_BLOCK
        cdef size_t at, size = self.d * self.stride
        cdef float scale = self.multiplicity / dispersion(self, effects)
        cdef Rows rows
        cdef GradientSums sums
        sums.columns, sums.ends = gradient, self.row_gradient
        sums.dyadic, sums.mutual = self.dyadic_gradient, self.expected_pairs
        combine_effects(self, effects)
        clear_sums(self)
        memset(gradient, 0, size * sizeof(float))
        memset(self.row_gradient, 0, size * sizeof(float))
        while i < self.last_row and not self.stopped:
            for layer in range(self.n_layers):
                rows = window(self, layer, i, step, Z, 0)
                sums.own = self.actor_gradient[layer % self.n_ends]
                sums.others = self.actor_gradient[(1 - layer) % self.n_ends]
                self.sums.general_gradient(&rows, &self.terms[layer], i, i + step, &sums)
            i += step
        for at in range(size):
            gradient[at] = scale * (gradient[at] + self.row_gradient[at])
        set_effect_gradient(self, scale, in_effects)
        if self.at_mutual >= 0:
            in_effects[self.at_mutual] = self.mutual_pairs * (self.last_row == self.n)
            for i in range(PADDING):
                in_effects[self.at_mutual] -= scale * self.expected_pairs[i]
        for i in range(self.n_loops if self.last_row == self.n else 0):
            add_loop_gradient(self, Z, i, loop_score(self, Z, effects, i), gradient, in_effects)


cdef const Dyadic* compiled(General self, covariates) except NULL:
    cdef Dyadic* dyadic = <Dyadic*>self.zeros(len(covariates), sizeof(Dyadic))
    for c, x in enumerate(covariates):
        dyadic[c] = Dyadic(x.rule, <float*>address(x.values), <int*>address(x.rows))
    return dyadic


cdef double unscaled_total(General self, const float* Z, const double* effects) noexcept nogil:
    """Return the log-likelihood for a dispersion of 1, without its constant."""
    cdef int layer, i = self.first_row, step = self.n - i if self.resident else ROW_BLOCK
    cdef double total = 0
    cdef Rows rows
    combine_effects(self, effects)
    while i < self.last_row:
        if self.stopped:
            return NAN
        for layer in range(self.n_layers):
            rows = window(self, layer, i, step, Z, 0)
            total += self.sums.general_triangle(
                &rows, &self.terms[layer], i, min(i + step, self.n)
            )
        i += step
    total *= self.multiplicity
    if self.last_row == self.n:
        total -= self.spare_squares / 2
        for i in range(self.n_loops):
            total -= loop_cost(self, effects, i, Z + i, self.stride)
    return total


cdef inline double dispersion(General self, const double* effects) noexcept nogil:
    return effects[self.at_dispersion] if self.at_dispersion >= 0 else 1


cdef void combine_effects(General self, const double* effects) noexcept nogil:
    cdef int c, end, i, n = self.n
    cdef double* totals = self.totals
    cdef const double* values
    cdef double shift = -log(effects[self.at_size]) if self.at_size >= 0 else 0
    for end in range(self.n_ends if self.at_gap >= 0 else 0):
        self.terms[end].gap = -effects[self.at_gap]
    if self.at_mutual >= 0:
        self.terms[0].mutual = min(max(effects[self.at_mutual], -LARGEST_MUTUAL), LARGEST_MUTUAL)
    if shift == self.shift and memcmp(effects, self.combined, self.n_linear * sizeof(double)) == 0:
        return
    self.shift = shift
    memcpy(self.combined, effects, self.n_linear * sizeof(double))
    for c in range(self.terms[0].n_dyadic):
        i = self.dyadic_columns[c]
        self.dyadic_coefficients[c] = effects[i] if i >= 0 else 1
    for end in range(self.n_ends):
        for i in range(n):
            totals[i] = self.offsets[end][i] + shift / 2
        for c in range(self.p):
            values = self.by_actor[end] + c * n
            for i in range(n):
                totals[i] += effects[c] * values[i]
        for c in range(self.n_random):
            values = effects + self.p + c * n
            if self.roles[2 * c + end]:
                for i in range(n):
                    totals[i] += values[i]
        for i in range(n):
            self.actor_effects[end][i] = totals[i]


cdef void clear_sums(General self) noexcept nogil:
    cdef int end
    memset(self.expected_pairs, 0, PADDING * sizeof(float))
    memset(self.dyadic_gradient, 0, self.terms[0].n_dyadic * PADDING * sizeof(float))
    for end in range(self.n_ends):
        memset(self.actor_gradient[end], 0, self.stride * sizeof(float))


cdef void set_effect_gradient(General self, double scale, double* in_effects) noexcept nogil:
    cdef int c, end, i, n = self.n
    cdef const float* sums
    cdef double total
    memset(in_effects, 0, self.n_linear * sizeof(double))
    for c in range(self.terms[0].n_dyadic):
        total = 0
        for i in range(PADDING):
            total += self.dyadic_gradient[c * PADDING + i]
        if self.dyadic_columns[c] >= 0:
            in_effects[self.dyadic_columns[c]] = scale * total
    for end in range(self.n_ends):
        sums = self.actor_gradient[end]
        for c in range(self.p):
            total = 0
            for i in range(n):
                total += self.by_actor[end][c * n + i] * sums[i]
            in_effects[c] += scale * total
        for c in range(self.n_random):
            if self.roles[2 * c + end]:
                for i in range(n):
                    in_effects[self.p + c * n + i] += scale * sums[i]


cdef inline int ends_of(General self, int effect) noexcept nogil:
    return self.roles[2 * effect + SENDER] + self.roles[2 * effect + RECEIVER]


cdef double loop_predictor(
    General self, const double* effects, int i, const float* point, size_t step
) noexcept nogil:
    cdef double eta = self.loop_offsets[i] + self.shift
    cdef int c
    for c in range(self.p):
        eta += effects[c] * self.loop_design[i * self.p + c]
    for c in range(self.n_random):
        eta += ends_of(self, c) * effects[self.p + c * self.n + i]
    if self.terms[0].space == BILINEAR:
        for c in range(self.d):
            eta += <double>point[c * step] * point[c * step]
    return eta


cdef double loop_cost(
    General self, const double* effects, int i, const float* point, size_t step
) noexcept nogil:
    cdef double y = self.loop_values[i], eta = loop_predictor(self, effects, i, point, step)
    return dyad_cost(&self.terms[0], y, self.loop_trials[i], eta) if y == y else 0


cdef double loop_score(General self, const float* Z, const double* effects, int i) noexcept nogil:
    cdef double y = self.loop_values[i], eta = loop_predictor(self, effects, i, Z + i, self.stride)
    cdef double score = dyad_score(&self.terms[0], y, self.loop_trials[i], eta)
    return score / dispersion(self, effects) if y == y else 0


cdef void add_loop_gradient(
    General self, const float* Z, int i, double score, float* gradient, double* in_effects
) noexcept nogil:
    cdef int c
    for c in range(self.p):
        in_effects[c] += score * self.loop_design[i * self.p + c]
    for c in range(self.n_random):
        in_effects[self.p + c * self.n + i] += score * ends_of(self, c)
    if self.terms[0].space == BILINEAR:
        for c in range(self.d):
            gradient[c * self.stride + i] += 2 * score * Z[c * self.stride + i]
