/* The log-likelihood under BETWEEN and MUTUAL, and its gradient, for any vector width.
 *
 * Both have the normaliser 1 + e^a + e^b + e^(a + b + mutual). Under MUTUAL, a and b are the
 * predictors of the two directions. Under BETWEEN, b = -gap - a and `mutual` is 0.
 *
 * Its logarithm is max(a, 0) + max(b, 0) + log(1 + q), where q is a sum of positive terms that can
 * neither overflow nor cancel. A negative `mutual` would give a negative term. So the sum is then
 * written as e^b times that for a + mutual, -b and -mutual, which is the same.
 */

/* How b follows from a. The loops get a copy for each, in which the choice is constant. */
enum { OPPOSITE, SAME, APART };

typedef struct {
    const Terms *back;
    float lowered; /* min(mutual, 0) */
    float sign;    /* of mutual */
    float excess;  /* e^|mutual| - 1 */
} Pairing;

INLINE Pairing pairing_of(const Terms *terms) {
    const float mutual = terms->mutual;
    return (Pairing){terms->back ? terms->back : terms, fminf(mutual, 0), mutual < 0 ? -1 : 1,
                     expm1f(fabsf(mutual))};
}

INLINE Floats tie_back(Dyads dyads) { return choose(dyads.tie > 1.5f, splat(1), splat(0)); }

/* Adds the pairs' linear cost, and returns their q. `back` is all of b but the space's effect. */
INLINE Floats begin_pairs(const Terms *terms, const Pairing *pairing, int form, Dyads dyads,
                          Floats there, Floats back, Floats space, Floats *linear) {
    const Floats eta = there + space, zero = splat(0);
    const Floats a = either(form == APART, eta + pairing->lowered, eta);
    const Floats b = either(form == APART, back + space, either(form == SAME, a, -terms->gap - a));
    const Floats A = exponential(minus_abs(a)), B = either(form == SAME, A, exponential(minus_abs(b)));
    /* In this order, a predictor that is not a number gives a cost that is none. */
    Floats q = A + B + A * B, cost = maximum(zero, a) + maximum(zero, b);
    if (form != OPPOSITE) {
        const Floats returned = tie_back(dyads), is_on = either(form == SAME, b, b * pairing->sign);
        q += pairing->excess * choose(a > 0, splat(1), A) * choose(is_on > 0, splat(1), B);
        cost -= either(form == SAME, (dyads.tie - returned) * eta,
                       (dyads.tie - 2.0f * returned) * eta + returned * b);
    }
    *linear += if_included(dyads, cost);
    return if_included(dyads, q);
}

INLINE double paired_row_change_in(const Rows *rows, const Terms *terms, int d, int form, int i,
                                   const float *from, const float *to) {
    const Pairing pairing = pairing_of(terms);
    const float *points[2] = {from, to};
    double change = 0;
    for (int j = 0; j < rows->n;) {
        Floats linear[2] = {{0}, {0}}, product[2] = {{0}, {0}}, inverse;
        for (int count = 0; count < ROW_BLOCK && j < rows->n; j += LANES, count++) {
            const Floats there = row_effects(rows, terms, i, j);
            const Floats back = form == APART ? row_effects(rows, pairing.back, i, j) : there;
            for (int at = 0; at < 2; at++) {
                Floats space = space_effect(rows, d, terms->space, points[at], 1, j, &inverse);
                Floats q = begin_pairs(terms, &pairing, form, dyads_at(rows, j), there, back, space,
                                       &linear[at]);
                product[at] = times_one_plus(product[at], q);
            }
        }
        change += sum_lanes((linear[0] - linear[1]) +
                            (log_one_plus(product[0]) - log_one_plus(product[1])));
    }
    return change;
}

INLINE double paired_triangle_in(const Rows *rows, const Terms *terms, int d, int form, int first,
                                 int last) {
    const Pairing pairing = pairing_of(terms);
    Floats sum = {0};
    double cost = 0;
    for (int i = first, count = 0; i < last; i += ROW_BLOCK)
        for (int j = 0; j < block_width(terms, i); j += LANES) {
            Floats there[ROW_BLOCK], back[ROW_BLOCK], space[ROW_BLOCK], q[ROW_BLOCK], inverse;
            Dyads dyads[ROW_BLOCK];
            block_dyads(rows, (i - first) * rows->stride, i, j, dyads);
            block_effects(rows, terms, i, j, there);
            if (form == APART) block_effects(rows, pairing.back, i, j, back);
            EACH_ROW space[r] =
                space_effect(rows, d, terms->space, rows->Z + i + r, rows->stride, j, &inverse);
            EACH_ROW q[r] = begin_pairs(terms, &pairing, form, dyads[r], there[r],
                                        form == APART ? back[r] : there[r], space[r], &sum);
            sum += log_one_plus(times_one_plus(times_one_plus(q[0], q[1]), times_one_plus(q[2], q[3])));
            if ((count += ROW_BLOCK) == SHORT_SUM) cost += sum_lanes(sum), sum = splat(0), count = 0;
        }
    return -(cost + sum_lanes(sum));
}

INLINE void paired_gradient_in(const Rows *shared_rows, const Terms *shared_terms, int d, int form,
                               int first, int last, const GradientSums *shared_sums) {
    /* Copies, which the stores below cannot change. */
    const Rows own_rows = *shared_rows, *rows = &own_rows;
    const Terms own_terms = *shared_terms, *terms = &own_terms;
    const Terms back_terms = form == APART ? *terms->back : own_terms;
    const GradientSums sums = *shared_sums;
    const Floats largest = largest_factor(rows, terms);
    const float gain = expf(terms->mutual), narrowing = expf(-terms->gap);
    for (int i = first; i < last; i += ROW_BLOCK) {
        Floats at_end[MOST_DIMENSIONS][ROW_BLOCK], own[ROW_BLOCK], own_back[ROW_BLOCK], pairs = {0};
        EACH_ROW own[r] = own_back[r] = splat(0);
        for (int k = 0; k < d; k++) EACH_ROW at_end[k][r] = splat(0);
        for (int j = 0; j < block_width(terms, i); j += LANES) {
            Floats there[ROW_BLOCK], back[ROW_BLOCK], space[ROW_BLOCK], factor[ROW_BLOCK];
            Dyads dyads[ROW_BLOCK];
            block_dyads(rows, (i - first) * rows->stride, i, j, dyads);
            block_effects(rows, terms, i, j, there);
            if (form == APART) block_effects(rows, &back_terms, i, j, back);
            EACH_ROW factor[r] = splat(terms->space == EUCLIDEAN2 ? 2 : 1);
            EACH_ROW space[r] =
                space_effect(rows, d, terms->space, rows->Z + i + r, rows->stride, j, &factor[r]);
            /* From here each predictor gives way to its odds, and then to its weight. */
            EACH_ROW there[r] = bounded_odds(there[r] + space[r]);
            if (form == APART) EACH_ROW back[r] = bounded_odds(back[r] + space[r]);
            EACH_ROW {
                const Floats A = there[r], returned = tie_back(dyads[r]);
                if (form == OPPOSITE) { /* both terms of the score, over one denominator */
                    const Floats share = rough_inverse((1.0f + A) * (A + narrowing));
                    there[r] = if_included(dyads[r], (narrowing - A * A) * share);
                    continue;
                }
                const Floats B = form == APART ? back[r] : A, both = A * B * gain;
                const Floats share = if_included(dyads[r], rough_inverse(1.0f + A + B + both));
                pairs += both * share;
                back[r] = returned - (B + both) * share;
                there[r] = (dyads[r].tie - 2.0f * returned) - (A + both) * share;
                if (form == SAME) there[r] += back[r];
            }
            EACH_ROW own[r] += there[r];
            add_column_effects(rows, terms, i, j, there, sums.others, sums.dyadic);
            if (form == APART) {
                add_column_effects(rows, &back_terms, i, j, back, sums.own, sums.dyadic);
                EACH_ROW own_back[r] += back[r], there[r] += back[r];
            }
            EACH_ROW there[r] *= minimum(factor[r], largest);
            add_positions(rows, terms->space, d, i, j, there, at_end, sums.columns);
        }
        *(Floats *)sums.mutual += pairs;
        *(Four *)(sums.own + i) += sum_lanes_of_four(own);
        if (form == APART) *(Four *)(sums.others + i) += sum_lanes_of_four(own_back);
        for (int k = 0; k < d; k++)
            *(Four *)(sums.ends + k * rows->stride + i) += sum_lanes_of_four(at_end[k]);
    }
}

/* Calls a loop with its form and, in the plane, its dimension as constants. */
#define IN_PLANE_OR_NOT(loop, form, ...)                                                            \
    (rows->d == 2 ? loop(rows, terms, 2, form, __VA_ARGS__)                                         \
                  : loop(rows, terms, rows->d, form, __VA_ARGS__))
#define IN_ITS_FORM(loop, is_apart, ...)                                                            \
    (terms->link == BETWEEN ? IN_PLANE_OR_NOT(loop, OPPOSITE, __VA_ARGS__)                          \
     : (is_apart)           ? IN_PLANE_OR_NOT(loop, APART, __VA_ARGS__)                             \
                            : IN_PLANE_OR_NOT(loop, SAME, __VA_ARGS__))

static TARGET double paired_row_change(const Rows *rows, const Terms *terms, int i,
                                       const float *from, const float *to) {
    return IN_ITS_FORM(paired_row_change_in, terms->back || terms->mutual < 0, i, from, to);
}

static TARGET double paired_triangle(const Rows *rows, const Terms *terms, int first, int last) {
    return IN_ITS_FORM(paired_triangle_in, terms->back || terms->mutual < 0, first, last);
}

static TARGET void paired_gradient(const Rows *rows, const Terms *terms, int first, int last,
                                   const GradientSums *sums) {
    if (terms->link != BETWEEN && terms->back) { /* the form of directed ties with activity */
        BY_DIMENSION(rows->d, paired_gradient_in(rows, terms, D, APART, first, last, sums));
    } else
        IN_ITS_FORM(paired_gradient_in, 0, first, last, sums);
}
