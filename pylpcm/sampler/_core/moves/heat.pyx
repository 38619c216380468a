"""Keeps the actors' kinetic energy from one trajectory to the next, and turns it about its mode.

With many actors the total energy changes only when velocities are drawn, so the log-likelihood
takes a random walk. If a hot trajectory is followed by a cold one, it forgets itself at once.
"""

from libc.math cimport cbrt, log

from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.rng cimport accept, gamma_variate, uniform
from pylpcm.sampler._core.state cimport State

cdef double FRESH_SHARE = 0.05


cdef class Heat(Move):
    """Its scale is the energy, which is Gamma(n d / 2, 1) whatever the rest of the state."""

    def __init__(self, State state):
        super().__init__(state, [state.n * state.d / 2.0])

    cdef void step(self) noexcept nogil:
        cdef double shape = self.state.n * self.state.d / 2.0
        # The cube root of a gamma variate is nearly symmetric.
        cdef double old = cbrt(self.scales[0]), new = 2 * cbrt(shape - 1 / 3.0) - old
        # In burn-in the energy that a trajectory gains on its way down must not be kept.
        if self.gain > 0 or uniform(self.rng) < FRESH_SHARE:
            self.scales[0] = gamma_variate(self.rng, shape, 1)
        elif accept(self.rng, (3 * shape - 1) * log(new / old) - new * new * new + self.scales[0]):
            self.scales[0] = new * new * new
