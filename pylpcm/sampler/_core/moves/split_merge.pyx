"""Sequentially allocated split and merge (Dahl 2003).

It works on the partition, with G summed out (Miller and Harrison 2018), and then draws G anew.
"""

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.moves.pair cimport PairMove, adopt, gather, place, score_gain
from pylpcm.sampler._core.moves.sequential cimport allocate
from pylpcm.sampler._core.priors.collapsed cimport (Collapsed, add_totals, empty, overwrite,
                                                    relabel, rescore)
from pylpcm.sampler._core.rng cimport below, below_except, categorical, exponential, shuffle_front

cdef double FEWEST_TRIES = 4, MOST_TRIES = 200


cdef class SplitMerge(PairMove):
    """It tunes the number of tries in a step to follow the number of pairs of clusters.

    With `effort` they are at least enough for splits to place every actor that often.
    """

    cdef double effort
    cdef double* tries
    cdef double* occupied_score  # takes the place of the mixture's G_score
    cdef double* G_given_occupied

    def __init__(self, Chain chain, double effort=0):
        super().__init__(chain)
        self.effort, self.tries = effort, chain.tunable("split_merge_tries", FEWEST_TRIES)
        settings = chain.model.mixture
        self.occupied_score = self.doubles(settings.log_occupied_factor(self.state.n))
        self.G_given_occupied = self.doubles(settings.G_given_occupied(self.state.n))

    cdef void step(self) noexcept nogil:
        cdef int g, i, j, _try, occupied, row = self.mixture.G_max + 1
        for g in reversed(range(self.mixture.G)):
            if self.mixture.sizes[g] == 0:
                self.mixture.drop(g)

        for _try in range(<int>self.tries[0]):
            if self.state.likelihood.stopped:
                break
            i = below(self.rng, self.mixture.n)
            j = below_except(self.rng, self.mixture.n, i)
            self.tried += 1
            if self.mixture.labels[i] == self.mixture.labels[j]:
                self.accepted += split(self, self.mixture, i, j)
            else:
                self.accepted += merge(self, self.mixture, i, j)

        occupied = self.mixture.G
        cdef double wanted = min(FEWEST_TRIES + occupied * (occupied - 1) / 2.0, MOST_TRIES)
        if self.effort and self.gain:
            wanted = max(wanted, min(self.effort / placed_share(self.mixture), 4 * MOST_TRIES))
        if self.gain:
            self.tries[0] += self.gain * (wanted - self.tries[0])
        self.mixture.G = categorical(self.rng, self.G_given_occupied + occupied * row, row)
        for g in range(occupied, self.mixture.G):
            empty(self.mixture, g)


cdef double placed_share(Collapsed mixture) noexcept nogil:
    """Return the share of the actors that a try places, on average."""
    cdef double total = 0
    cdef int g
    for g in range(mixture.G):
        total += (<double>mixture.sizes[g] / mixture.n) ** 3
    return total


cdef bint split(SplitMerge move, Collapsed mixture, int i, int j) noexcept nogil:
    cdef int occupied = mixture.G
    if occupied == mixture.G_max:
        return False
    move.pair[0], move.pair[1] = mixture.labels[i], occupied
    empty(mixture, occupied)
    cdef double log_ratio = -allocate_around(move, i, j, False)
    log_ratio += score_gain(move)
    log_ratio += move.occupied_score[occupied + 1] - move.occupied_score[occupied]
    if not log_ratio > -exponential(move.rng):
        return False
    adopt(move, move.n_members)
    mixture.G += 1
    return True


cdef bint merge(SplitMerge move, Collapsed mixture, int i, int j) noexcept nogil:
    cdef int g = mixture.labels[i], h = mixture.labels[j], occupied = mixture.G
    move.pair[0], move.pair[1] = g, h
    overwrite(mixture, mixture.spare, g)
    add_totals(mixture, h, mixture.spare)
    cdef double margin = (
        rescore(mixture, mixture.spare) - mixture.scores[g] - mixture.scores[h]
        + move.occupied_score[occupied - 1] - move.occupied_score[occupied]
        + exponential(move.rng)
    )
    # The costly chance of the reverse split can only lower the margin.
    if not (margin > 0 and margin + allocate_around(move, i, j, True) > 0):
        return False
    add_totals(mixture, h, g)
    rescore(mixture, g)
    relabel(mixture, h, g)
    mixture.drop(h)
    return True


cdef double allocate_around(SplitMerge move, int i, int j, bint replay) noexcept nogil:
    """Start one side from i and the other from j, and allocate the rest in random order."""
    cdef int side, member, anchor
    gather(move, move.pair[0], move.pair[1])
    for side in range(2):
        anchor, member = j if side else i, side
        while move.members[member] != anchor:
            member += 1
        move.members[member], move.members[side] = move.members[side], anchor
        place(move, side, side)
        rescore(move.mixture, move.mixture.spare + side)
    shuffle_front(move.rng, move.members + 2, move.n_members - 2, move.n_members - 2)
    return allocate(move, 2, replay)
