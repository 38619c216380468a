from libc.math cimport exp

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.rng cimport Rng, accept
from pylpcm.sampler._core.state cimport State


cdef class Move(Owner):
    # An update that leaves the posterior unchanged. It is made as `Move(chain, **settings)`.
    cdef Chain chain
    cdef State state
    cdef Rng* rng
    cdef public long long tried, accepted
    cdef public double rate  # how often a sweep makes it, on average

    cdef bint fixed  # the user set its step size, so it does not adapt
    cdef double gain  # how strongly tuning adapts in this sweep; 0 after burn-in
    cdef long long tuned  # sweeps of burn-in so far

    cdef void step(self) noexcept nogil


cdef inline bint decide(Move move, double log_ratio) noexcept nogil:
    """Accept or reject by the log Metropolis-Hastings ratio, and keep count."""
    cdef bint accepted = accept(move.rng, log_ratio)
    move.tried += 1
    move.accepted += accepted
    return accepted


cdef inline void adapt(Move move, double* step_size, double seen, double target) noexcept nogil:
    """Take a Robbins-Monro step in the log step size, from the acceptance seen to the target."""
    if move.gain > 0:
        step_size[0] = min(max(step_size[0] * exp(move.gain * (seen - target)), 1e-12), 1e12)


cdef inline double random_walk_target() noexcept nogil:
    """Return the middle of the paper's range of acceptance, 25 to 40%."""
    return 0.325
