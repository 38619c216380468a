"""M3 of Nobile and Fearnside (2007): empty two components and refill them one by one."""

from pylpcm.sampler._core.collapsed cimport empty
from pylpcm.sampler._core.move cimport decide
from pylpcm.sampler._core.moves.pair cimport PairMove, adopt, choose_pair, gather, score_gain
from pylpcm.sampler._core.moves.sequential cimport allocate
from pylpcm.sampler._core.rng cimport shuffle_front


cdef class M3(PairMove):
    cdef void step(self) noexcept nogil:
        if not choose_pair(self):
            return
        gather(self, self.pair[0], self.pair[1])
        shuffle_front(self.rng, self.members, self.n_members, self.n_members)
        cdef double log_reverse = allocate(self, 0, True)
        empty(self.mixture, self.mixture.spare)
        empty(self.mixture, self.mixture.spare + 1)
        cdef double log_forward = allocate(self, 0, False)
        if decide(self, score_gain(self) + log_reverse - log_forward):
            adopt(self, self.n_members)
