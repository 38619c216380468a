from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.rng cimport Rng
from pylpcm.sampler._core.state cimport State


cdef class Chain(Owner):
    # What a chain's moves share: its parameters, its random stream and its tuning.
    cdef readonly State state
    cdef Rng rng
    cdef readonly dict tuning  # arrays by name, which moves adapt in burn-in
    cdef readonly object model, basis
    cdef readonly object modes  # those that burn-in found, or None

    # Return the values that are tuned under a name, which start as `initial` unless the chain has
    # them already. They are saved with the chain, and moves that give one name share them.
    cdef double* tunable(self, str name, initial) except? NULL
