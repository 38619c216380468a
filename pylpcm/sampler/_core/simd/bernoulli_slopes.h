/* A rough gradient of the Bernoulli log-likelihood, for any vector width. */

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

static TARGET double slopes(const Rows *rows, int first, int last, float *columns, float *ends) {
    return rows->d == 2 ? slopes_in(rows, 2, first, last, columns, ends)
                        : slopes_in(rows, rows->d, first, last, columns, ends);
}
