/* The sums over a list of dyads that listed.h describes, for any vector width.
 *
 * Predictors, costs and the gradient are separate passes, so that a move of the family's own
 * parameters repeats only the second.
 */

typedef float LooseFloats __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));
typedef int LooseInts __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));

#define EACH_LANE _Pragma("GCC unroll 16") for (int lane = 0; lane < LANES; lane++)

INLINE Floats gather(const float *values, const int *places) {
    Floats found;
    EACH_LANE found[lane] = values[places[lane]];
    return found;
}

/* All of eta but the effect of the space. */
INLINE Floats listed_effects(const Rows *rows, const Terms *terms, const Listed *listed, int at) {
    const int *i = listed->senders + at, *j = listed->receivers + at;
    Floats eta = splat(terms->own[0] + terms->others[0]);
    if (!listed->is_level) eta = gather(terms->own, i) + gather(terms->others, j);
    for (int c = 0; c < terms->n_dyadic; c++) {
        Floats cells;
        EACH_LANE cells[lane] = dyadic_value(&terms->dyadic[c], rows->stride, i[lane], j[lane]);
        eta += terms->coefficients[c] * cells;
    }
    return eta;
}

/* One coordinate's share of an inner product or of a squared distance. */
INLINE Floats coordinate_term(int space, Floats a, Floats b) {
    return either(space == BILINEAR, a * b, (a - b) * (a - b));
}

/* The effect of the space, given the sum of those. */
INLINE Floats effect_of_sum(int space, Floats sum, Floats *factor) {
    *factor = splat(space == EUCLIDEAN2 ? 2 : 1);
    if (space != EUCLIDEAN) return either(space == BILINEAR, sum, -sum);
    return minus_distance(sum + TINY_SQUARE, factor);
}

static TARGET void listed_predictors(const Rows *rows, const Terms *terms, const Listed *listed,
                                     float *eta, float *factor) {
    const Floats largest = largest_factor(rows, terms);
    for (int at = 0; at < listed->count; at += LANES) {
        Floats sum = {0}, inverse;
        for (int k = 0; k < rows->d; k++) {
            const float *z = rows->Z + k * rows->stride;
            sum += coordinate_term(terms->space, gather(z, listed->senders + at),
                                   gather(z, listed->receivers + at));
        }
        *(Floats *)(eta + at) =
            listed_effects(rows, terms, listed, at) + effect_of_sum(terms->space, sum, &inverse);
        *(Floats *)(factor + at) = minimum(inverse, largest);
    }
}

static TARGET void listed_row_predictors(const Rows *rows, const Terms *terms, const Listed *listed,
                                         int i, const float *from, const float *to, float *before,
                                         float *after) {
    for (int at = 0; at < listed->count; at += LANES) {
        const Ints both = *(const LooseInts *)(listed->senders + at) +
                          *(const LooseInts *)(listed->receivers + at);
        /* Entries beyond the count are other actors'. */
        const Ints partners = (both - i) & first_lanes(listed->count - at);
        Floats old_sum = {0}, new_sum = {0}, unused;
        for (int k = 0; k < rows->d; k++) {
            Floats z = gather(rows->Z + k * rows->stride, (const int *)&partners);
            old_sum += coordinate_term(terms->space, z, splat(from[k]));
            new_sum += coordinate_term(terms->space, z, splat(to[k]));
        }
        const Floats effects = listed_effects(rows, terms, listed, at);
        *(Floats *)(before + at) = effects + effect_of_sum(terms->space, old_sum, &unused);
        *(Floats *)(after + at) = effects + effect_of_sum(terms->space, new_sum, &unused);
    }
}

INLINE Floats softplus(Floats x) {
    return maximum(x, splat(0)) + log_one_plus(exponential(minus_abs(x)));
}

INLINE Floats logistic(Floats x) { return rough_inverse(1.0f + exponential(-x)); }

/* 1 / (e^u - 1) for u > 0, by the series where the difference would cancel. */
INLINE Floats odds_of_zero(Floats u) {
    Floats series = ((((u * (1.0f / 720) + 1.0f / 120) * u + 1.0f / 24) * u + 1.0f / 6) * u + 0.5f) * u + 1.0f;
    return 1.0f / choose(u < 0.5f, u * series, exponential(u) - 1.0f);
}

INLINE Floats at_grades(const float *table, Floats grades) {
    const Ints places = __builtin_convertvector(grades, Ints);
    return gather(table, (const int *)&places);
}

/* The softplus functions' tails are multiplied, so that one logarithm serves them all. */
INLINE Floats grade_cost(const Law *law, Floats y, Floats eta) {
    const Floats below = at_grades(law->cuts, y) - eta, above = eta - at_grades(law->cuts + 1, y);
    const Floats zero = splat(0);
    Floats linear = maximum(below, zero) + maximum(above, zero) - maximum(eta, zero);
    Floats own = times_one_plus(exponential(minus_abs(below)), exponential(minus_abs(above)));
    Floats of_zero = exponential(minus_abs(eta));
    if (law->gap) {
        linear -= maximum(-law->gap - eta, zero);
        of_zero = times_one_plus(of_zero, exponential(minus_abs(law->gap + eta)));
    }
    return linear + log_one_plus((own - of_zero) / (1.0f + of_zero));
}

INLINE Floats grade_score(const Law *law, Floats y, Floats eta) {
    const Floats odds = bounded_odds(eta), lower = at_grades(law->cut_odds, y);
    const Floats upper = at_grades(law->cut_odds + 1, y);
    const Floats own = (lower * upper - odds * odds) / ((lower + odds) * (upper + odds));
    return own + (odds * odds - law->gap_odds) / ((1.0f + odds) * (law->gap_odds + odds));
}

INLINE Floats law_cost(const Law *law, Floats y, Floats eta) {
    if (law->kind == COUNT) return y * softplus(-eta);
    if (law->kind == UNSEEN) return -softplus(eta + law->slope * y);
    if (law->kind == GRADE) return grade_cost(law, y, eta);
    const Floats x = law->intercept + law->slope * eta;
    if (law->kind == LOG_NORMAL) return 0.5f * law->weight * (y - x) * (y - x);
    const Floats tail = log_one_plus(exponential(minus_abs(x)));
    const Floats u = law->weight * (maximum(x, splat(0)) + tail);
    return y * (maximum(-x, splat(0)) + tail) + u - log_one_plus(odds_of_zero(u));
}

INLINE Floats law_score(const Law *law, Floats y, Floats eta) {
    if (law->kind == COUNT) return y * logistic(-eta);
    if (law->kind == UNSEEN) return logistic(eta + law->slope * y);
    if (law->kind == GRADE) return grade_score(law, y, eta);
    const Floats x = law->intercept + law->slope * eta;
    if (law->kind == LOG_NORMAL) return law->weight * law->slope * (y - x);
    const Floats odds = exponential(x), failure = 1.0f / (1.0f + odds);
    const Floats expected = law->weight * (1.0f + odds_of_zero(law->weight * log_one_plus(odds)));
    return law->slope * (y * failure - expected * (odds * failure));
}

static TARGET double listed_cost(const Law *shared, const float *values, const float *eta,
                                 int count) {
    const Law law = *shared;
    Floats sum = {0};
    double cost = 0;
    for (int at = 0, done = 1; at < count; at += LANES, done++) {
        Floats costs = law_cost(&law, *(const LooseFloats *)(values + at), load(eta + at));
        sum += choose(first_lanes(count - at), costs, splat(0));
        if (done % SHORT_SUM == 0) cost += sum_lanes(sum), sum = splat(0);
    }
    return cost + sum_lanes(sum);
}

static TARGET void listed_scores(const Law *shared, const float *values, const float *eta,
                                 int count, float *scores) {
    const Law law = *shared;
    for (int at = 0; at < count; at += LANES)
        *(Floats *)(scores + at) = law_score(&law, load(values + at), load(eta + at));
}

INLINE void add_listed_positions(const Rows *rows, int d, int space, const Listed *listed,
                                 const float *scores, const float *factor, float *restrict sums) {
    const size_t stride = rows->stride;
    for (int at = 0; at < listed->count; at++) {
        const int i = listed->senders[at], j = listed->receivers[at];
        const float weight = scores[at] * factor[at];
        for (int k = 0; k < d; k++) {
            const float of_i = rows->Z[k * stride + i], of_j = rows->Z[k * stride + j];
            sums[k * stride + i] += weight * (space == BILINEAR ? of_j : of_j - of_i);
            sums[k * stride + j] += space == BILINEAR ? weight * of_i : -(weight * (of_j - of_i));
        }
    }
}

static TARGET void listed_gradient(const Rows *rows, const Terms *terms, const Listed *listed,
                                   const float *scores, const float *factor,
                                   const GradientSums *sums) {
    const int *i = listed->senders, *j = listed->receivers, count = listed->count;
    if (rows->d == 2 && terms->space != BILINEAR)
        add_listed_positions(rows, 2, EUCLIDEAN, listed, scores, factor, sums->columns);
    else
        add_listed_positions(rows, rows->d, terms->space, listed, scores, factor, sums->columns);
    if (listed->is_level) { /* the first actor then stands for all */
        Floats sum = {0};
        for (int at = 0; at < count; at += LANES)
            sum += choose(first_lanes(count - at), load(scores + at), splat(0));
        sums->own[0] += sum_lanes(sum), sums->others[0] += sum_lanes(sum);
    } else
        for (int at = 0; at < count; at++)
            sums->own[i[at]] += scores[at], sums->others[j[at]] += scores[at];
    for (int c = 0; c < terms->n_dyadic; c++)
        for (int at = 0; at < count; at++)
            sums->dyadic[c * PADDING + at % PADDING] +=
                scores[at] * dyadic_value(&terms->dyadic[c], rows->stride, i[at], j[at]);
}
