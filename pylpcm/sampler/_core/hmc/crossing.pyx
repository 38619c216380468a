"""The path that crossing.pxd describes."""

from libc.math cimport INFINITY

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

    cdef double share_at(self, double time) noexcept nogil:
        # The share changes slowest near the ends, where a mismatch tells most.
        return time * time * (3 - 2 * time)

    cdef double blend(self, double share, bint with_density) noexcept nogil:
        return -INFINITY

    cdef void constrain(self, double* velocity) noexcept nogil:
        pass

    cdef double cross(self, double most) noexcept nogil:
        cdef float rounding = self.state.likelihood.rounding
        # Each step across the kink in a distance would heat the path a little.
        self.state.likelihood.rounding = self.system.step_size[0] / 4
        cdef double work = work_of_path(self, self.system, most)
        self.state.likelihood.rounding = rounding
        return work


cdef double work_of_path(Crossing move, HamiltonianSystem system, double most) noexcept nogil:
    cdef double size = move.step_share * system.step_size[0], work = 0, most_work = 0
    cdef int step, steps = move.stages * STEPS_OF_A_STAGE
    cdef bint checked
    system.draw_momentum()
    move.constrain(system.velocity)
    cdef double start = system.kinetic_energy() - move.blend(0, True)
    for step in range(1, steps + 1):
        checked = step % STEPS_OF_A_STAGE == 0
        kick(system, size / 2)
        move.constrain(system.velocity)
        drift(system, size)
        work = -move.blend(move.share_at(<double>step / steps), checked)
        kick(system, size / 2)
        if checked:
            move.constrain(system.velocity)
            work += system.kinetic_energy() - start
            most_work = max(most_work, work)
            if move.state.likelihood.stopped or not work < max(most, 0.0) + move.highest_barrier:
                return INFINITY
    return work if most_work < max(work, 0.0) + move.highest_barrier else INFINITY
