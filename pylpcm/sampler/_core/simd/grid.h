/* The far part of the pairs' cost: charges go to a grid by quadratic B-splines, the occupied strips
 * are convolved with the stencils, and the same splines read the field back. */

typedef float Unaligned __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));

#define EACH(name, count) _Pragma("GCC unroll 16") for (int name = 0; name < (count); name++)
#define STRIP_VECTORS (STRIP / LANES)
#define SPLINE_BATCH 64

/* By axis, by the three nearest nodes on it, and by actor. They are worked out for a batch at a time,
 * since one actor's make a long chain that the processor cannot overlap with the next. */
typedef struct __attribute__((aligned(64))) {
    float weights[3][3][SPLINE_BATCH], derivatives[3][3][SPLINE_BATCH];
    unsigned offsets[3][3][SPLINE_BATCH];
} Splines;

/* Returns the number of actors in the batch. */
INLINE size_t set_splines(Splines *s, const Grid *grid, int d, const Actors *actors, size_t first,
                          size_t last) {
    const size_t count = last - first < SPLINE_BATCH ? last - first : SPLINE_BATCH;
    const float inverse = 1 / grid->spacing;
    const unsigned row = grid->side + STRIP, steps[3] = {1, row, row * grid->side};
    EACH(k, d) for (size_t at = 0; at < count; at += LANES) {
        /* Adding 1.5 * 2^23 leaves the nearest integer in the low bits. */
        const Floats scaled = load(actors->Z + k * actors->stride + first + at) * inverse;
        const Floats shifted = scaled + 12582912.0f, f = scaled - (shifted - 12582912.0f);
        const Floats below = 0.5f - f, above = 0.5f + f;
        const Floats weights[3] = {0.5f * below * below, 0.75f - f * f, 0.5f * above * above};
        const Floats derivatives[3] = {-inverse * below, -2 * inverse * f, inverse * above};
        EACH(node, 3) {
            *(Floats *)&s->weights[k][node][at] = weights[node];
            *(Floats *)&s->derivatives[k][node][at] = derivatives[node];
            *(Bits *)&s->offsets[k][node][at] =
                (((Bits)shifted + (node - 1u)) & (grid->side - 1u)) * steps[k];
        }
    }
    return count;
}

INLINE size_t row_at(const Splines *s, int d, int y, int z, size_t at) {
    return (d > 1 ? s->offsets[1][y][at] : 0) + (d > 2 ? s->offsets[2][z][at] : 0);
}

INLINE float weight_on(const Splines *s, int d, int axis, int node, size_t at) {
    return axis < d ? s->weights[axis][node][at] : 1;
}

INLINE Four charge_of(const Actors *actors, size_t i) {
    const float w = actors->w[i], v = actors->v[i];
    return (Four){w, w * w, v, v * v};
}

INLINE void spread_charge(const Grid *grid, int d, const Splines *s, size_t at, Four whole) {
    const int along_y = d > 1 ? 3 : 1, along_z = d > 2 ? 3 : 1;
    Four *nodes = (Four *)grid->charges;
    EACH(z, along_z) EACH(y, along_y) {
        const size_t row = row_at(s, d, y, z, at);
        const Four charge = whole * weight_on(s, d, 1, y, at) * weight_on(s, d, 2, z, at);
        EACH(x, 3) nodes[row + s->offsets[0][x][at]] += charge * s->weights[0][x][at];
        grid->occupied[(row + s->offsets[0][0][at]) / STRIP] = 1;
        grid->occupied[(row + s->offsets[0][2][at]) / STRIP] = 1;
    }
}

/* Lists the occupied strips, and gives each of their four channels a run of its own. */
INLINE int list_strips(const Grid *grid) {
    int count = 0, strips = grid->side / STRIP + 1;
    for (int k = 1; k < grid->d; k++) strips *= grid->side;
    for (char *at = grid->occupied, *end = at + strips; (at = __builtin_memchr(at, 1, end - at)); at++) {
        const int strip = grid->listed[count++] = at - grid->occupied;
        float *values = grid->charges + (size_t)strip * 4 * STRIP, nodes[4 * STRIP];
        __builtin_memcpy(nodes, values, sizeof nodes);
        EACH(channel, 4) EACH(x, STRIP) values[channel * STRIP + x] = nodes[4 * x + channel];
    }
    return count;
}

/* The field that one channel of all the charges makes on a strip. */
INLINE void convolve(const Grid *grid, int target, int channel, float *field) {
    const Stencil *stencil = &grid->stencils[channel % 2];
    const int across = grid->side / STRIP, mask = grid->side - 1;
    const int x = target % (across + 1), y = target / (across + 1), z = y / grid->side;
    const int reach_y = grid->d > 1 ? stencil->rows - 1 : 0, reach_z = grid->d > 2 ? reach_y : 0;
    Floats sums[4][STRIP_VECTORS] = {{{0}}};
    for (int dz = -reach_z; dz <= reach_z; dz++)
        for (int dy = -reach_y; dy <= reach_y; dy++) {
            const int row = __builtin_abs(dz) * stencil->rows + __builtin_abs(dy);
            const int first = (((z + dz) & mask) * grid->side + ((y + dy) & mask)) * (across + 1);
            for (int dx = -stencil->strips[row]; dx <= stencil->strips[row]; dx++) {
                const size_t source = first + ((x + dx) & (across - 1));
                if (!grid->occupied[source]) continue;
                const float *charges = grid->charges + (4 * source + channel) * STRIP;
                const float *values = stencil->values + row * stencil->width + stencil->width / 2;
                EACH(s, STRIP) EACH(part, STRIP_VECTORS) sums[s % 4][part] +=
                    charges[s] * *(const Unaligned *)(values + part * LANES - dx * STRIP - s);
            }
        }
    EACH(part, STRIP_VECTORS) *(Floats *)(field + part * LANES) =
        (sums[0][part] + sums[1][part]) + (sums[2][part] + sums[3][part]);
}

/* A sender meets the receivers' field, so the two halves of a node change places. */
INLINE void convolve_charges(const Grid *grid) {
    const int count = list_strips(grid), other = 2 * grid->two_way;
    for (int at = 0; at < count; at++) {
        float of[4][STRIP] __attribute__((aligned(64)));
        for (int channel = 0; channel < 2 + other; channel++)
            convolve(grid, grid->listed[at], channel, of[channel]);
        Four *field = (Four *)grid->field + (size_t)grid->listed[at] * STRIP;
        EACH(x, STRIP) field[x] = (Four){of[other][x], of[other + 1][x], of[0][x], of[1][x]};
    }
    for (int at = 0; at < count; at++) {
        grid->occupied[grid->listed[at]] = 0;
        __builtin_memset((Four *)grid->charges + (size_t)grid->listed[at] * STRIP, 0,
                         STRIP * sizeof(Four));
    }
}

INLINE float sum_of(Four v) { return (v[0] + v[2]) + (v[1] + v[3]); }

/* Sets the sums of actor i, whose splines are `at`. Returns its costs without the `factors`. */
INLINE Four read_actor(const Grid *grid, int d, int mode, const Splines *s, size_t at,
                       const Actors *actors, size_t i, Four factors) {
    const int along_y = d > 1 ? 3 : 1, along_z = d > 2 ? 3 : 1;
    const Four own = {grid->stencils[0].own, grid->stencils[1].own, grid->stencils[0].own,
                      grid->stencils[1].own};
    const Four charge = charge_of(actors, i);
    Four field = -own * (Four){charge[2], charge[3], charge[0], charge[1]}, derivatives[3] = {{0}};
    EACH(z, along_z) EACH(y, along_y) {
        const Four *row = (const Four *)grid->field + row_at(s, d, y, z, at);
        const float on_y = weight_on(s, d, 1, y, at), on_z = weight_on(s, d, 2, z, at);
        Four value = {0}, derivative = {0};
        EACH(x, 3) value += row[s->offsets[0][x][at]] * s->weights[0][x][at];
        EACH(x, 3) derivative += row[s->offsets[0][x][at]] * s->derivatives[0][x][at];
        field += value * (on_y * on_z), derivatives[0] += derivative * (on_y * on_z);
        if (d > 1) derivatives[1] += value * (s->derivatives[1][y][at] * on_z);
        if (d > 2) derivatives[2] += value * (on_y * s->derivatives[2][z][at]);
    }
    const Four weighted = charge * factors, costs = weighted * field;
    const float power = mode == GRADIENT ? 2 : 1;
    actors->as_sender[i] = costs[0] + power * costs[1];
    actors->as_receiver[i] = costs[2] + power * costs[3];
    if (mode == GRADIENT)
        EACH(k, d) actors->gradient[k * actors->stride + i] = sum_of(weighted * derivatives[k]);
    return charge * field;
}

INLINE void spread_charges(const Grid *shared, int d, const Actors *given) {
    const Grid grid = *shared; /* copies, which the stores cannot change */
    const Actors actors = *given;
    Splines splines;
    for (size_t first = 0; first < actors.n; first += SPLINE_BATCH) {
        const size_t count = set_splines(&splines, &grid, d, &actors, first, actors.n);
        for (size_t at = 0; at < count; at++)
            spread_charge(&grid, d, &splines, at, charge_of(&actors, first + at));
    }
}

static TARGET void make_field(const Grid *grid, const Actors *actors) {
    if (grid->d == 1) spread_charges(grid, 1, actors);
    if (grid->d == 2) spread_charges(grid, 2, actors);
    if (grid->d == 3) spread_charges(grid, 3, actors);
    convolve_charges(grid);
}

INLINE void read_field_in(const Grid *shared, int d, int mode, const Actors *given, size_t first,
                          size_t last, Four factors, double *costs) {
    const Grid grid = *shared;
    const Actors actors = *given;
    Splines splines;
    for (; first < last; first += SPLINE_BATCH) {
        const size_t count = set_splines(&splines, &grid, d, &actors, first, last);
        Four sums = {0};
        for (size_t at = 0; at < count; at++)
            sums += read_actor(&grid, d, mode, &splines, at, &actors, first + at, factors);
        costs[0] += sums[0] + sums[2], costs[1] += sums[1] + sums[3];
    }
}

static TARGET void read_field(const Grid *grid, int mode, const Actors *actors, size_t first,
                              size_t last, const float *factors, double *costs) {
    const Four of_powers = {factors[0], factors[1], factors[0], factors[1]};
    if (grid->d == 1) read_field_in(grid, 1, mode, actors, first, last, of_powers, costs);
    if (grid->d == 2) read_field_in(grid, 2, mode, actors, first, last, of_powers, costs);
    if (grid->d == 3) read_field_in(grid, 3, mode, actors, first, last, of_powers, costs);
}
