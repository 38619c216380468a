# Where a birth is proposed, and with what weight.
#
# A site is at a random actor, or at the middle of a knot: a group that came close to forming a
# cluster in burn-in, or to ceasing to be one. The knots are tuning, and are fixed afterwards.

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.rng cimport Rng
from pylpcm.sampler._core.state cimport State


cdef class Sites(Owner):
    cdef State state
    cdef double lightest, heaviest  # the range of a weight at a random actor
    cdef double* members  # for each knot, every actor's share in it
    cdef double* promise  # for each knot, from 0 to 1
    cdef double* middle

    # Set a site, and return its weight.
    cdef double draw(self, double* site, Rng* rng) noexcept nogil

    # Return the log density of a site and the log of its weight, and an upper bound of it.
    cdef double log_density(self, const double* site, double weight) noexcept nogil
    cdef double highest_log_density(self) noexcept nogil

    # Take note of a group, by every actor's share in it, and of its promise.
    cdef void learn(self, const double* shares, double promise) noexcept nogil

    cdef double total_promise(self) noexcept nogil
