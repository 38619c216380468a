/* A rough gradient of the log-likelihood of binary ties under `euclidean`, for any vector width.
 *
 * It takes ROW_BLOCK rows at a time, each stage for all rows before the next, so that the processor
 * has independent work to overlap. Beyond the plane, the rows' sums would not fit in the registers.
 * So one pass then finds the dyads' weights, and further passes take a coordinate each.
 */

/* The columns of a pass, whose weights stay in the fastest cache. */
#define PASS 256
/* In those passes a weight times a position must cancel, so no weight may be huge. */
#define SHORTEST_SQUARE 1e-6f

/* The paper's model has no `terms`. */
enum { INTERCEPT, ACTOR_EFFECTS, DYADIC_EFFECTS };

/* Sets the weights of the dyads from j on: each one's residual over its distance.
 * No squared distance counts as less than `least`. */
INLINE void set_weights(const Rows *rows, const Terms *terms, int d, int effects, size_t at, int i,
                        int j, float least, const GradientSums *sums, Floats *residuals,
                        Floats *weight) {
    Floats square[ROW_BLOCK], inverse[ROW_BLOCK], eta[ROW_BLOCK];
    Dyads dyads[ROW_BLOCK];
    block_dyads(rows, at, i, j, dyads);
    EACH_ROW square[r] = squares(rows, d, rows->Z + i + r, rows->stride, j);
    if (d > 2 || least > 0) EACH_ROW square[r] = maximum(square[r], splat(least));
    EACH_ROW inverse[r] = rough_inverse_root(square[r]);
    if (effects == INTERCEPT) EACH_ROW eta[r] = splat(rows->beta);
    if (effects == ACTOR_EFFECTS) EACH_ROW eta[r] = load(terms->others + j) + terms->own[i + r];
    if (effects == DYADIC_EFFECTS) block_effects(rows, terms, i, j, eta);
    EACH_ROW eta[r] = square[r] * inverse[r] - (eta[r] + dyads[r].offset);
    EACH_ROW weight[r] = dyads[r].tie - rough_inverse(rough_one_plus_exp(eta[r]));
    EACH_ROW residuals[effects == INTERCEPT ? 0 : r] += weight[r];
    if (effects == ACTOR_EFFECTS)
        *(Floats *)(sums->others + j) += (weight[0] + weight[1]) + (weight[2] + weight[3]);
    if (effects == DYADIC_EFFECTS)
        add_column_effects(rows, terms, i, j, weight, sums->others, sums->dyadic);
    EACH_ROW weight[r] *= inverse[r];
}

/* Adds to the gradient in the positions for the columns from <= j < to. Each actor's part is the
 * weighted sum of the others' positions, less its own times the sum of its weights. */
INLINE void add_by_coordinate(const Rows *rows, int d, int i, int from, int to,
                              Floats weights[][ROW_BLOCK], const GradientSums *sums) {
    const int count = (to - from + LANES - 1) / LANES;
    Floats of_columns[PASS / LANES], of_rows[ROW_BLOCK];
    EACH_ROW of_rows[r] = splat(0);
    for (int at = 0; at < count; at++) {
        of_columns[at] = (weights[at][0] + weights[at][1]) + (weights[at][2] + weights[at][3]);
        EACH_ROW of_rows[r] += weights[at][r];
    }
    const Four totals = sum_lanes_of_four(of_rows);
    for (int k = 0; k < d; k++) {
        const float *z = rows->Z + k * rows->stride;
        Floats *columns = (Floats *)(sums->columns + k * rows->stride + from);
        Floats own[ROW_BLOCK], at_end[ROW_BLOCK];
        EACH_ROW own[r] = splat(z[i + r]), at_end[r] = splat(0);
        for (int at = 0; at < count; at++) {
            Floats theirs = load(z + from + at * LANES), sum = columns[at] - of_columns[at] * theirs;
            EACH_ROW at_end[r] += weights[at][r] * theirs, sum += weights[at][r] * own[r];
            columns[at] = sum;
        }
        *(Four *)(sums->ends + k * rows->stride + i) +=
            sum_lanes_of_four(at_end) - totals * *(const Four *)(z + i);
    }
}

/* Returns the sum of the residuals. */
INLINE double gradient_in(const Rows *shared_rows, const Terms *shared_terms, int d, int effects,
                          int first, int last, GradientSums sums) {
    /* Copies, which the stores below cannot change. */
    const Rows own_rows = *shared_rows, *rows = &own_rows;
    const Terms own_terms = effects == INTERCEPT ? (Terms){.width = rows->n} : *shared_terms;
    const Terms *terms = &own_terms;
    const float least = rows->rounding * rows->rounding + (d > 2 ? SHORTEST_SQUARE : 0);
    Floats weights[PASS / LANES][ROW_BLOCK], total = {0};
    for (int i = first; i < last; i += ROW_BLOCK) {
        const int width = block_width(terms, i);
        const size_t at = (i - first) * rows->stride;
        Floats residuals[ROW_BLOCK];
        EACH_ROW residuals[r] = splat(0);
        if (d <= 2) {
            Floats at_end[2][ROW_BLOCK];
            EACH_COORDINATE EACH_ROW at_end[k][r] = splat(0);
            for (int j = 0; j < width; j += LANES) {
                Floats weight[ROW_BLOCK];
                set_weights(rows, terms, d, effects, at, i, j, least, &sums, residuals, weight);
                add_positions(rows, EUCLIDEAN, d, i, j, weight, at_end, sums.columns);
            }
            EACH_COORDINATE *(Four *)(sums.ends + k * rows->stride + i) += sum_lanes_of_four(at_end[k]);
        } else
            for (int from = 0; from < width; from += PASS) {
                const int to = from + PASS < width ? from + PASS : width;
                for (int j = from, place = 0; j < to; j += LANES, place++)
                    set_weights(rows, terms, d, effects, at, i, j, least, &sums, residuals,
                                weights[place]);
                add_by_coordinate(rows, d, i, from, to, weights, &sums);
            }
        if (effects == INTERCEPT) total += residuals[0];
        else *(Four *)(sums.own + i) += sum_lanes_of_four(residuals);
    }
    return sum_lanes(total);
}

static TARGET double gradient(const Rows *rows, int first, int last, float *columns, float *ends) {
    const GradientSums sums = {.columns = columns, .ends = ends};
    BY_DIMENSION(rows->d, return gradient_in(rows, NULL, D, INTERCEPT, first, last, sums));
}

static TARGET void general_gradient(const Rows *rows, const Terms *terms, int first, int last,
                                    const GradientSums *sums) {
    const int is_binary = terms->link == LOGIT && !terms->trials && terms->same_trials == 1;
    if (!is_binary || terms->space != EUCLIDEAN) {
        BY_DIMENSION(rows->d, general_gradient_in(rows, terms, D, first, last, sums));
    } else if (terms->n_dyadic) {
        BY_DIMENSION(rows->d, gradient_in(rows, terms, D, DYADIC_EFFECTS, first, last, *sums));
    } else
        BY_DIMENSION(rows->d, gradient_in(rows, terms, D, ACTOR_EFFECTS, first, last, *sums));
}
