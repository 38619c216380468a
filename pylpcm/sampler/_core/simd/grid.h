/* The far part of the pairs' cost: charges go to a grid by quadratic B-splines, the occupied strips
 * are convolved with the stencils, and the same splines read the field back. */

typedef unsigned FourBits __attribute__((vector_size(16), may_alias));
typedef float Unaligned __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));

#define EACH(name, count) _Pragma("GCC unroll 16") for (int name = 0; name < (count); name++)
#define STRIP_VECTORS (STRIP / LANES)

/* For the three nearest nodes on each axis, which are the lanes. */
typedef struct {
    Four weights[3], slopes[3];
    FourBits offsets[3];
} Splines;

INLINE Splines splines_at(const Grid *grid, Four point) {
    /* Adding 1.5 * 2^23 leaves the nearest integer in the low bits. */
    const float inverse = 1 / grid->spacing;
    const unsigned row = grid->side + STRIP;
    Four scaled = point * inverse, shifted = scaled + 12582912.0f;
    Four f = scaled - (shifted - 12582912.0f), below = 0.5f - f, above = 0.5f + f;
    Splines splines = {{0.5f * below * below, 0.75f - f * f, 0.5f * above * above},
                       {-inverse * below, -2 * inverse * f, inverse * above}};
    FourBits steps = {1, row, row * grid->side, 0};
    EACH(k, 3) splines.offsets[k] = (((FourBits)shifted + (k - 1u)) & (grid->side - 1u)) * steps;
    return splines;
}

INLINE size_t row_at(const Splines *splines, int d, int y, int z) {
    return (d > 1 ? splines->offsets[y][1] : 0) + (d > 2 ? splines->offsets[z][2] : 0);
}

INLINE void spread_charges(const Grid *grid, int d, int n, const Four *points, const Four *charges) {
    const int along_y = d > 1 ? 3 : 1, along_z = d > 2 ? 3 : 1;
    Four *nodes = (Four *)grid->charges;
    for (int i = 0; i < n; i++) {
        const Splines s = splines_at(grid, points[i]);
        EACH(z, along_z) EACH(y, along_y) {
            size_t row = row_at(&s, d, y, z);
            Four charge = charges[i] * (d > 1 ? s.weights[y][1] : 1) * (d > 2 ? s.weights[z][2] : 1);
            EACH(x, 3) nodes[row + s.offsets[x][0]] += charge * s.weights[x][0];
            grid->occupied[(row + s.offsets[0][0]) / STRIP] = 1;
            grid->occupied[(row + s.offsets[2][0]) / STRIP] = 1;
        }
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
INLINE void make_field(const Grid *grid) {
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

INLINE void read_field(const Grid *grid, int d, int mode, int n, const Four *points,
                       const Four *charges, Four *pulls, float *as_sender, float *as_receiver) {
    const int along_y = d > 1 ? 3 : 1, along_z = d > 2 ? 3 : 1;
    const Four *nodes = (const Four *)grid->field;
    const Four own = {grid->stencils[0].own, grid->stencils[1].own, grid->stencils[0].own,
                      grid->stencils[1].own};
    for (int i = 0; i < n; i++) {
        const Splines s = splines_at(grid, points[i]);
        const Four charge = charges[i];
        Four field = -own * (Four){charge[2], charge[3], charge[0], charge[1]}, slopes[3] = {{0}};
        EACH(z, along_z) EACH(y, along_y) {
            const Four *row = nodes + row_at(&s, d, y, z);
            const float on_y = d > 1 ? s.weights[y][1] : 1, on_z = d > 2 ? s.weights[z][2] : 1;
            Four value = {0}, slope = {0};
            EACH(x, 3) value += row[s.offsets[x][0]] * s.weights[x][0];
            EACH(x, 3) slope += row[s.offsets[x][0]] * s.slopes[x][0];
            field += value * (on_y * on_z), slopes[0] += slope * (on_y * on_z);
            if (d > 1) slopes[1] += value * (s.slopes[y][1] * on_z);
            if (d > 2) slopes[2] += value * (on_y * s.slopes[z][2]);
        }
        const Four costs = charge * field;
        const float power = mode == SLOPES ? 2 : 1;
        as_sender[i] = costs[0] + power * costs[1], as_receiver[i] = costs[2] + power * costs[3];
        if (mode == SLOPES)
            pulls[i] = (Four){sum_of(charge * slopes[0]), d > 1 ? sum_of(charge * slopes[1]) : 0,
                              d > 2 ? sum_of(charge * slopes[2]) : 0, 0};
    }
}

INLINE void far_pairs_in(const Grid *shared, int d, int mode, int n, const float *points,
                         const float *charges, float *pulls, float *as_sender, float *as_receiver) {
    const Grid own = *shared, *grid = &own; /* which the stores cannot change */
    spread_charges(grid, d, n, (const Four *)points, (const Four *)charges);
    make_field(grid);
    read_field(grid, d, mode, n, (const Four *)points, (const Four *)charges, (Four *)pulls,
               as_sender, as_receiver);
}

static TARGET void far_pairs(const Grid *grid, int mode, int n, const float *points,
                             const float *charges, float *pulls, float *as_sender,
                             float *as_receiver) {
    if (grid->d == 1) far_pairs_in(grid, 1, mode, n, points, charges, pulls, as_sender, as_receiver);
    if (grid->d == 2) far_pairs_in(grid, 2, mode, n, points, charges, pulls, as_sender, as_receiver);
    if (grid->d == 3) far_pairs_in(grid, 3, mode, n, points, charges, pulls, as_sender, as_receiver);
}
