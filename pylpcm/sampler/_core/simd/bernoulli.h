/* The Bernoulli log-likelihood, for any vector width.
 *
 * A dyad costs log(1 + e^eta) - y eta = max(eta, 0) - y eta + log(1 + e^-|eta|), which cannot
 * overflow or cancel. The logarithms of a batch are taken at once, from their product, and that
 * is kept less one so that it holds terms far below the rounding of 1.
 */

/* Vectors in a batch. Each factor is at most 2, so the product stays in range. */
#define BATCH 64
/* Keeps the square root's argument positive and every product clear of slow denormals. */
#define TINY_SQUARE 1e-24f
#define LOWEST_EXPONENT (-60.0f)

typedef struct {
    Floats linear, product_less_one;
} Cost;

typedef struct {
    Floats tie, offset;
} Dyads;

/* Squared distances from the point x, whose coordinates are `step` apart, to actors j on. */
INLINE Floats squares(const Rows *rows, int d, const float *x, size_t step, int j) {
    Floats square = splat(TINY_SQUARE);
    for (int k = 0; k < d; k++) {
        Floats difference = load(rows->Z + k * rows->stride + j) - x[k * step];
        square += difference * difference;
    }
    return square;
}

/* Actor i's dyads with actors j on, in the row that starts at `row`; those past i are left out. */
INLINE Dyads below_diagonal(const Rows *rows, size_t row, int i, int j) {
    Dyads dyads = {load(rows->tie + row + j), load(rows->offset + row + j)};
    if (i - j >= LANES) return dyads;
    Ints below = first_lanes(i - j);
    return (Dyads){choose(below, dyads.tie, splat(0)), choose(below, dyads.offset, splat(EXCLUDED))};
}

INLINE void add_dyads(Cost *cost, Floats tie, Floats eta) {
    Floats e = power_of_two(maximum(minus_abs(eta) * LOG2_E, splat(LOWEST_EXPONENT)));
    cost->linear += maximum(eta, splat(0)) - tie * eta;
    cost->product_less_one = cost->product_less_one * (1.0f + e) + e;
}

INLINE Floats total(Cost cost) { return cost.linear + log_one_plus(cost.product_less_one); }

INLINE double row_change_in(const Rows *rows, int d, const float *from, const float *to) {
    const float beta = rows->beta;
    double change = 0;
    for (int j = 0; j < rows->n;) {
        int end = j + BATCH * LANES < rows->n ? j + BATCH * LANES : rows->n;
        Cost before = {{0}, {0}}, after = {{0}, {0}};
        for (; j < end; j += LANES) {
            Floats tie = load(rows->tie + j), fixed = load(rows->offset + j) + beta;
            add_dyads(&before, tie, fixed - root(squares(rows, d, from, 1, j)));
            add_dyads(&after, tie, fixed - root(squares(rows, d, to, 1, j)));
        }
        change += sum_lanes(total(before) - total(after));
    }
    return change;
}

INLINE double triangle_in(const Rows *rows, int d, int first, int last) {
    const float beta = rows->beta;
    Cost cost = {{0}, {0}};
    double sum = 0;
    int room = BATCH;
    for (int i = first; i < last; i++)
        for (int j = 0; j < i; j += LANES) {
            Dyads dyads = below_diagonal(rows, (i - first) * rows->stride, i, j);
            Floats distance = root(squares(rows, d, rows->Z + i, rows->stride, j));
            add_dyads(&cost, dyads.tie, dyads.offset + beta - distance);
            if (--room == 0) {
                sum += sum_lanes(total(cost));
                cost = (Cost){{0}, {0}};
                room = BATCH;
            }
        }
    return -(sum + sum_lanes(total(cost)));
}

INLINE double slopes_in(const Rows *shared, int d, int first, int last, float *columns,
                        float *ends) {
    const Rows own = *shared, *rows = &own; /* which the stores below cannot change */
    const float beta = rows->beta;
    Floats residuals = {0};
    for (int i = first; i < last; i++) {
        Floats pull[MOST_DIMENSIONS];
        float x[MOST_DIMENSIONS];
        for (int k = 0; k < d; k++) pull[k] = splat(0), x[k] = rows->Z[k * rows->stride + i];
        for (int j = 0; j < i; j += LANES) {
            Dyads dyads = below_diagonal(rows, (i - first) * rows->stride, i, j);
            Floats square = squares(rows, d, x, 1, j), inverse = rough_inverse_root(square);
            Floats exponent = (square * inverse - (dyads.offset + beta)) * LOG2_E;
            Floats odds_against = rough_power_of_two(exponent);
            Floats residual = dyads.tie - rough_inverse(1.0f + odds_against);
            Floats weight = residual * inverse;
            residuals += residual;
            for (int k = 0; k < d; k++) {
                size_t at = k * rows->stride + j;
                Floats difference = load(rows->Z + at) - x[k];
                pull[k] += weight * difference;
                *(Floats *)(columns + at) -= weight * difference;
            }
        }
        for (int k = 0; k < d; k++) ends[k * rows->stride + i] += sum_lanes(pull[k]);
    }
    return sum_lanes(residuals);
}

/* The plane gets a copy of its own, with the loop over coordinates unrolled. */
static TARGET double row_change(const Rows *rows, const float *from, const float *to) {
    return rows->d == 2 ? row_change_in(rows, 2, from, to) : row_change_in(rows, rows->d, from, to);
}

static TARGET double triangle(const Rows *rows, int first, int last) {
    return rows->d == 2 ? triangle_in(rows, 2, first, last)
                        : triangle_in(rows, rows->d, first, last);
}

static TARGET double slopes(const Rows *rows, int first, int last, float *columns, float *ends) {
    return rows->d == 2 ? slopes_in(rows, 2, first, last, columns, ends)
                        : slopes_in(rows, rows->d, first, last, columns, ends);
}

const Kernel KERNEL = {row_change, triangle, slopes};
