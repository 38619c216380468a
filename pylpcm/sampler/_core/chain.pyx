"""A chain's parameters, random stream and tuning, in the form that moves read."""

from pylpcm.sampler._core.memory cimport address, to_array
from pylpcm.sampler._core.rng cimport start_rng

import numpy as np

from pylpcm.errors import InputError


cdef class Chain(Owner):
    def __init__(self, model, State state, rng, tuning, modes=None):
        self.modes = modes
        self.model, self.state, self.basis = model, state, tuning.basis
        self.tuning = {name: np.array(values, float) for name, values in tuning.values.items()}
        start_rng(&self.rng, rng)

    cdef double* tunable(self, str name, initial) except? NULL:
        initial = np.array(initial, float, ndmin=1)
        values = self.tuning.setdefault(name, initial)
        if values.shape != initial.shape:
            raise InputError(f"The stored tuning of {name!r} is another model's. Fit it again.")
        return <double*>address(values)

    def rng_state(self):
        return to_array(self.rng.words, 4, np.uint64)
