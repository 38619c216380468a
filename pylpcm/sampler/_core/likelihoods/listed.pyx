"""The part of a log-likelihood that concerns only a list of dyads, such as the ties' values."""

from libc.math cimport exp, expm1, lgamma, log

from pylpcm.sampler._core.kernels cimport (BILINEAR, COUNT, GRADE, LOG_NORMAL, PADDING,
                                           TRUNCATED_COUNT, UNSEEN, GradientSums, Rows)
from pylpcm.sampler._core.likelihoods.general cimport (General, add_loop_gradient, clear_sums,
                                                       combine_effects, loop_predictor,
                                                       set_effect_gradient)
from pylpcm.sampler._core.memory cimport address

cdef float BEYOND_ALL_GRADES = 1e30, WIDEST_CUT = 40


cdef class ListedSum(General):
    """`arrays` is a `ListedDyads`. simd/listed.h has each law's cost."""

    def __init__(self, dyads, arrays, int d, str kernel):
        General.__init__(self, dyads, d, kernel)
        self.arrays, self.n_pairs, is_level = arrays, arrays.n_pairs, dyads.terms.is_level
        self.listed = listed_of(arrays.ends, is_level)
        self.in_rows = listed_of(arrays.row_ends, is_level)
        self.values = <float*>self.copy_of(arrays.values, "float32")
        self.row_values = <float*>address(arrays.row_values)
        self.row_starts = <long long*>address(arrays.row_starts)
        self.loop_places = <int*>self.copy_of(arrays.loop_places, "intc")
        self.eta = <float*>self.zeros(len(arrays.values), sizeof(float))
        self.factor = <float*>self.zeros(len(arrays.values), sizeof(float))
        self.scores = <float*>self.zeros(len(arrays.values), sizeof(float))
        self.in_effects = <double*>self.zeros(self.n_effects, sizeof(double))

        self.n_parameters = self.n_effects - self.n_linear - self.n_random
        self.n_levels, self.zero_level = len(arrays.levels), arrays.zero_level
        self.levels = self.doubles(arrays.levels)
        self.frequencies = self.doubles(arrays.frequencies)
        self.own_constant = arrays.constant
        self.law.kind = arrays.law
        self.law.cuts = self.cuts = <float*>self.zeros(self.n_parameters + 3, sizeof(float))
        self.law.cut_odds = self.cut_odds = <float*>self.zeros(self.n_parameters + 3, sizeof(float))

    cdef double total(self, const float* Z, const double* effects) noexcept nogil:
        self.predict(Z, effects)
        return self.total_as_predicted(effects)

    cdef void predict(self, const float* Z, const double* effects) noexcept nogil:
        cdef Rows rows = rows_of(self, Z)
        cdef int at, i
        combine_effects(self, effects)
        self.kernel.listed_predictors(&rows, &self.terms[0], &self.listed, self.eta, self.factor)
        for at in range(self.n_pairs, self.listed.count):
            i = self.listed.senders[at]
            self.eta[at] = loop_predictor(self, effects, i, Z + i, self.stride)

    cdef double mean_predictor(self) noexcept nogil:
        cdef double total = 0
        cdef int at
        for at in range(self.listed.count):
            total += self.eta[at]
        return total / max(self.listed.count, 1)

    cdef double total_as_predicted(self, const double* effects) noexcept nogil:
        set_law(self, effects)
        cdef double cost = self.kernel.listed_cost(
            &self.law, self.values, self.eta, self.listed.count
        )
        return self.own_constant + parameter_terms(self, effects) - cost

    cdef double change(
        self, const float* Z, const double* effects, int i, const float* old, const float* new
    ) noexcept nogil:
        cdef Rows rows = rows_of(self, Z)
        cdef long long start = self.row_starts[i]
        cdef Listed row = Listed(
            self.in_rows.senders + start,
            self.in_rows.receivers + start,
            self.row_starts[i + 1] - start,
            self.in_rows.is_level,
        )
        combine_effects(self, effects)
        set_law(self, effects)
        self.kernel.listed_row_predictors(
            &rows, &self.terms[0], &row, i, old, new, self.eta, self.scores
        )
        cdef double change = cost_before_less_after(self, self.row_values + start, row.count)
        if self.terms[0].space == BILINEAR and self.loop_places[i] >= 0:
            self.eta[0] = loop_predictor(self, effects, i, old, 1)
            self.scores[0] = loop_predictor(self, effects, i, new, 1)
            change += cost_before_less_after(self, self.values + self.loop_places[i], 1)
        return change

    cdef void add_gradient(
        self, const float* Z, const double* effects, float* gradient, double* in_effects
    ) noexcept nogil:
        cdef Rows rows = rows_of(self, Z)
        cdef Listed pairs = self.listed
        cdef GradientSums sums
        cdef int at
        sums.columns, sums.dyadic = gradient, self.dyadic_gradient
        sums.own, sums.others = self.actor_gradient[0], self.actor_gradient[self.n_ends - 1]
        pairs.count = self.n_pairs
        self.predict(Z, effects)
        set_law(self, effects)
        clear_sums(self)
        self.kernel.listed_scores(&self.law, self.values, self.eta, self.listed.count, self.scores)
        self.kernel.listed_gradient(&rows, &self.terms[0], &pairs, self.scores, self.factor, &sums)
        set_effect_gradient(self, 1, self.in_effects)
        for at in range(self.n_linear):
            in_effects[at] += self.in_effects[at]
        for at in range(self.n_pairs, self.listed.count):
            add_loop_gradient(self, Z, pairs.senders[at], self.scores[at], gradient, in_effects)
        for at in range(self.n_pairs if self.law.kind == UNSEEN else 0):
            in_effects[self.at_mutual] += self.scores[at] * self.values[at]


cdef Listed listed_of(ends, bint is_level) except *:
    count = ends.shape[1] - PADDING
    return Listed(<int*>address(ends[0]), <int*>address(ends[1]), count, is_level)


cdef inline Rows rows_of(ListedSum self, const float* Z) noexcept nogil:
    return Rows(Z, NULL, NULL, self.stride, self.n, self.d, 0, self.rounding)


cdef inline double cost_before_less_after(
    ListedSum self, const float* values, int count
) noexcept nogil:
    return (
        self.kernel.listed_cost(&self.law, values, self.eta, count)
        - self.kernel.listed_cost(&self.law, values, self.scores, count)
    )


cdef inline const double* parameters(ListedSum self, const double* effects) noexcept nogil:
    """Return the family's own parameters, which come last among the effects."""
    return effects + self.n_effects - self.n_parameters


cdef inline double cut_below(ListedSum self, const double* effects, int level) noexcept nogil:
    """Return a grade's lower cut point. That of the first grade above 0 is 0, and no parameter."""
    if level == 0 or level == self.n_levels:
        return BEYOND_ALL_GRADES if level else -BEYOND_ALL_GRADES
    if level == self.zero_level + 1:
        return 0
    return parameters(self, effects)[level - 1 - (level > self.zero_level)]


cdef void set_law(ListedSum self, const double* effects) noexcept nogil:
    cdef const double* own = parameters(self, effects)
    cdef float cut
    cdef int level
    if self.law.kind == UNSEEN:
        self.law.slope = effects[self.at_mutual]
    elif self.law.kind == GRADE:
        for level in range(self.n_levels + 1):
            cut = cut_below(self, effects, level)
            if cut != self.cuts[level] or not self.cut_odds[level]:
                self.cuts[level] = cut
                self.cut_odds[level] = exp(min(max(cut, -WIDEST_CUT), WIDEST_CUT))
        if self.zero_level:
            self.law.gap = -self.cuts[self.zero_level]
            self.law.gap_odds = self.cut_odds[self.zero_level]
    elif self.law.kind == LOG_NORMAL:
        # The values have had their centre taken off, so no sum depends on their units.
        self.law.intercept, self.law.slope = own[0] - self.levels[0], own[1]
        self.law.weight = 1 / (own[2] * own[2])
    elif self.law.kind == TRUNCATED_COUNT:
        self.law.intercept, self.law.slope, self.law.weight = own[0] - log(own[2]), own[1], own[2]


cdef double parameter_terms(ListedSum self, const double* effects) noexcept nogil:
    """Return the part of the log-likelihood that depends on the family's parameters alone."""
    cdef double width, size, total = 0
    cdef int level
    if self.law.kind == LOG_NORMAL:
        return -self.listed.count * log(parameters(self, effects)[2])
    if self.law.kind == GRADE:
        for level in range(1, self.n_levels - 1):
            width = cut_below(self, effects, level + 1) - cut_below(self, effects, level)
            total += self.frequencies[level] * log(-expm1(-width))
        return total
    if self.law.kind != COUNT and self.law.kind != TRUNCATED_COUNT:
        return 0
    size = effects[self.n_effects - 1]
    if size != self.size:
        for level in range(self.n_levels):
            total += self.frequencies[level] * lgamma(self.levels[level] + size)
        self.size, self.size_terms = size, total - self.listed.count * lgamma(size)
    return self.size_terms
