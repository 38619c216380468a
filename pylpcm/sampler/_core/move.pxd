from libc.math cimport exp

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.rng cimport Rng, accept
from pylpcm.sampler._core.state cimport State


cdef class Move(Owner):
    # An update that leaves the posterior unchanged.
    cdef State state
    cdef Rng* rng
    cdef public long long tried, accepted
    cdef public double rate  # how often a sweep makes it, on average

    cdef double* scales  # of its proposals
    cdef int n_scales
    cdef public bint fixed  # the user set the scales
    cdef double gain  # how strongly scales adapt in this sweep; 0 after burn-in
    cdef long long tuned  # sweeps of burn-in so far

    cdef void step(self) noexcept nogil


cdef inline bint decide(Move move, double log_ratio) noexcept nogil:
    """Accept or reject, and keep count."""
    cdef bint accepted = accept(move.rng, log_ratio)
    move.tried += 1
    move.accepted += accepted
    return accepted


cdef inline void adapt(Move move, int scale, double rate, double target) noexcept nogil:
    """A Robbins-Monro step on a scale's logarithm, towards the target rate of acceptance."""
    if move.gain > 0:
        move.scales[scale] *= exp(move.gain * (rate - target))
        move.scales[scale] = min(max(move.scales[scale], 1e-12), 1e12)


cdef inline double random_walk_target() noexcept nogil:
    """The middle of the paper's 25 to 40%."""
    return 0.325
