"""The path that crossing.pxd describes."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.system cimport drift, kick

cdef int STEPS_OF_A_STAGE = 6


cdef class Crossing(Move):
    """A path is given up if its work rises `highest_barrier` above that at both its ends.

    The rule reads the same backwards, and ends most hopeless tries within a few stages.
    """

    def __init__(self, Chain chain, int stages, double step_share, double highest_barrier):
        super().__init__(chain)
        self.system, self.highest_barrier = HamiltonianSystem(chain), highest_barrier
        self.stages, self.step_share = stages, step_share
        self.saved_point = <double*>self.zeros(self.system.room, sizeof(double))
        self.image_gradient = <double*>self.zeros(self.system.room, sizeof(double))

    cdef void to_image(self, double* point) noexcept nogil:
        pass

    cdef void pull_back(self, double* gradient) noexcept nogil:
        pass

    cdef void constrain(self, double* velocity) noexcept nogil:
        pass

    cdef double cross(self, double most) noexcept nogil:
        cdef double size = self.step_share * self.system.step_size[0], work = 0, most_work = 0
        cdef int step, steps = self.stages * STEPS_OF_A_STAGE
        cdef bint checked
        self.system.draw_momentum()
        self.constrain(self.system.velocity)
        cdef double start = self.system.kinetic_energy() - blend(self, self.system, 0, True)
        for step in range(1, steps + 1):
            checked = step % STEPS_OF_A_STAGE == 0
            kick(self.system, size / 2)
            self.constrain(self.system.velocity)
            drift(self.system, size)
            work = -blend(self, self.system, share_at(self, <double>step / steps), checked)
            kick(self.system, size / 2)
            if checked:
                self.constrain(self.system.velocity)
                work += self.system.kinetic_energy() - start
                most_work = max(most_work, work)
                if not work < max(most, 0.0) + self.highest_barrier:
                    return INFINITY
        self.to_image(self.system.point)
        self.system.set_parameters()
        return work if most_work < max(work, 0.0) + self.highest_barrier else INFINITY


cdef inline double share_at(Crossing move, double time) noexcept nogil:
    return time * time * (3 - 2 * time) if move.eases else time


cdef double blend(
    Crossing move, HamiltonianSystem system, double share, bint with_density
) noexcept nogil:
    """Set the gradient of the blend with that share of the image, and return its log density."""
    cdef size_t size = system.size * sizeof(double)
    cdef double log_density = 0
    cdef int at
    memcpy(move.saved_point, system.point, size)
    move.to_image(system.point)
    system.update()
    if with_density:
        log_density += share * (system.log_likelihood() + system.log_prior())
    memcpy(move.image_gradient, system.gradient, size)
    move.pull_back(move.image_gradient)

    memcpy(system.point, move.saved_point, size)
    system.update()
    if with_density:
        log_density += (1 - share) * (system.log_likelihood() + system.log_prior())
    for at in range(system.size):
        system.gradient[at] += share * (move.image_gradient[at] - system.gradient[at])
    return log_density
