from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.collapsed cimport Collapsed, count_in, empty, overwrite, rescore
from pylpcm.sampler._core.rng cimport below, below_except, uniform


cdef class PairMove(Move):
    # A move that shares out the members of two components between them anew. The proposal is
    # built in the mixture's two spare components.
    cdef Collapsed mixture
    cdef int pair[2]
    cdef int* members
    cdef int* sides  # which of the pair each member would go to
    cdef int n_members


cdef inline bint choose_pair(PairMove move) noexcept nogil:
    """Choose two components at random, if there are two."""
    if move.mixture.G < 2:
        return False
    move.pair[0] = below(move.rng, move.mixture.G)
    move.pair[1] = below_except(move.rng, move.mixture.G, move.pair[0])
    return True


cdef inline void empty_spares(PairMove move) noexcept nogil:
    empty(move.mixture, move.mixture.spare)
    empty(move.mixture, move.mixture.spare + 1)


cdef inline void gather(PairMove move, int g, int h) noexcept nogil:
    """List the members of g and h, and empty the spares."""
    cdef const int* labels = move.mixture.labels
    cdef int* members = move.members
    cdef int i, count = 0
    for i in range(move.mixture.n):
        members[count] = i
        count += (labels[i] == g) | (labels[i] == h)
    move.n_members = count
    empty_spares(move)


cdef inline void place(PairMove move, int member, int side) noexcept nogil:
    move.sides[member] = side
    count_in(move.mixture, move.mixture.spare + side, move.members[member], 1)


cdef inline void scatter(PairMove move, double p) noexcept nogil:
    """Send each member to the second side with probability p."""
    cdef int member
    for member in range(move.n_members):
        place(move, member, uniform(move.rng) < p)


cdef inline double score_gain(PairMove move) noexcept nogil:
    """Return the log ratio of posteriors, of the proposal to the pair as it is."""
    return (
        rescore(move.mixture, move.mixture.spare) - move.mixture.scores[move.pair[0]]
        + rescore(move.mixture, move.mixture.spare + 1) - move.mixture.scores[move.pair[1]]
    )


cdef inline void adopt(PairMove move, int n_placed) noexcept nogil:
    """Make the proposal the state; only the first `n_placed` members were given a side."""
    cdef int member
    for member in range(n_placed):
        move.mixture.labels[move.members[member]] = move.pair[move.sides[member]]
    overwrite(move.mixture, move.pair[0], move.mixture.spare)
    overwrite(move.mixture, move.pair[1], move.mixture.spare + 1)
