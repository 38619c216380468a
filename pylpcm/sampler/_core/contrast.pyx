"""A quick layout: stochastic gradient steps that tell ties from random pairs by their distance.

It is the logistic regression of a case-control sample, whose gradient estimates the whole model's.
"""

from libc.math cimport expf, sqrtf

from pylpcm.sampler._core.rng cimport Rng, below, start_rng

cdef int CONTROLS = 3  # for each tie


def contrast_pass(
    float[:, ::1] Z,
    const int[:, ::1] ties,
    const float[::1] effects,
    double intercept,
    float rate,
    int first_mode,
    words,
):
    """Move Z for each tie in turn and its controls. Return the updated intercept."""
    cdef Rng rng
    cdef Py_ssize_t tie
    cdef int _control, i, j, n = Z.shape[0], d = Z.shape[1]
    cdef double residuals, intercept_rate = min(0.01, 10.0 / ties.shape[0])
    start_rng(&rng, words)
    with nogil:
        for tie in range(ties.shape[0]):
            i, j = ties[tie, 0], ties[tie, 1]
            residuals = step(&Z[i, 0], &Z[j, 0], d, intercept + effects[i] + effects[j], 1, rate)
            for _control in range(CONTROLS):
                i = below(&rng, first_mode or n)
                j = first_mode + below(&rng, n - first_mode)
                residuals += step(
                    &Z[i, 0], &Z[j, 0], d, intercept + effects[i] + effects[j], 0, rate
                )
            intercept += intercept_rate * residuals
    return intercept


cdef inline float step(float* x, float* y, int d, float eta, float tie, float rate) noexcept nogil:
    cdef float difference, distance = 1e-12
    cdef int k
    for k in range(d):
        distance += (x[k] - y[k]) * (x[k] - y[k])
    distance = sqrtf(distance)
    cdef float residual = tie - <float>1 / (<float>1 + expf(distance - eta))
    # A tie's ends may meet, but not pass each other.
    cdef float share = min(rate * residual / distance, <float>0.5)
    for k in range(d):
        difference = share * (x[k] - y[k])
        x[k] -= difference
        y[k] += difference
    return residual
