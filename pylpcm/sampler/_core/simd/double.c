/* One dyad at a time in double precision. Every path falls back on this where single precision
 * is too coarse: for a huge intercept less a distance, and for counts in the thousands. */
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

static double general_dyad(const Rows *rows, const Terms *terms, size_t at, int i, const float *x,
                           size_t step, int j) {
    if (rows->offset[at] != 0) return 0;
    const size_t cell = i * rows->stride + j;
    double eta = (double)terms->own[i] + terms->others[j], square = 0, product = 0;
    for (int c = 0; c < terms->n_dyadic; c++)
        eta += (double)terms->coefficients[c] * dyadic_value(&terms->dyadic[c], rows->stride, i, j);
    for (int k = 0; k < rows->d; k++) {
        double z = rows->Z[k * rows->stride + j];
        square += (z - x[k * step]) * (z - x[k * step]), product += z * x[k * step];
    }
    eta += terms->space == BILINEAR ? product : terms->space == EUCLIDEAN ? -sqrt(square) : -square;
    return -dyad_cost(terms, rows->tie[at],
                      terms->trials ? terms->trials[cell] : terms->same_trials, eta);
}

static double general_row_change(const Rows *rows, const Terms *terms, int i, const float *from,
                                 const float *to) {
    double change = 0;
    for (int j = 0; j < rows->n; j++)
        change += general_dyad(rows, terms, j, i, to, 1, j) - general_dyad(rows, terms, j, i, from, 1, j);
    return change;
}

static double general_triangle(const Rows *rows, const Terms *terms, int first, int last) {
    double sum = 0;
    for (int i = first; i < last; i++)
        for (int j = 0; j < i; j++)
            sum += general_dyad(rows, terms, (i - first) * rows->stride + j, i, rows->Z + i,
                                rows->stride, j);
    return sum;
}

const Kernel double_kernel = {row_change,         triangle,         NULL,
                              general_row_change, general_triangle, NULL};
