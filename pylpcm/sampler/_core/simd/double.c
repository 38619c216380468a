/* One dyad at a time in double precision. Every path falls back on this for a huge intercept,
 * where a single-precision distance is too coarse to take from it. */
#include <math.h>

#include "kernel.h"

static double dyad(const Rows *rows, size_t at, const float *x, size_t step, int j) {
    double square = 0;
    for (int k = 0; k < rows->d; k++) {
        double difference = (double)rows->Z[k * rows->stride + j] - x[k * step];
        square += difference * difference;
    }
    double eta = rows->beta + rows->offset[at] - sqrt(square);
    return rows->tie[at] * eta - fmax(eta, 0) - log1p(exp(-fabs(eta)));
}

static double row_change(const Rows *rows, const float *from, const float *to) {
    double change = 0;
    for (int j = 0; j < rows->n; j++) change += dyad(rows, j, to, 1, j) - dyad(rows, j, from, 1, j);
    return change;
}

static double triangle(const Rows *rows, int first, int last) {
    double sum = 0;
    for (int i = first; i < last; i++)
        for (int j = 0; j < i; j++)
            sum += dyad(rows, (i - first) * rows->stride + j, rows->Z + i, rows->stride, j);
    return sum;
}

const Kernel double_kernel = {row_change, triangle, NULL};
