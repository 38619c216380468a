"""Two clusters change places, while everything else gives way.

Clusters cannot pass through each other, so each arrangement of them is a mode of its own. A sudden
exchange is never accepted. Here the dynamics run on a blend of the two arrangements, which goes
slowly from one to the other (a nonequilibrium candidate; Nilmeier et al. 2011).
"""

from libc.string cimport memcpy

from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.moves.flow cimport Flow, drift, kick
from pylpcm.sampler._core.rng cimport below, below_except, exponential, uniform
from pylpcm.sampler._core.state cimport State

cdef int STAGES = 16, STEPS_OF_A_STAGE = 6
cdef double TRIES_FOR_A_PAIR = 0.004, MOST_TRIES = 0.3
# Of the Hamiltonian move's step: a long path can afford little error.
cdef double STEP_SHARE = 0.7


cdef class Exchange(Move):
    """Its scale is the highest pass: a path that costs that much more than both its ends is given
    up. The rule reads the same backwards, and ends most hopeless tries within a stage or two."""

    cdef Move hamiltonian  # whose tuning it borrows
    cdef Flow flow
    cdef int first, second  # where the two means are in the flow's point
    cdef double* other_force

    def __init__(self, State state, Move hamiltonian):
        super().__init__(state, [12])
        self.hamiltonian, self.flow = hamiltonian, Flow(state)
        self.other_force = <double*>self.zeros(self.flow.room, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int g, h, k, G = self.state.prior.G, d = self.state.d
        # Up to d + 1 clusters have one arrangement, but for its mirror image.
        if G <= d + 1 or uniform(self.rng) > min(TRIES_FOR_A_PAIR * G * (G - 1) / 2, MOST_TRIES):
            return
        g = below(self.rng, G)
        h = below_except(self.rng, G, g)
        if self.state.prior.sizes[g] == 0 or self.state.prior.sizes[h] == 0:
            return
        self.flow.enter(self.hamiltonian.scales)
        self.first, self.second = self.flow.at_means + g * d, self.flow.at_means + h * d
        # The way back must see the same masses.
        cdef double* inverse_mass = self.flow.inverse_mass
        cdef double heavier = min(inverse_mass[self.first], inverse_mass[self.second])
        for k in range(d):
            inverse_mass[self.first + k] = inverse_mass[self.second + k] = heavier
        self.flow.draw_velocity()
        self.tried += 1
        if cross(self, self.flow):
            self.accepted += 1
            swap(self, self.flow.point)
            self.flow.follow()
            self.flow.leave(self.flow.log_likelihood())


cdef bint cross(Exchange move, Flow flow) noexcept nogil:
    """Run the dynamics from the present arrangement to the other, and accept or reject."""
    cdef double size = STEP_SHARE * move.hamiltonian.scales[move.hamiltonian.n_scales - 1]
    cdef double allowance = exponential(move.rng), work = 0, most_work = 0
    cdef double highest_pass = move.scales[0]
    cdef double start = flow.kinetic() - blend(move, flow, 0, True)
    cdef int step, steps = STAGES * STEPS_OF_A_STAGE
    cdef bint checked
    for step in range(1, steps + 1):
        checked = step % STEPS_OF_A_STAGE == 0
        kick(flow, size / 2)
        drift(flow, size)
        work = -blend(move, flow, <double>step / steps, checked)
        kick(flow, size / 2)
        if checked:
            work += flow.kinetic() - start
            most_work = max(most_work, work)
            if not work < allowance + highest_pass:
                return False
    return work < allowance and most_work < max(work, 0.0) + highest_pass


cdef double blend(Exchange move, Flow flow, double share, bint with_density) noexcept nogil:
    """Set the force of the blend with that share of the exchange, and return its log density."""
    cdef double log_density = 0
    cdef int at
    swap(move, flow.point)
    flow.follow()
    if with_density:
        log_density += share * (flow.log_likelihood() + flow.log_prior())
    memcpy(move.other_force, flow.force, flow.size * sizeof(double))
    swap(move, move.other_force)

    swap(move, flow.point)
    flow.follow()
    if with_density:
        log_density += (1 - share) * (flow.log_likelihood() + flow.log_prior())
    for at in range(flow.size):
        flow.force[at] += share * (move.other_force[at] - flow.force[at])
    return log_density


cdef inline void swap(Exchange move, double* values) noexcept nogil:
    cdef int k
    for k in range(move.state.d):
        values[move.first + k], values[move.second + k] = (
            values[move.second + k], values[move.first + k]
        )
