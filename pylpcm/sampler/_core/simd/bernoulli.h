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

/* From the point x, whose coordinates are `step` apart, to the actors from j on. */
INLINE Floats distances(const Rows *rows, int d, const float *x, size_t step, int j) {
    Floats square = splat(TINY_SQUARE);
    for (int k = 0; k < d; k++) {
        Floats difference = load(rows->Z + k * rows->stride + j) - x[k * step];
        square += difference * difference;
    }
    return root(square);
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
            add_dyads(&before, tie, fixed - distances(rows, d, from, 1, j));
            add_dyads(&after, tie, fixed - distances(rows, d, to, 1, j));
        }
        change += sum_lanes(total(before) - total(after));
    }
    return change;
}

INLINE double triangle_in(const Rows *rows, int d, int first, int last) {
    const float beta = rows->beta, *ties = rows->tie, *offsets = rows->offset;
    Cost cost = {{0}, {0}};
    double sum = 0;
    int room = BATCH;
    for (int i = first; i < last; i++, ties += rows->stride, offsets += rows->stride)
        for (int j = 0; j < i; j += LANES) {
            Floats tie = load(ties + j), offset = load(offsets + j);
            if (i - j < LANES) {
                Ints below = first_lanes(i - j);
                tie = choose(below, tie, splat(0));
                offset = choose(below, offset, splat(EXCLUDED));
            }
            add_dyads(&cost, tie, offset + beta - distances(rows, d, rows->Z + i, rows->stride, j));
            if (--room == 0) {
                sum += sum_lanes(total(cost));
                cost = (Cost){{0}, {0}};
                room = BATCH;
            }
        }
    return -(sum + sum_lanes(total(cost)));
}

/* The plane gets a copy of its own, with the loop over coordinates unrolled. */
static TARGET double row_change(const Rows *rows, const float *from, const float *to) {
    return rows->d == 2 ? row_change_in(rows, 2, from, to) : row_change_in(rows, rows->d, from, to);
}

static TARGET double triangle(const Rows *rows, int first, int last) {
    return rows->d == 2 ? triangle_in(rows, 2, first, last)
                        : triangle_in(rows, rows->d, first, last);
}

const Kernel KERNEL = {row_change, triangle};
