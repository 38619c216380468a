/* Reading a vector of dyads from the rows. */

/* Keeps a square root's argument positive. */
#define TINY_SQUARE 1e-24f

#define EACH_COORDINATE _Pragma("GCC unroll 8") for (int k = 0; k < d; k++)
#define EACH_ROW _Pragma("GCC unroll 4") for (int r = 0; r < ROW_BLOCK; r++)

/* Runs a statement with D as a constant up to 8, so that its loops over coordinates are unrolled. */
#define AT_DIMENSION(value, statement) case value: { const int D = value; statement; break; }
#define BY_DIMENSION(d, statement)                                                                  \
    switch (d) {                                                                                    \
        AT_DIMENSION(1, statement) AT_DIMENSION(2, statement) AT_DIMENSION(3, statement)            \
        AT_DIMENSION(4, statement) AT_DIMENSION(5, statement) AT_DIMENSION(6, statement)            \
        AT_DIMENSION(7, statement) AT_DIMENSION(8, statement)                                       \
        default: { const int D = d; statement; }                                                    \
    }

typedef struct {
    Floats tie, offset;
} Dyads;

/* Squared distances from the point x, whose coordinates are `step` apart, to actors j on. */
INLINE Floats squares(const Rows *rows, int d, const float *x, size_t step, int j) {
    Floats square = splat(TINY_SQUARE);
    EACH_COORDINATE {
        Floats difference = load(rows->Z + k * rows->stride + j) - x[k * step];
        square += difference * difference;
    }
    return square;
}

INLINE Dyads dyads_at(const Rows *rows, size_t at) {
    return (Dyads){load(rows->tie + at), load(rows->offset + at)};
}

/* With all but the first `count` left out. */
INLINE Dyads first_dyads(Dyads dyads, int count) {
    Ints kept = first_lanes(count);
    return (Dyads){choose(kept, dyads.tie, splat(0)), choose(kept, dyads.offset, splat(EXCLUDED))};
}
