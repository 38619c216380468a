"""Carry the chain from one of the modes that burn-in found to another.

The image of a point is that point plus the difference between the two modes' centres. The labels
stay as they are. modes/jumps.py chooses the mode, and turns the two centres to face the chain.
"""

from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.crossing cimport Crossing
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, evaluate
from pylpcm.sampler._core.memory cimport address, to_array
from pylpcm.sampler._core.priors.prior cimport Clusters
from pylpcm.sampler._core.rng cimport exponential, next_word

import numpy as np

from pylpcm.sampler.modes.jumps import Jumps
from pylpcm.sampler.modes.modes import MOST_MODES


cdef class ModeJump(Crossing):
    """It does nothing in a chain that knows fewer than two modes.

    Planning a jump takes the GIL, for a small part of the time that its path takes.
    """

    cdef readonly double work  # minus the log ratio of densities over the latest path
    cdef object jumps, plan
    cdef double* last_mode  # where burn-in last saw the chain, or -1 after a jump
    cdef double* origin  # the two centres, as points of the system
    cdef double* target
    cdef double* saved_point
    cdef double* image_gradient
    cdef int n_spins
    cdef double* spins  # orthonormal directions in which the whole layout rotates

    def __init__(self, Chain chain, int stages=64, double highest_barrier=25):
        super().__init__(chain, stages, 0.6, highest_barrier)
        if chain.modes is not None and len(chain.modes) > 1:
            chain.tunable("mode_crossings", np.zeros(MOST_MODES ** 2))
            self.jumps = Jumps(chain.model, chain.modes, chain.tuning["mode_crossings"])
            self.last_mode = chain.tunable("last_mode", -1)
            self.n_spins = self.state.d * (self.state.d - 1) // 2
        self.origin = <double*>self.zeros(self.system.room, sizeof(double))
        self.target = <double*>self.zeros(self.system.room, sizeof(double))
        self.saved_point = <double*>self.zeros(self.system.room, sizeof(double))
        self.image_gradient = <double*>self.zeros(self.system.room, sizeof(double))
        self.spins = <double*>self.zeros(self.n_spins * self.system.room, sizeof(double))

    cdef void step(self) noexcept nogil:
        if self.jumps is None:
            return
        cdef double allowance = propose(self) + exponential(self.rng)
        if allowance == -INFINITY:
            return
        set_spins(self, self.system)
        self.work = self.cross(allowance)
        self.tried += 1
        if not self.work < allowance:
            return
        to_image(self, self.system)
        self.system.set_parameters()
        if self.work + cost_of_return(self) < allowance:
            self.accepted += 1
            if self.gain > 0:
                self.last_mode[0] = -1
            self.system.store_state(self.system.log_likelihood())

    cdef double blend(self, double share, bint with_density) noexcept nogil:
        cdef size_t size = self.system.size * sizeof(double)
        cdef double* gradient = self.system.gradient
        cdef int at
        memcpy(self.saved_point, self.system.point, size)
        to_image(self, self.system)
        cdef double log_density = share * evaluate(self.system, with_density)
        memcpy(self.image_gradient, gradient, size)
        memcpy(self.system.point, self.saved_point, size)
        log_density += (1 - share) * evaluate(self.system, with_density)
        for at in range(self.system.size):
            gradient[at] += share * (self.image_gradient[at] - gradient[at])
        return log_density

    cdef void constrain(self, double* velocity) noexcept nogil:
        # A layout that turned would no longer face the centres, and the way back would be unlikely.
        remove_spins(self, self.system, velocity, self.n_spins)


cdef inline void to_image(ModeJump move, HamiltonianSystem system) noexcept nogil:
    cdef int at
    for at in range(system.size):
        system.point[at] += move.target[at] - move.origin[at]


cdef double propose(ModeJump move) noexcept with gil:
    """Plan a jump and return its `log_odds`, which are minus infinity if the chain is to stay."""
    state, rng = move.state, np.random.default_rng(next_word(move.rng))
    layout = state.likelihood.unpadded(state.Z)
    if move.gain > 0:
        move.last_mode[0] = move.jumps.watch(layout, int(move.last_mode[0]))
    move.plan = move.jumps.plan(layout, rng)
    if move.plan is None:
        return -INFINITY
    move.system.load_state()
    cdef Clusters clusters = state.prior.clusters
    labels = to_array(state.prior.labels, state.n, np.intc)
    ends = move.jumps.ends(move.plan, labels, clusters.count, clusters.shape, clusters.rate)
    Z = np.zeros((state.d, state.stride), np.float32)
    for is_target, (positions, means, precisions, effects) in enumerate(ends):
        Z[:, :state.n] = positions.T
        clusters.means, clusters.precisions = <double*>address(means), <double*>address(precisions)
        move.system.locate(
            move.target if is_target else move.origin,
            <float*>address(Z),
            &clusters,
            <double*>address(effects),
        )
    return move.plan.log_odds


cdef double cost_of_return(ModeJump move) noexcept with gil:
    return move.jumps.cost_of_return(move.plan, move.state.likelihood.unpadded(move.system.Z))


cdef void set_spins(ModeJump move, HamiltonianSystem system) noexcept nogil:
    """Take the rotations of the point midway between the centres, which both ends agree on."""
    cdef double* spin
    cdef double length
    cdef int at, j, k, index = 0, n = move.state.n, d = move.state.d
    for j in range(d):
        for k in range(j):
            spin = move.spins + index * system.room
            memset(spin, 0, system.size * sizeof(double))
            for at in range(n):
                set_spin(move, spin, j * n + at, k * n + at)
            for at in range(move.state.prior.clusters.count):
                set_spin(move, spin, system.at_means + at * d + j, system.at_means + at * d + k)
            remove_spins(move, system, spin, index)
            length = sqrt(inner(system, spin, spin))
            for at in range(system.at_precisions):
                spin[at] = spin[at] / length if length > 1e-6 else 0
            index += 1


cdef inline void set_spin(ModeJump move, double* spin, int x, int y) noexcept nogil:
    if move.system.inverse_mass[x] > 0:
        spin[x], spin[y] = move.origin[y] + move.target[y], -move.origin[x] - move.target[x]


cdef void remove_spins(
    ModeJump move, HamiltonianSystem system, double* x, int count
) noexcept nogil:
    cdef const double* spin
    cdef double part
    cdef int at, index
    for index in range(count):
        spin = move.spins + index * system.room
        part = inner(system, spin, x)
        for at in range(system.at_precisions):
            x[at] -= part * spin[at]


cdef inline double inner(HamiltonianSystem system, const double* x, const double* y) noexcept nogil:
    """Return the product in the metric of the masses, over the actors and the clusters' means."""
    cdef double total = 0
    cdef int at
    for at in range(system.at_means):
        total += x[at] * y[at]
    for at in range(system.at_means, system.at_precisions):
        if system.inverse_mass[at] > 0:
            total += x[at] * y[at] / system.inverse_mass[at]
    return total
