/* The log-likelihood of any model and its gradient, for any vector width.
 *
 * ROW_BLOCK rows go through each stage together, so the choices of link and space cost a branch
 * that is always predicted, and the processor has independent work to overlap.
 */

/* Vectors that a single-precision sum takes before it goes to a double. */
#define SHORT_SUM 16
#define HIGHEST_EXPONENT 100.0f

INLINE Floats exponential(Floats x) {
    x = maximum(x * LOG2_E, splat(LOWEST_EXPONENT));
    return power_of_two(minimum(x, splat(HIGHEST_EXPONENT)));
}

/* In a gradient, odds stay within 2 to this power of 1, so that their products are in range. */
#define WIDEST_ODDS 45.0f

INLINE Floats bounded_odds(Floats eta) {
    return power_of_two(minimum(maximum(eta * LOG2_E, splat(-WIDEST_ODDS)), splat(WIDEST_ODDS)));
}

INLINE Floats times_one_plus(Floats product_less_one, Floats q) {
    return product_less_one * (1.0f + q) + q;
}

/* A covariate of pairs, for actor i and the actors from j on. */
INLINE Floats dyadic_at(const Rows *rows, const Dyadic *x, int i, int j) {
    if (x->rule == LOOKUP) return load(x->values + x->rows[i] * rows->stride + j);
    const Floats difference = load(x->values + j) - x->values[i];
    if (x->rule == EQUAL) return choose(difference == 0, splat(1), splat(0));
    return either(x->rule == ABSOLUTE_DIFFERENCE, -minus_abs(difference), difference * difference);
}

INLINE Floats minus_distance(Floats square, Floats *inverse) {
    Floats rough = rough_inverse_root(square);
    *inverse = rough * (1.5f - 0.5f * (square * rough) * rough);
    return -square * *inverse;
}

/* What the space adds for the point x. `inverse` is left as 1 / distance, if that is the effect. */
INLINE Floats space_effect(const Rows *rows, int d, int space, const float *x, size_t step, int j,
                           Floats *inverse) {
    if (space == BILINEAR) {
        Floats product = {0};
        for (int k = 0; k < d; k++) product += load(rows->Z + k * rows->stride + j) * x[k * step];
        return product;
    }
    Floats square = squares(rows, d, x, step, j);
    if (space == EUCLIDEAN2) return -square;
    return minus_distance(square, inverse);
}

/* All the rest of eta, for actor i and the actors from j on. */
INLINE Floats row_effects(const Rows *rows, const Terms *terms, int i, int j) {
    Floats eta = load(terms->others + j) + terms->own[i];
    for (int c = 0; c < terms->n_dyadic; c++)
        eta += terms->coefficients[c] * dyadic_at(rows, &terms->dyadic[c], i, j);
    return eta;
}

INLINE Floats trials_at(const Rows *rows, const Terms *terms, int i, int j) {
    return terms->trials ? load(terms->trials + i * rows->stride + j) : splat(terms->same_trials);
}

INLINE Floats cost_of(int link, Floats y, Floats trials, Floats eta) {
    if (link == LOGIT)
        return (trials * maximum(eta, splat(0)) - y * eta) +
               trials * log_one_plus(exponential(minus_abs(eta)));
    if (link == IDENTITY) return 0.5f * (y - eta) * (y - eta);
    /* Where the exponential is capped, the cost must still outgrow y * eta. */
    return exponential(eta) * maximum(eta - HIGHEST_EXPONENT / LOG2_E, splat(1)) - y * eta;
}

INLINE Floats mean_of(int link, Floats trials, Floats eta) {
    if (link == LOGIT) return trials * rough_inverse(1.0f + exponential(-eta));
    return link == LOG ? exponential(eta) : eta;
}

INLINE Floats if_included(Dyads dyads, Floats x) { return choose(dyads.offset == 0, x, splat(0)); }

/* The dyads of a block of rows from actor i, which is `at` in the window. */
INLINE void block_dyads(const Rows *rows, size_t at, int i, int j, Dyads *dyads) {
    EACH_ROW dyads[r] = dyads_at(rows, at + r * rows->stride + j);
    if (i - j < LANES) EACH_ROW dyads[r] = first_dyads(dyads[r], i + r - j);
}

INLINE void block_effects(const Rows *rows, const Terms *terms, int i, int j, Floats *eta) {
    EACH_ROW eta[r] = load(terms->others + j) + terms->own[i + r];
    for (int c = 0; c < terms->n_dyadic; c++)
        EACH_ROW eta[r] += terms->coefficients[c] * dyadic_at(rows, &terms->dyadic[c], i + r, j);
}

INLINE void predict(const Rows *rows, const Terms *terms, int d, size_t at, int i, int j,
                    Dyads *dyads, Floats *eta, Floats *inverse) {
    block_dyads(rows, at, i, j, dyads);
    block_effects(rows, terms, i, j, eta);
    EACH_ROW eta[r] +=
        space_effect(rows, d, terms->space, rows->Z + i + r, rows->stride, j, &inverse[r]);
}

INLINE int block_width(const Terms *terms, int i) {
    return i + ROW_BLOCK - 1 < terms->width ? i + ROW_BLOCK - 1 : terms->width;
}

/* A sum of costs. Under LOGIT with the same trials throughout, a product stands for the terms
 * log(1 + e^-|eta|), so that one logarithm serves many vectors. */
typedef struct {
    Floats sum, product_less_one;
} Costs;

INLINE void add_costs(Costs *costs, const Terms *terms, Dyads dyads, Floats trials, Floats eta) {
    if (terms->link != LOGIT || terms->trials) {
        costs->sum += if_included(dyads, cost_of(terms->link, dyads.tie, trials, eta));
        return;
    }
    costs->sum += if_included(dyads, trials * maximum(eta, splat(0)) - dyads.tie * eta);
    const Floats tail = power_of_two(maximum(minus_abs(eta) * LOG2_E, splat(LOWEST_EXPONENT)));
    costs->product_less_one = times_one_plus(costs->product_less_one, if_included(dyads, tail));
}

/* Returns the sum, and starts it anew. */
INLINE Floats take_costs(Costs *costs, const Terms *terms) {
    const Floats sum = costs->sum + terms->same_trials * log_one_plus(costs->product_less_one);
    *costs = (Costs){{0}, {0}};
    return sum;
}

INLINE double general_row_change_in(const Rows *rows, const Terms *terms, int d, int i,
                                    const float *from, const float *to) {
    Costs before = {{0}, {0}}, after = before;
    Floats inverse;
    double change = 0;
    for (int j = 0, count = 1; j < rows->n; j += LANES, count++) {
        Dyads dyads = dyads_at(rows, j);
        Floats trials = trials_at(rows, terms, i, j), fixed = row_effects(rows, terms, i, j);
        add_costs(&before, terms, dyads, trials,
                  fixed + space_effect(rows, d, terms->space, from, 1, j, &inverse));
        add_costs(&after, terms, dyads, trials,
                  fixed + space_effect(rows, d, terms->space, to, 1, j, &inverse));
        if (count % SHORT_SUM == 0 || j + LANES >= rows->n)
            change += sum_lanes(take_costs(&before, terms) - take_costs(&after, terms));
    }
    return change;
}

INLINE double general_triangle_in(const Rows *rows, const Terms *terms, int d, int first, int last) {
    Costs costs = {{0}, {0}};
    double cost = 0;
    for (int i = first, count = 0; i < last; i += ROW_BLOCK)
        for (int j = 0; j < block_width(terms, i); j += LANES) {
            Floats eta[ROW_BLOCK], inverse[ROW_BLOCK];
            Dyads dyads[ROW_BLOCK];
            predict(rows, terms, d, (i - first) * rows->stride, i, j, dyads, eta, inverse);
            EACH_ROW add_costs(&costs, terms, dyads[r], trials_at(rows, terms, i + r, j), eta[r]);
            if ((count += ROW_BLOCK) == SHORT_SUM)
                cost += sum_lanes(take_costs(&costs, terms)), count = 0;
        }
    return -(cost + sum_lanes(take_costs(&costs, terms)));
}

/* The most that a gradient lets 1 / distance be, which rounds the kink where two actors meet. */
INLINE Floats largest_factor(const Rows *rows, const Terms *terms) {
    return splat(rows->rounding && terms->space == EUCLIDEAN ? 1 / rows->rounding : INFINITY);
}

/* Adds a block's weights to the gradient in the effects of the actors from j on, and of the pairs. */
INLINE void add_column_effects(const Rows *rows, const Terms *terms, int i, int j,
                               const Floats *weight, float *others, float *dyadic) {
    *(Floats *)(others + j) += (weight[0] + weight[1]) + (weight[2] + weight[3]);
    for (int c = 0; c < terms->n_dyadic; c++) {
        Floats sum = load(dyadic + c * PADDING);
        EACH_ROW sum += weight[r] * dyadic_at(rows, &terms->dyadic[c], i + r, j);
        *(Floats *)(dyadic + c * PADDING) = sum;
    }
}

/* Adds them, once multiplied by the space's factor, to the gradient in both ends' positions. */
INLINE void add_positions(const Rows *rows, int space, int d, int i, int j, const Floats *weight,
                          Floats at_end[][ROW_BLOCK], float *columns) {
    EACH_COORDINATE {
        const float *z = rows->Z + k * rows->stride;
        Floats *column = (Floats *)(columns + k * rows->stride + j), sum = *column;
        if (space == BILINEAR)
            EACH_ROW at_end[k][r] += weight[r] * load(z + j), sum += weight[r] * z[i + r];
        else
            EACH_ROW {
                Floats difference = load(z + j) - z[i + r];
                at_end[k][r] += weight[r] * difference, sum -= weight[r] * difference;
            }
        *column = sum;
    }
}

INLINE void general_gradient_in(const Rows *shared_rows, const Terms *shared_terms, int d,
                                int first, int last, const GradientSums *shared_sums) {
    /* Copies, which the stores below cannot change. */
    const Rows own_rows = *shared_rows, *rows = &own_rows;
    const Terms own_terms = *shared_terms, *terms = &own_terms;
    const GradientSums sums = *shared_sums;
    const Floats largest = largest_factor(rows, terms);
    for (int i = first; i < last; i += ROW_BLOCK) {
        Floats at_end[MOST_DIMENSIONS][ROW_BLOCK], own[ROW_BLOCK];
        EACH_ROW own[r] = splat(0);
        for (int k = 0; k < d; k++) EACH_ROW at_end[k][r] = splat(0);
        for (int j = 0; j < block_width(terms, i); j += LANES) {
            Floats eta[ROW_BLOCK], factor[ROW_BLOCK], weight[ROW_BLOCK];
            Dyads dyads[ROW_BLOCK];
            EACH_ROW factor[r] = splat(terms->space == EUCLIDEAN2 ? 2 : 1);
            predict(rows, terms, d, (i - first) * rows->stride, i, j, dyads, eta, factor);
            EACH_ROW eta[r] = mean_of(terms->link, trials_at(rows, terms, i + r, j), eta[r]);
            EACH_ROW weight[r] = if_included(dyads[r], dyads[r].tie - eta[r]), own[r] += weight[r];
            add_column_effects(rows, terms, i, j, weight, sums.others, sums.dyadic);
            EACH_ROW weight[r] *= minimum(factor[r], largest);
            add_positions(rows, terms->space, d, i, j, weight, at_end, sums.columns);
        }
        *(Four *)(sums.own + i) += sum_lanes_of_four(own);
        for (int k = 0; k < d; k++)
            *(Four *)(sums.ends + k * rows->stride + i) += sum_lanes_of_four(at_end[k]);
    }
}

static TARGET double general_row_change(const Rows *rows, const Terms *terms, int i,
                                        const float *from, const float *to) {
    return rows->d == 2 ? general_row_change_in(rows, terms, 2, i, from, to)
                        : general_row_change_in(rows, terms, rows->d, i, from, to);
}

static TARGET double general_triangle(const Rows *rows, const Terms *terms, int first, int last) {
    return rows->d == 2 ? general_triangle_in(rows, terms, 2, first, last)
                        : general_triangle_in(rows, terms, rows->d, first, last);
}
