"""Sequentially allocated split and merge (Dahl 2003).

It works on the partition, with G summed out (Miller and Harrison 2018), and then draws G anew.
Members are placed in batches that double, each by the sides as they stood before it, so that a
vector of them is weighed at once.
"""

from libc.math cimport log

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.moves.pair cimport PairMove, adopt, gather, place, score_gain
from pylpcm.sampler._core.priors.collapsed cimport (Collapsed, add_totals, empty, overwrite,
                                                    relabel, rescore, shape_of, spread)
from pylpcm.sampler._core.rng cimport (below, below_except, categorical, exponential,
                                       shuffle_front, uniform)


cdef extern from "allocation.h" nogil:
    const int LANES
    ctypedef struct Side:
        float* centre
        float slope, power
    void set_odds(const Side*, float, const float*, size_t, int, int, int, float*)

cdef double FEWEST_TRIES = 4, MOST_TRIES = 200


cdef class SplitMerge(PairMove):
    """It tunes the number of tries in a step to follow the number of pairs of clusters.

    With `effort` they are at least enough for splits to place every actor that often.
    """

    cdef double effort
    cdef double* tries
    cdef double* occupied_score  # takes the place of the mixture's G_score
    cdef double* G_given_occupied
    cdef float* Z  # of the members, in their order
    cdef size_t stride
    cdef float* odds

    def __init__(self, Chain chain, double effort=0):
        super().__init__(chain)
        self.effort, self.tries = effort, chain.tunable("split_merge_tries", FEWEST_TRIES)
        settings = chain.model.mixture
        self.occupied_score = self.doubles(settings.log_occupied_factor(self.state.n))
        self.G_given_occupied = self.doubles(settings.G_given_occupied(self.state.n))
        self.stride = self.state.n + LANES
        self.Z = <float*>self.zeros(self.state.d * self.stride, sizeof(float))
        self.odds = <float*>self.zeros(self.stride, sizeof(float))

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
    shuffle_front(move.rng, move.members + 2, move.n_members - 2, move.n_members - 2)
    return allocate(move, move.mixture, replay)


cdef double allocate(SplitMerge move, Collapsed mixture, bint replay) noexcept nogil:
    """Place all but the first two members, and return the log probability of doing just that.

    With `replay` each goes to the side that it is on now, as the reverse of a split would.
    """
    cdef double odds, chances = 1, normaliser = 1, log_probability = 0
    cdef int k, member, side, last, first = 2
    for k in range(mixture.d):
        for member in range(move.n_members):
            move.Z[k * move.stride + member] = mixture.Z[k * mixture.stride + move.members[member]]
    while first < move.n_members:
        last = min(2 * first, move.n_members)
        weigh(move, mixture, first, last)
        for member in range(first, last):
            odds = move.odds[member]
            if replay:
                side = mixture.labels[move.members[member]] != move.pair[0]
            else:
                side = uniform(move.rng) * (1 + odds) < odds
            place(move, member, side)
            chances, normaliser = chances * (1 + side * (odds - 1)), normaliser * (1 + odds)
            if not 1e-200 < chances or not normaliser < 1e200:
                log_probability += log(chances) - log(normaliser)
                chances = normaliser = 1
        first = last
    return log_probability + log(chances) - log(normaliser)


cdef inline void weigh(SplitMerge move, Collapsed mixture, int first, int last) noexcept nogil:
    """Set these members' odds, by each side's size and predictive density."""
    cdef Side sides[2]
    cdef double widths[2]
    cdef double lead = 0
    cdef int g, k, side, size, d = mixture.d
    for side in range(2):
        g = mixture.spare + side
        size, widths[side] = mixture.sizes[g], spread(mixture, g)
        for k in range(d):
            sides[side].centre[k] = mixture.sums[g * d + k] * mixture.shrinkage[size]
        sides[side].slope = 1 / ((1 + mixture.shrinkage[size]) * widths[side])
        sides[side].power = shape_of(mixture, size + 1)
        lead = mixture.size_score[size + 1] - mixture.size_score[size] - lead
    lead += d / 2.0 * log(widths[0] / widths[1])
    set_odds(sides, lead, move.Z, move.stride, d, first, last, move.odds)
