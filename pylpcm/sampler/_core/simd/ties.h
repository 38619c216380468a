/* The lengths of the ties. Each is met from both ends, so that an actor's sum stays in a register.
 *
 * Below the rounding a length follows its Taylor series in the square, to the second power. So its
 * curvature has no jump, which a trajectory could cross only in small steps.
 *
 * A vector holds whole points side by side, of `width` floats each: two, or in three dimensions four.
 */

typedef double Couples __attribute__((vector_size(4 * LANES), may_alias));
typedef double Couple __attribute__((may_alias));

#define MOST_PARTS (4 * TIE_GROUP / LANES)

INLINE Floats points_at(const float *table, int width, const unsigned *places) {
    const size_t couples = width / 2;
    Couples points;
    EACH(k, LANES / 2) points[k] = ((const Couple *)table)[places[k / couples] * couples + k % couples];
    return (Floats)points;
}

INLINE Floats plus_lane_across(Floats v, int apart) {
    Floats across;
    EACH(lane, LANES) across[lane] = v[lane ^ apart];
    return v + across;
}

/* In each of a point's lanes. */
INLINE Floats squared_lengths(Floats differences, int width) {
    const Floats square = plus_lane_across(differences * differences, 1);
    return width == 4 ? plus_lane_across(square, 2) : square;
}

INLINE double tie_lengths_in(const Ties *shared, int width, int mode, const Four *points,
                             Four *pulls) {
    const Ties own = *shared, *ties = &own; /* which the stores cannot change */
    const int parts = width * TIE_GROUP / LANES;
    const unsigned *partners = ties->partners;
    const Floats least = splat(ties->rounding * ties->rounding);
    const float shortest = 0.375f * ties->rounding;
    double total = 0;
    for (size_t place = 0; place < ties->n; place++)
        __builtin_memcpy(ties->table + place * width, points + ties->actors[place], 4 * width);
    for (size_t first = 0; first < ties->n; first += TIE_GROUP) {
        Floats sums[MOST_PARTS] = {{0}};
        for (int row = ties->lengths[first / TIE_GROUP]; row--; partners += TIE_GROUP) {
            Floats lengths = {0};
            EACH(part, parts) {
                const Floats differences = load(ties->table + first * width + part * LANES) -
                                           points_at(ties->table, width, partners + part * LANES / width);
                const Floats square = squared_lengths(differences, width);
                const Floats rounded = maximum(least, square);
                if (mode == SLOPES) {
                    /* For a longer tie, this is a step of Newton's that sharpens the root. */
                    const Floats inverse = rough_inverse_root(rounded);
                    sums[part] += differences * inverse * (3.0f - square * inverse * inverse);
                    continue;
                }
                const Floats length = less_distance(splat(0), rounded) * -LN_2;
                const Floats short_by = 1.0f - square / rounded;
                const Floats series = 1.0f - short_by * (0.5f + 0.125f * short_by);
                lengths += choose(square != 0, length * series - shortest, splat(0));
            }
            if (mode == COSTS) total += sum_lanes(lengths);
        }
        float found[4 * TIE_GROUP] __attribute__((aligned(64)));
        EACH(part, parts) ((Floats *)found)[part] = 0.5f * sums[part];
        for (size_t at = 0; mode == SLOPES && at < TIE_GROUP && first + at < ties->n; at++) {
            const float *pull = found + at * width;
            pulls[ties->actors[first + at]] += (Four){pull[0], pull[1], width == 4 ? pull[2] : 0, 0};
        }
    }
    /* Lengths were counted from the shortest, so that the fillers add nothing. */
    return total / (2 * width) + (double)shortest * ties->count;
}

static TARGET double tie_lengths(const Ties *ties, int d, const float *points, float *pulls) {
    const Four *p = (const Four *)points;
    if (!pulls)
        return d == 3 ? tie_lengths_in(ties, 4, COSTS, p, NULL) : tie_lengths_in(ties, 2, COSTS, p, NULL);
    return d == 3 ? tie_lengths_in(ties, 4, SLOPES, p, (Four *)pulls)
                  : tie_lengths_in(ties, 2, SLOPES, p, (Four *)pulls);
}
