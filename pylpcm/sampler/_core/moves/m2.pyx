"""M2 of Nobile and Fearnside (2007): move a random group from one component to another."""

from libc.math cimport log

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport decide
from pylpcm.sampler._core.moves.pair cimport PairMove, adopt, choose_pair, gather, place, score_gain
from pylpcm.sampler._core.priors.collapsed cimport count_in, overwrite
from pylpcm.sampler._core.rng cimport below, shuffle_front

import numpy as np
from scipy.special import gammaln


cdef class M2(PairMove):
    cdef double* log_factorial

    def __init__(self, Chain chain):
        super().__init__(chain)
        self.log_factorial = self.doubles(gammaln(np.arange(1, self.state.n + 2)))

    cdef void step(self) noexcept nogil:
        if not choose_pair(self) or self.mixture.sizes[self.pair[0]] == 0:
            return
        cdef int giver = self.mixture.sizes[self.pair[0]], taker = self.mixture.sizes[self.pair[1]]
        cdef int member, moved = 1 + below(self.rng, giver)
        gather(self, self.pair[0], self.pair[0])
        shuffle_front(self.rng, self.members, giver, moved)
        overwrite(self.mixture, self.mixture.spare, self.pair[0])
        overwrite(self.mixture, self.mixture.spare + 1, self.pair[1])
        for member in range(moved):
            count_in(self.mixture, self.mixture.spare, self.members[member], -1)
            place(self, member, 1)

        cdef double log_proposal_ratio = (
            log(<double>giver / (taker + moved))
            + self.log_factorial[giver] + self.log_factorial[taker]
            - self.log_factorial[giver - moved] - self.log_factorial[taker + moved]
        )
        if decide(self, score_gain(self) + log_proposal_ratio):
            adopt(self, moved)
