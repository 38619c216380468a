/* The likelihood kernels: one table of functions for each instruction set. */
#ifndef PYLPCM_KERNEL_H
#define PYLPCM_KERNEL_H

#include <math.h>
#include <stddef.h>

#include "listed.h"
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
    float rounding; /* a gradient may take any shorter distance as this */
} Rows;

/* Under BETWEEN a dyad lies between two cut points, -gap and 0. Under MUTUAL an entry stands for
 * both directions of a pair, and its response is the tie from i plus twice the tie back. */
enum { LOGIT, LOG, IDENTITY, BETWEEN, MUTUAL };
/* Up to this size of `mutual`, a product of ROW_BLOCK pairs' normalisers stays in range. */
#define LARGEST_MUTUAL 20
enum { EUCLIDEAN, EUCLIDEAN2, BILINEAR };

/* A covariate of pairs. Under LOOKUP, x[i, j] is values[rows[i] * stride + j], so that actors who
 * are alike share a row. Otherwise it follows from values[i] and values[j], and a NaN equals none. */
enum { LOOKUP, EQUAL, ABSOLUTE_DIFFERENCE, SQUARED_DIFFERENCE };
typedef struct {
    int rule;
    const float *values;
    const int *rows;
} Dyadic;

static inline float dyadic_value(const Dyadic *x, size_t stride, int i, int j) {
    if (x->rule == LOOKUP) return x->values[x->rows[i] * stride + j];
    const float difference = x->values[i] - x->values[j];
    if (x->rule == EQUAL) return difference == 0;
    return x->rule == ABSOLUTE_DIFFERENCE ? fabsf(difference) : difference * difference;
}

/* Any other model of the same rows. There `offset` only excludes, `beta` is unused, and
 * eta = own[i] + others[j] + the coefficients times the `dyadic` + the effect of the space. */
typedef struct Terms {
    int link, space;
    int width; /* no pair j < i is a dyad from this column on */
    const float *own, *others;
    const Dyadic *dyadic;
    const float *coefficients;
    int n_dyadic;
    const float *trials; /* `stride` rows of them, or NULL if every dyad has `same_trials` */
    float same_trials;
    float gap, mutual;
    const struct Terms *back; /* under MUTUAL, those of the tie from j to i; NULL if the same */
} Terms;

/* Where such a model's gradient is added up. `dyadic` has PADDING partial sums for each, and
 * `mutual` has as many of the expected number of mutual pairs. */
typedef struct {
    float *columns, *ends, *own, *others, *dyadic, *mutual;
} GradientSums;

static inline double log_one_plus_exp(double x) { return fmax(x, 0) + log1p(exp(-fabs(x))); }

/* Minus a lone dyad's log density, but for a constant and for the normal family's variance. */
static inline double dyad_cost(const Terms *terms, double y, double trials, double eta) {
    if (terms->link == LOG) return exp(eta) - y * eta;
    if (terms->link == IDENTITY) return (y - eta) * (y - eta) / 2;
    if (terms->link == BETWEEN) return log_one_plus_exp(eta) + log_one_plus_exp(-terms->gap - eta);
    return trials * log_one_plus_exp(eta) - y * eta;
}

/* Minus the derivative of that in eta. */
static inline double dyad_score(const Terms *terms, double y, double trials, double eta) {
    if (terms->link == LOG) return y - exp(eta);
    if (terms->link == IDENTITY) return y - eta;
    if (terms->link == BETWEEN) return 1 / (1 + exp(terms->gap + eta)) - 1 / (1 + exp(-eta));
    return y - trials / (1 + exp(-eta));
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

    /* The same three under BETWEEN and MUTUAL, but for `mutual` times the number of such pairs. */
    double (*paired_row_change)(const Rows *rows, const Terms *terms, int i, const float *from,
                                const float *to);
    double (*paired_triangle)(const Rows *rows, const Terms *terms, int first, int last);
    void (*paired_gradient)(const Rows *rows, const Terms *terms, int first, int last,
                            const GradientSums *sums);

    /* Sets the listed dyads' `eta`, and the `factor` of each that its gradient in Z needs. */
    void (*listed_predictors)(const Rows *rows, const Terms *terms, const Listed *listed,
                              float *eta, float *factor);
    /* Sets their eta with actor i, who is one end of each, at either of two points. */
    void (*listed_row_predictors)(const Rows *rows, const Terms *terms, const Listed *listed, int i,
                                  const float *from, const float *to, float *before, float *after);
    /* The sum of the law's costs, and minus each one's derivative in eta. */
    double (*listed_cost)(const Law *law, const float *values, const float *eta, int count);
    void (*listed_scores)(const Law *law, const float *values, const float *eta, int count,
                          float *scores);
    /* Adds the gradient that those scores give. Both ends' positions go to `columns`. */
    void (*listed_gradient)(const Rows *rows, const Terms *terms, const Listed *listed,
                            const float *scores, const float *factor, const GradientSums *sums);

    /* The ties' total length, or with GRADIENT only its gradient, which it leaves in their `sums`. */
    double (*tie_lengths)(const Ties *ties, int d, int mode, const Actors *actors);
    /* Sets the grid's field to that of these actors. */
    void (*make_field)(const Grid *grid, const Actors *actors);
    /* Sets the sums of the actors first <= i < last over all their pairs, as the field has them.
     * `first` is a multiple of PADDING. The two powers of the odds are multiplied by the `factors`,
     * and their costs without those, over the actors in both roles, are added to `costs`. */
    void (*read_field)(const Grid *grid, int mode, const Actors *actors, size_t first, size_t last,
                       const float *factors, double *costs);
    /* Adds the sums for actors first <= i < last with those in the runs, each a start and an end.
     * The first run starts after i. With `whole` the grid holds nothing of these pairs, and all
     * count however far apart. Unless `two_way`, only the direction from i is added. */
    void (*near_pairs)(const Near *near, int mode, int whole, int first, int last, const int *runs,
                       int n_runs);
} Kernel;

/* The kernel of that name, or NULL if this processor cannot run it. */
const Kernel *find_kernel(const char *name);

#endif
