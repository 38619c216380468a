# A move from the chain's point to an image of it, which no sudden step would reach.
#
# The dynamics run on a blend of the log densities at the point and at its image, whose weight goes
# slowly from the one to the other (a nonequilibrium candidate; Nilmeier et al. 2011). Everything
# else then has time to give way, and no barrier between the two is ever climbed.

from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem
from pylpcm.sampler._core.move cimport Move


cdef class Crossing(Move):
    cdef HamiltonianSystem system
    cdef int stages
    cdef bint eases  # the weight changes slowest near the ends, where a mismatch tells most
    cdef double step_share  # of the Hamiltonian move's step, since a long path affords little error
    cdef double highest_barrier
    cdef double* saved_point
    cdef double* image_gradient

    # Turn a point of the system into its image. The map must keep volume and the masses.
    cdef void to_image(self, double* point) noexcept nogil

    # Turn a gradient at the image into one at the point.
    cdef void pull_back(self, double* gradient) noexcept nogil

    # Take from the velocity whatever the path must not change. By default that is nothing.
    cdef void constrain(self, double* velocity) noexcept nogil

    # Run the dynamics from the loaded state, and return the work done, which is minus the log of
    # the ratio of densities. It is infinite for a path that is given up, as any above `most` may
    # be. Otherwise the system is left at the image.
    cdef double cross(self, double most) noexcept nogil
