"""Two clusters change places, while everything else gives way.

Clusters cannot pass through each other, so each arrangement of them is a mode of its own.
"""

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.crossing cimport Crossing
from pylpcm.sampler._core.rng cimport below, below_except, exponential, uniform

cdef double TRIES_FOR_A_PAIR = 0.004, MOST_TRIES = 0.3


cdef class Exchange(Crossing):
    cdef int first, second  # where the two means are in the system's point

    def __init__(self, Chain chain, double highest_barrier=12):
        super().__init__(chain, 16, 0.7, highest_barrier)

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
        cdef double allowance = exponential(self.rng)
        self.tried += 1
        if self.cross(allowance) < allowance:
            self.accepted += 1
            self.system.store_state(self.system.log_likelihood())

    cdef void to_image(self, double* point) noexcept nogil:
        cdef int k, first = self.first, second = self.second
        for k in range(self.state.d):
            point[first + k], point[second + k] = point[second + k], point[first + k]

    cdef void pull_back(self, double* gradient) noexcept nogil:
        self.to_image(gradient)
