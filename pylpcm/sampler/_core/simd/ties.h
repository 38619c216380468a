/* The lengths of the ties. A batch takes three passes: differences, lengths, and then pulls. */

/* Of the first two lanes of each. */
INLINE Four sums_of_four(const Four *v) {
    Four low = (Four){v[0][0], v[1][0], v[0][1], v[1][1]};
    Four high = (Four){v[2][0], v[3][0], v[2][1], v[3][1]};
    return (Four){low[0], low[1], high[0], high[1]} + (Four){low[2], low[3], high[2], high[3]};
}


INLINE double tie_lengths_in(const Ties *ties, int d, const Four *points, Four *pulls) {
    const int *ends = ties->ends;
    const size_t count = ties->count;
    const Floats least = splat(ties->rounding * ties->rounding);
    double total = 0;
    for (size_t first = 0; first < count; first += TIE_BATCH, ends += 2 * TIE_BATCH) {
        Four differences[TIE_BATCH];
        float values[TIE_BATCH] __attribute__((aligned(64)));
        for (int t = 0; t < TIE_BATCH; t += 4) {
            Four squared[4];
            EACH_ROW differences[t + r] = points[ends[2 * (t + r)]] - points[ends[2 * (t + r) + 1]];
            EACH_ROW squared[r] = differences[t + r] * differences[t + r];
            Four sums = sums_of_four(squared);
            if (d == 3) sums += (Four){squared[0][2], squared[1][2], squared[2][2], squared[3][2]};
            *(Four *)(values + t) = sums;
        }
        Floats lengths = {0};
        for (int t = 0; t < TIE_BATCH; t += LANES) {
            Floats square = load(values + t), rounded = maximum(least, square);
            if (pulls) {
                *(Floats *)(values + t) = rough_inverse_root(rounded);
                continue;
            }
            Floats length = less_distance(splat(0), rounded) * -LN_2;
            int left = count - first < TIE_BATCH ? (int)(count - first) - t : LANES;
            lengths += choose(first_lanes(left), length + (square - rounded) / (2 * length), splat(0));
        }
        total += sum_lanes(lengths);
        if (pulls)
            for (int t = 0; t < TIE_BATCH; t++) {
                Four pull = differences[t] * values[t];
                pulls[ends[2 * t]] += pull;
                pulls[ends[2 * t + 1]] -= pull;
            }
    }
    return total;
}

static TARGET double tie_lengths(const Ties *ties, int d, const float *points, float *pulls) {
    const Four *p = (const Four *)points;
    if (!pulls) return tie_lengths_in(ties, 3, p, NULL);
    return d == 3 ? tie_lengths_in(ties, 3, p, (Four *)pulls) : tie_lengths_in(ties, 2, p, (Four *)pulls);
}
