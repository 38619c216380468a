"""M3 of Nobile and Fearnside (2007): empty two components and refill them one by one."""

from pylpcm.sampler._core.move cimport decide
from pylpcm.sampler._core.moves.pair cimport (PairMove, adopt, choose_pair, empty_spares, gather,
                                              place, score_gain)
from pylpcm.sampler._core.moves.sequential cimport allocate
from pylpcm.sampler._core.rng cimport shuffle_front


cdef class M3(PairMove):
    cdef void step(self) noexcept nogil:
        cdef int member
        if not choose_pair(self):
            return
        gather(self, self.pair[0], self.pair[1])
        shuffle_front(self.rng, self.members, self.n_members, self.n_members)
        cdef double log_ratio = -allocate(self, False)
        if same_groups(self):
            decide(self, 0)
            adopt(self, self.n_members)
            return

        log_ratio += score_gain(self)
        empty_spares(self)
        if decide(self, log_ratio + allocate(self, True)):
            empty_spares(self)
            for member in range(self.n_members):
                place(self, member, self.sides[member])
            score_gain(self)  # scores the spares
            adopt(self, self.n_members)


cdef bint same_groups(M3 move) noexcept nogil:
    """Test whether the proposal is the present split or its mirror image, whose ratio is 1."""
    cdef int member, stay = 0
    for member in range(move.n_members):
        stay += move.mixture.labels[move.members[member]] == move.pair[move.sides[member]]
    return stay == 0 or stay == move.n_members
