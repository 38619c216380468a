"""Over-relaxation of the actors' kinetic energy, which is kept from one trajectory to the next.

With many actors the total energy changes only when momenta are drawn, so the log-likelihood takes
a random walk. If a high energy is followed by a low one, it decorrelates at once.
"""

from libc.math cimport cbrt, log

from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport accept, gamma_variate, uniform

cdef double FRESH_SHARE = 0.05


cdef class OverRelaxedEnergy(Move):
    """Reflects the energy about its mode. It is Gamma(n d / 2, 1) whatever the other parameters."""

    cdef void step(self) noexcept nogil:
        cdef double shape = self.state.n * self.state.d / 2.0, energy = self.state.kinetic_energy
        # The cube root of a gamma variate is nearly symmetric.
        cdef double old = cbrt(energy), new = 2 * cbrt(shape - 1 / 3.0) - old
        # In burn-in the energy that a trajectory gains on its way down must not be kept.
        if self.gain > 0 or uniform(self.rng) < FRESH_SHARE:
            self.state.kinetic_energy = gamma_variate(self.rng, shape, 1)
        elif accept(self.rng, (3 * shape - 1) * log(new / old) - new * new * new + energy):
            self.state.kinetic_energy = new * new * new
