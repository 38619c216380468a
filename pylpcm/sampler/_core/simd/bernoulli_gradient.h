/* A rough gradient of the Bernoulli log-likelihood, for any vector width.
 *
 * It takes ROW_BLOCK rows at a time, each stage for all rows before the next, so that the
 * processor has independent work to overlap.
 */

INLINE double gradient_in(const Rows *shared, int d, int rounds, int first, int last,
                          float *columns, float *ends) {
    const Rows own = *shared, *rows = &own; /* which the stores below cannot change */
    const float beta = rows->beta;
    const Floats least = splat(rows->rounding * rows->rounding);
    Floats residuals = {0};
    for (int i = first; i < last; i += ROW_BLOCK) {
        Floats at_end[MOST_DIMENSIONS][ROW_BLOCK];
        for (int k = 0; k < d; k++) EACH_ROW at_end[k][r] = splat(0);
        for (int j = 0; j < i + ROW_BLOCK - 1; j += LANES) {
            Floats square[ROW_BLOCK], inverse[ROW_BLOCK], odds[ROW_BLOCK], weight[ROW_BLOCK];
            Dyads dyads[ROW_BLOCK];
            EACH_ROW dyads[r] = dyads_at(rows, (i + r - first) * rows->stride + j);
            if (i - j < LANES) EACH_ROW dyads[r] = first_dyads(dyads[r], i + r - j);
            EACH_ROW square[r] = squares(rows, d, rows->Z + i + r, rows->stride, j);
            if (rounds) EACH_ROW square[r] = maximum(square[r], least);
            EACH_ROW inverse[r] = rough_inverse_root(square[r]);
            EACH_ROW odds[r] = (square[r] * inverse[r] - (dyads[r].offset + beta)) * LOG2_E;
            EACH_ROW odds[r] = rough_power_of_two(odds[r]);
            EACH_ROW weight[r] = dyads[r].tie - rough_inverse(1.0f + odds[r]);
            EACH_ROW residuals += weight[r], weight[r] *= inverse[r];
            EACH_COORDINATE {
                const float *z = rows->Z + k * rows->stride;
                Floats *column = (Floats *)(columns + k * rows->stride + j), sum = *column;
                EACH_ROW {
                    Floats difference = load(z + j) - z[i + r];
                    at_end[k][r] += weight[r] * difference;
                    sum -= weight[r] * difference;
                }
                *column = sum;
            }
        }
        for (int k = 0; k < d; k++)
            *(Four *)(ends + k * rows->stride + i) += sum_lanes_of_four(at_end[k]);
    }
    return sum_lanes(residuals);
}

static TARGET double gradient(const Rows *rows, int first, int last, float *columns, float *ends) {
    if (rows->d == 2 && rows->rounding) return gradient_in(rows, 2, 1, first, last, columns, ends);
    BY_DIMENSION(rows->d, return gradient_in(rows, D, 0, first, last, columns, ends));
}
