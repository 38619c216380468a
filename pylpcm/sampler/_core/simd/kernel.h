/* The likelihood kernels: one table of functions for each instruction set. */
#ifndef PYLPCM_KERNEL_H
#define PYLPCM_KERNEL_H

#include <math.h>
#include <stddef.h>

#include "mesh.h"

#if defined(__x86_64__)
#define PYLPCM_X86 1
#endif

/* Every array of floats starts on a multiple of PADDING floats and is padded to one. */
#define PADDING 16
/* Several rows start at a multiple of this, and come padded to one with excluded dyads. */
#define ROW_BLOCK 4
/* No fewer than the dimensions that a model may have. */
#define MOST_DIMENSIONS 64
/* The offset of a dyad that is not in the likelihood: no tie is then certain. */
#define EXCLUDED (-1e30f)

/* Rows of dyads, where eta = beta + offset - distance. */
typedef struct {
    const float *Z;      /* coordinate k of actor j is Z[k * stride + j] */
    const float *tie;    /* the first row's responses; further rows follow, `stride` apart */
    const float *offset; /* likewise */
    size_t stride;
    int n, d;
    double beta;
    float rounding; /* the Bernoulli gradient takes any shorter distance as this */
} Rows;

enum { LOGIT, LOG, IDENTITY };
enum { EUCLIDEAN, EUCLIDEAN2, BILINEAR };

/* Any other model of the same rows. There `offset` only excludes, `beta` is unused, and
 * eta = own[i] + others[j] + the coefficients times the tables + the effect of the space. */
typedef struct {
    int link, space;
    int width; /* no pair j < i is a dyad from this column on */
    const float *own, *others;
    const float *tables; /* one after another, each `stride` rows of `stride` from actor 0 */
    const float *coefficients;
    int n_tables;
    const float *trials; /* a table of them, or NULL if every dyad has `same_trials` */
    float same_trials;
} Terms;

/* Where such a model's gradient is added up. `tables` has PADDING partial sums for each. */
typedef struct {
    float *columns, *ends, *own, *others, *tables;
} GradientSums;

/* Minus a dyad's log density, but for a constant and for the normal family's variance. */
static inline double dyad_cost(int link, double y, double trials, double eta) {
    if (link == LOGIT) return trials * (fmax(eta, 0) + log1p(exp(-fabs(eta)))) - y * eta;
    return link == LOG ? exp(eta) - y * eta : (y - eta) * (y - eta) / 2;
}

static inline double dyad_mean(int link, double trials, double eta) {
    return link == LOGIT ? trials / (1 + exp(-eta)) : link == LOG ? exp(eta) : eta;
}

typedef struct {
    /* The change in the first row's log-likelihood when its actor moves. */
    double (*row_change)(const Rows *rows, const float *from, const float *to);
    /* The log-likelihood of the dyads j < i, in the rows of actors first <= i < last. */
    double (*triangle)(const Rows *rows, int first, int last);
    /* Adds to the gradient of `triangle` in the positions, and returns that in beta. The j ends
     * of the dyads go to `columns` and the i ends to `ends`, both laid out like Z. It has about
     * three digits, which is enough to steer a proposal. */
    double (*gradient)(const Rows *rows, int first, int last, float *columns, float *ends);

    /* The same three for any model, as minus the sum of `dyad_cost`. The row is actor i's. */
    double (*general_row_change)(const Rows *rows, const Terms *terms, int i, const float *from,
                                 const float *to);
    double (*general_triangle)(const Rows *rows, const Terms *terms, int first, int last);
    void (*general_gradient)(const Rows *rows, const Terms *terms, int first, int last,
                             const GradientSums *sums);

    /* The ties' total length, or with GRADIENT only its gradient, which is subtracted. */
    double (*tie_lengths)(const Ties *ties, int d, int mode, const Actors *actors);
    /* Sets each actor's sums over all pairs, as the grid has them. */
    void (*far_pairs)(const Grid *grid, int mode, const Actors *actors);
    /* Adds the sums for actors first <= i < last with those in the runs, each a start and an end.
     * The first run starts after i. With `whole` the grid holds nothing of these pairs, and all
     * count however far apart. Unless `two_way`, only the direction from i is added. */
    void (*near_pairs)(const Near *near, int mode, int whole, int first, int last, const int *runs,
                       int n_runs);
} Kernel;

/* The kernel of that name, or NULL if this processor cannot run it. */
const Kernel *find_kernel(const char *name);

#endif
