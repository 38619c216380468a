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
/* Amid so many random reads, the processor does not fetch the lists ahead by itself. */
#define PARTNERS_AHEAD 1024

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

INLINE double sum_ties(const Ties *ties, size_t n, int width, int mode) {
    const int parts = width * TIE_GROUP / LANES;
    const unsigned *partners = ties->partners;
    const Floats least = splat(ties->rounding * ties->rounding);
    const float shortest = 0.375f * ties->rounding;
    double total = 0;
    for (size_t first = 0; first < n; first += TIE_GROUP) {
        Floats sums[MOST_PARTS] = {{0}};
        for (int row = ties->lengths[first / TIE_GROUP]; row--; partners += TIE_GROUP) {
            Floats lengths = {0};
            __builtin_prefetch(partners + PARTNERS_AHEAD);
            EACH(part, parts) {
                const Floats differences = load(ties->table + first * width + part * LANES) -
                                           points_at(ties->table, width, partners + part * LANES / width);
                const Floats square = squared_lengths(differences, width);
                const Floats rounded = maximum(least, square);
                if (mode == GRADIENT) {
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
        if (mode == GRADIENT)
            EACH(part, parts) ((Floats *)(ties->sums + first * width))[part] = 0.5f * sums[part];
    }
    /* Lengths were counted from the shortest, so that the fillers add nothing. */
    return total / (2 * width) + (double)shortest * ties->count;
}

/* The change of order reads at random and writes in turn, so that its cache misses overlap. */
INLINE double tie_lengths_in(const Ties *shared, int d, int mode, const Actors *given) {
    const Ties own = *shared, *ties = &own; /* which the stores cannot change */
    const Actors actors = *given;
    const size_t width = d == 3 ? 4 : 2;
    for (size_t place = 0; place < actors.n; place++)
        EACH(k, d) ties->table[place * width + k] = actors.Z[k * actors.stride + ties->actors[place]];
    return mode == COSTS ? sum_ties(ties, actors.n, width, COSTS)
                         : sum_ties(ties, actors.n, width, GRADIENT);
}

static TARGET double tie_lengths(const Ties *ties, int d, int mode, const Actors *actors) {
    if (d == 1) return tie_lengths_in(ties, 1, mode, actors);
    return d == 2 ? tie_lengths_in(ties, 2, mode, actors) : tie_lengths_in(ties, 3, mode, actors);
}
