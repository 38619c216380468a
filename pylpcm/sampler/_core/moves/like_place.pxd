# An actor's like place in another cluster has the same standardised offset from the centre.

from libc.math cimport sqrt

from pylpcm.sampler._core.priors.prior cimport Clusters
from pylpcm.sampler._core.state cimport State


cdef inline double change_if_carried(
    State state, int i, int h, float* old, float* new
) noexcept nogil:
    """Return the change in the log-likelihood if actor i went to its like place in cluster h.

    It sets `old` and `new` to the places. The Jacobian cancels the ratio of normal densities.
    """
    cdef const Clusters* clusters = &state.prior.clusters
    cdef int k, d = state.d, g = state.prior.labels[i]
    cdef double stretch = sqrt(clusters.precisions[g] / clusters.precisions[h])
    for k in range(d):
        old[k] = state.Z[k * state.stride + i]
        new[k] = clusters.means[h * d + k] + stretch * (old[k] - clusters.means[g * d + k])
    return state.likelihood.change(state.Z, state.effects, i, old, new)


cdef inline void carry(State state, int i, int h, const float* new, double change) noexcept nogil:
    cdef int* sizes = state.prior.sizes
    cdef int k
    for k in range(state.d):
        state.Z[k * state.stride + i] = new[k]
    sizes[state.prior.labels[i]] -= 1
    sizes[h] += 1
    state.prior.labels[i] = h
    state.log_likelihood += change
    state.is_summed = False
