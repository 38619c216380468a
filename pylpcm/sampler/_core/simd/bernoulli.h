/* The Bernoulli log-likelihood, for any vector width.
 *
 * A dyad costs log(1 + e^eta) - y eta = max(eta, 0) - y eta + log(1 + e^-|eta|), which cannot
 * overflow or cancel. The logarithms of a batch are taken at once, from their product, and that
 * is kept less one so that it holds terms far below the rounding of 1. Exponents are in base 2.
 *
 * A dyad's chain of dependent instructions is longer than the processor can overlap with the
 * next. So a long row goes STREAMS vectors at a time, each stage for all before the next, and
 * the rest takes two passes, distances and then powers.
 */

/* Up to this intercept, as in any large sparse network, the first form is as accurate. */
#define SPARSE_BETA 1
/* Vectors in a batch. No factor exceeds 1 + e, so the product stays in range. */
#define BATCH 64
#define STREAMS 8
/* A power of two, and a multiple of STREAMS vectors. */
#define LONG_ROW 128
/* Keeps every product clear of slow denormal numbers. */
#define LOWEST_EXPONENT (-60.0f)

#define EACH_STREAM _Pragma("GCC unroll 8") for (int s = 0; s < STREAMS; s++)

/* Adds the dyads' linear cost, and returns the exponents of the rest. */
INLINE Floats begin_dyads(Floats *linear, Floats tie, Floats eta, int sparse) {
    *linear += sparse ? -tie * eta : maximum(eta, splat(0)) - tie * eta;
    return maximum(sparse ? eta : minus_abs(eta), splat(LOWEST_EXPONENT));
}

INLINE Floats grow(Floats product_less_one, Floats exponent) {
    Floats e = power_of_two(exponent);
    return product_less_one * (1.0f + e) + e;
}

INLINE int batch_end(int j, int last) { return last - j > BATCH * LANES ? j + BATCH * LANES : last; }

INLINE float batch_cost(Floats linear, const Floats *exponents, int count) {
    Floats product_less_one = {0};
    for (int at = 0; at < count; at++) product_less_one = grow(product_less_one, exponents[at]);
    return sum_lanes(linear * LN_2 + log_one_plus(product_less_one));
}

/* Adds STREAMS vectors to the costs: the row at `at` from dyad j on, for each of the points. */
INLINE void add_streams(const Rows *rows, int d, int sparse, size_t at, int j, int points,
                        const float *const *point, size_t step, Floats *linear, Floats *product) {
    const float beta = rows->beta * LOG2_E;
    Floats x[STREAMS];
    Dyads dyads[STREAMS];
    EACH_STREAM x[s] = squares(rows, d, point[s % points], step, j + s / points * LANES);
    EACH_STREAM dyads[s] = dyads_at(rows, at + j + s / points * LANES);
    EACH_STREAM x[s] = less_distance(dyads[s].offset * LOG2_E + beta, x[s]);
    EACH_STREAM x[s] = begin_dyads(&linear[s % points], dyads[s].tie, x[s], sparse);
    EACH_STREAM x[s] = power_of_two(x[s]);
    EACH_STREAM product[s % points] = product[s % points] * (1.0f + x[s]) + x[s];
}

INLINE double row_change_in(const Rows *shared, int d, int sparse, const float *from,
                            const float *to) {
    const Rows own = *shared, *rows = &own;
    const float beta = rows->beta * LOG2_E, *points[2] = {from, to};
    const int span = STREAMS / 2 * LANES;
    double change = 0;
    for (int j = 0; j < rows->n;) {
        Floats before[STREAMS / 2], after[STREAMS / 2];
        Floats linear[2] = {{0}, {0}}, product[2] = {{0}, {0}};
        int count = 0, end = batch_end(j, rows->n);
        for (; j + span - LANES < end; j += span)
            add_streams(rows, d, sparse, 0, j, 2, points, 1, linear, product);
        for (; j < end; j += LANES, count++) {
            Floats tie = load(rows->tie + j), fixed = load(rows->offset + j) * LOG2_E + beta;
            Floats old_eta = less_distance(fixed, squares(rows, d, from, 1, j));
            Floats new_eta = less_distance(fixed, squares(rows, d, to, 1, j));
            before[count] = begin_dyads(&linear[0], tie, old_eta, sparse);
            after[count] = begin_dyads(&linear[1], tie, new_eta, sparse);
        }
        for (int at = 0; at < count; at++) {
            product[0] = grow(product[0], before[at]);
            product[1] = grow(product[1], after[at]);
        }
        change += sum_lanes((linear[0] - linear[1]) * LN_2 +
                            (log_one_plus(product[0]) - log_one_plus(product[1])));
    }
    return change;
}

/* The cost of the first `count` dyads, a multiple of LONG_ROW, in actor i's row at `at`. */
INLINE double long_row_cost(const Rows *rows, int d, int sparse, int i, size_t at, int count) {
    const float *point = rows->Z + i;
    double cost = 0;
    for (int j = 0; j < count;) {
        Floats linear = {0}, product = {0};
        for (int end = batch_end(j, count); j < end; j += STREAMS * LANES)
            add_streams(rows, d, sparse, at, j, 1, &point, rows->stride, &linear, &product);
        cost += sum_lanes(linear * LN_2 + log_one_plus(product));
    }
    return cost;
}

INLINE double triangle_in(const Rows *shared, int d, int sparse, int first, int last) {
    const Rows own = *shared, *rows = &own;
    const float beta = rows->beta * LOG2_E;
    Floats exponents[BATCH], linear = {0};
    double cost = 0;
    int count = 0;
    for (int i = first > LONG_ROW ? first : LONG_ROW; i < last; i++)
        cost += long_row_cost(rows, d, sparse, i, (i - first) * rows->stride, i & -LONG_ROW);
    for (int i = first; i < last; i++)
        for (int j = i & -LONG_ROW; j < i; j += LANES) {
            Dyads dyads = dyads_at(rows, (i - first) * rows->stride + j);
            if (i - j < LANES) dyads = first_dyads(dyads, i - j);
            Floats square = squares(rows, d, rows->Z + i, rows->stride, j);
            Floats eta = less_distance(dyads.offset * LOG2_E + beta, square);
            exponents[count++] = begin_dyads(&linear, dyads.tie, eta, sparse);
            if (count == BATCH) {
                cost += batch_cost(linear, exponents, count);
                linear = splat(0), count = 0;
            }
        }
    return -(cost + batch_cost(linear, exponents, count));
}

/* The plane gets copies of its own, with the loop over coordinates unrolled. */
static TARGET double row_change(const Rows *rows, const float *from, const float *to) {
    if (rows->d != 2) return row_change_in(rows, rows->d, 0, from, to);
    return rows->beta <= SPARSE_BETA ? row_change_in(rows, 2, 1, from, to)
                                     : row_change_in(rows, 2, 0, from, to);
}

static TARGET double triangle(const Rows *rows, int first, int last) {
    if (rows->d != 2) return triangle_in(rows, rows->d, 0, first, last);
    return rows->beta <= SPARSE_BETA ? triangle_in(rows, 2, 1, first, last)
                                     : triangle_in(rows, 2, 0, first, last);
}
