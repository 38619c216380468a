/* The likelihood kernels: one table of functions for each instruction set. */
#ifndef PYLPCM_KERNEL_H
#define PYLPCM_KERNEL_H

#include <stddef.h>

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
} Rows;

typedef struct {
    /* The change in the first row's log-likelihood when its actor moves. */
    double (*row_change)(const Rows *rows, const float *from, const float *to);
    /* The log-likelihood of the dyads j < i, in the rows of actors first <= i < last. */
    double (*triangle)(const Rows *rows, int first, int last);
    /* Adds to the gradient of `triangle` in the positions, and returns that in beta. The j ends
     * of the dyads go to `columns` and the i ends to `ends`, both laid out like Z. It has about
     * three digits, which is enough to steer a proposal. */
    double (*slopes)(const Rows *rows, int first, int last, float *columns, float *ends);
} Kernel;

/* The kernel of that name, or NULL if this processor cannot run it. */
const Kernel *find_kernel(const char *name);

#endif
