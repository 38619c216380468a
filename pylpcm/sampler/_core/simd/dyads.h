/* Reading a vector of dyads from the rows. */

/* Keeps a square root's argument positive. */
#define TINY_SQUARE 1e-24f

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
    dyads.tie = choose(below, dyads.tie, splat(0));
    dyads.offset = choose(below, dyads.offset, splat(EXCLUDED));
    return dyads;
}
