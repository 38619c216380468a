/* The near part of the pairs' cost: each pair's exact cost, less what the grid holds of it.
 *
 * Within the radius R the grid's kernel is e^-R (1 + u + u^2 / 2), where u = (R^2 - distance^2) / 2R.
 */

#define AT(array, j) (*(Unaligned *)((array) + (j)))

typedef struct {
    Floats falloff, inverse; /* e^-distance and 1 / distance */
    Floats smooth, descent;  /* the grid's kernel, and minus its derivative over the distance */
} Apart;

/* Sums one direction of the pairs, whose odds at no distance are `scale`, and adds to the
 * derivative in distance. */
INLINE Floats near_cost(int mode, Floats scale, const Apart *apart, Floats *tension) {
    Floats odds = scale * apart->falloff, held = scale * apart->smooth;
    if (mode == COSTS) return log_one_plus(odds) - held * (1.0f - BEND * held);
    Floats chance = odds * rough_inverse(1.0f + odds), bent = 1.0f - 2 * BEND * held;
    *tension += bent * scale * apart->descent - chance * apart->inverse;
    return chance - held * bent;
}

INLINE void near_pairs_in(const Near *shared, int d, int mode, int two_way, int whole, int first,
                          int last, const int *runs, int n_runs) {
    const Near own = *shared, *near = &own;
    const float limit = whole ? INFINITY : near->radius * near->radius;
    const float edge = whole ? 0 : expf(-near->radius), inverse = whole ? 0 : 1 / near->radius;
    for (int i = first; i < last; i++) {
        const float w = near->w[i], v = near->v[i];
        Floats sent = {0}, received = {0}, at_end[3] = {{0}}, point[3];
        EACH(k, d) point[k] = splat(near->Z[k][i]);
        for (int run = 0; run < n_runs; run++)
            for (int j = run ? runs[2 * run] : i + 1, end = runs[2 * run + 1]; j < end; j += LANES) {
                Floats differences[3], square = splat(TINY_SQUARE), tension = {0};
                EACH(k, d) differences[k] = point[k] - AT(near->Z[k], j);
                EACH(k, d) square += differences[k] * differences[k];
                const Ints counted = first_lanes(end - j) & (square < limit);
                const Floats u = (near->radius * near->radius - square) * (0.5f * inverse);
                Apart apart = {.inverse = rough_inverse_root(square),
                               .smooth = edge + u * (edge + 0.5f * edge * u),
                               .descent = edge * inverse * (1.0f + u)};
                Floats exponent = square * apart.inverse * -LOG2_E;
                if (mode == COSTS) exponent = less_distance(splat(0), square);
                apart.falloff = power_of_two(maximum(exponent, splat(LOWEST_EXPONENT)));

                Floats to_j = choose(counted, w * AT(near->v, j), splat(0));
                to_j = near_cost(mode, to_j, &apart, &tension);
                sent += to_j, AT(near->as_receiver, j) += to_j;
                if (two_way) {
                    Floats from_j = choose(counted, v * AT(near->w, j), splat(0));
                    from_j = near_cost(mode, from_j, &apart, &tension);
                    received += from_j, AT(near->as_sender, j) += from_j;
                }
                if (mode == GRADIENT) EACH(k, d) {
                    at_end[k] += tension * differences[k];
                    AT(near->in_Z[k], j) -= tension * differences[k];
                }
            }
        near->as_sender[i] += sum_lanes(sent);
        if (two_way) near->as_receiver[i] += sum_lanes(received);
        if (mode == GRADIENT) EACH(k, d) near->in_Z[k][i] += sum_lanes(at_end[k]);
    }
}

static TARGET void near_pairs(const Near *near, int mode, int whole, int first, int last,
                              const int *runs, int n_runs) {
    /* Unused coordinates are zeros, so the plane serves a line too. */
    if (mode == COSTS || near->d == 3)
        near_pairs_in(near, 3, mode, near->two_way, whole, first, last, runs, n_runs);
    else if (near->two_way)
        near_pairs_in(near, 2, GRADIENT, 1, whole, first, last, runs, n_runs);
    else
        near_pairs_in(near, 2, GRADIENT, 0, whole, first, last, runs, n_runs);
}
