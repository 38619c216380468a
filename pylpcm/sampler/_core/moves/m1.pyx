"""M1 of Nobile and Fearnside (2007): share out two components' members at random."""

from pylpcm.sampler._core.move cimport decide
from pylpcm.sampler._core.moves.pair cimport (PairMove, adopt, choose_pair, gather, scatter,
                                              score_gain)
from pylpcm.sampler._core.rng cimport beta_variate


cdef class M1(PairMove):
    cdef void step(self) noexcept nogil:
        if not choose_pair(self):
            return
        gather(self, self.pair[0], self.pair[1])
        scatter(self, beta_variate(self.rng, self.mixture.alpha, self.mixture.alpha))

        # The labels were proposed from their prior, which therefore cancels.
        cdef const double* weight = self.mixture.weight_score
        cdef const int* sizes = self.mixture.sizes
        cdef double log_proposal_ratio = (
            weight[sizes[self.pair[0]]] + weight[sizes[self.pair[1]]]
            - weight[sizes[self.mixture.spare]] - weight[sizes[self.mixture.spare + 1]]
        )
        if decide(self, score_gain(self) + log_proposal_ratio):
            adopt(self, self.n_members)
