# A move between two states that no sudden step would join.
#
# The dynamics run on a blend of two log densities, whose weight goes slowly from the one to the
# other (a nonequilibrium candidate; Nilmeier et al. 2011). Everything else has time to give way.

from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem
from pylpcm.sampler._core.move cimport Move


cdef class Crossing(Move):
    cdef HamiltonianSystem system
    cdef int stages
    cdef double step_share  # of the Hamiltonian move's step, since a long path affords little error
    cdef double highest_barrier

    # Return the second density's share, at a time from 0 to 1. It must read the same backwards.
    cdef double share_at(self, double time) noexcept nogil

    # Set the system's gradient to that of the blend. Return its log density, if that is asked for.
    cdef double blend(self, double share, bint with_density) noexcept nogil

    # Take from the velocity whatever the path must not change. By default that is nothing.
    cdef void constrain(self, double* velocity) noexcept nogil

    # Run the dynamics from the loaded state, and return the work done, which is minus the log of
    # the ratio of densities. It is infinite for a path that is given up, as any above `most` may
    # be.
    cdef double cross(self, double most) noexcept nogil
