"""Two clusters change places, while everything else gives way.

Clusters cannot pass through each other, so each arrangement of them is a mode of its own. A sudden
exchange is never accepted. Here the dynamics run on a blend of the two arrangements, which goes
slowly from one to the other (a nonequilibrium candidate; Nilmeier et al. 2011).
"""

from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, drift, kick
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport below, below_except, exponential, uniform

cdef int STAGES = 16, STEPS_OF_A_STAGE = 6
cdef double TRIES_FOR_A_PAIR = 0.004, MOST_TRIES = 0.3
# A long path can afford little error, so it takes this share of the Hamiltonian move's step.
cdef double STEP_SHARE = 0.7


cdef class Exchange(Move):
    """A path is given up if its work rises `highest_barrier` above that at both its ends.

    The rule reads the same backwards, and ends most hopeless tries within a stage or two.
    """

    cdef HamiltonianSystem system
    cdef double highest_barrier
    cdef int first, second  # where the two means are in the system's point
    cdef double* other_gradient

    def __init__(self, Chain chain, double highest_barrier=12):
        super().__init__(chain)
        self.system, self.highest_barrier = HamiltonianSystem(chain), highest_barrier
        self.other_gradient = <double*>self.zeros(self.system.room, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int g, h, k, G = self.state.prior.G, d = self.state.d
        # Up to d + 1 clusters have one arrangement, but for its mirror image.
        if G <= d + 1 or uniform(self.rng) > min(TRIES_FOR_A_PAIR * G * (G - 1) / 2, MOST_TRIES):
            return
        g = below(self.rng, G)
        h = below_except(self.rng, G, g)
        if self.state.prior.sizes[g] == 0 or self.state.prior.sizes[h] == 0:
            return
        self.system.load_state()
        self.first, self.second = self.system.at_means + g * d, self.system.at_means + h * d
        # The way back must see the same masses.
        cdef double* inverse_mass = self.system.inverse_mass
        cdef double heavier = min(inverse_mass[self.first], inverse_mass[self.second])
        for k in range(d):
            inverse_mass[self.first + k] = inverse_mass[self.second + k] = heavier
        self.system.draw_momentum()
        self.tried += 1
        if cross(self, self.system):
            self.accepted += 1
            swap(self, self.system.point)
            self.system.update()
            self.system.store_state(self.system.log_likelihood())


cdef bint cross(Exchange move, HamiltonianSystem system) noexcept nogil:
    """Run the dynamics from the present arrangement to the other, and accept or reject."""
    cdef double size = STEP_SHARE * system.step_size[0]
    cdef double allowance = exponential(move.rng), work = 0, most_work = 0
    cdef double start = system.kinetic_energy() - blend(move, system, 0, True)
    cdef int step, steps = STAGES * STEPS_OF_A_STAGE
    cdef bint checked
    for step in range(1, steps + 1):
        checked = step % STEPS_OF_A_STAGE == 0
        kick(system, size / 2)
        drift(system, size)
        work = -blend(move, system, <double>step / steps, checked)
        kick(system, size / 2)
        if checked:
            work += system.kinetic_energy() - start
            most_work = max(most_work, work)
            if not work < allowance + move.highest_barrier:
                return False
    return work < allowance and most_work < max(work, 0.0) + move.highest_barrier


cdef double blend(
    Exchange move, HamiltonianSystem system, double share, bint with_density
) noexcept nogil:
    """Set the gradient of the blend with that share of the exchange, and return its log density."""
    cdef double log_density = 0
    cdef int at
    swap(move, system.point)
    system.update()
    if with_density:
        log_density += share * (system.log_likelihood() + system.log_prior())
    memcpy(move.other_gradient, system.gradient, system.size * sizeof(double))
    swap(move, move.other_gradient)

    swap(move, system.point)
    system.update()
    if with_density:
        log_density += (1 - share) * (system.log_likelihood() + system.log_prior())
    for at in range(system.size):
        system.gradient[at] += share * (move.other_gradient[at] - system.gradient[at])
    return log_density


cdef inline void swap(Exchange move, double* values) noexcept nogil:
    cdef int k
    for k in range(move.state.d):
        values[move.first + k], values[move.second + k] = (
            values[move.second + k], values[move.first + k]
        )
