# Placing members one by one, each in proportion to (size + alpha) times its predictive density.

from libc.math cimport exp, fabs, log

from pylpcm.sampler._core.moves.pair cimport PairMove
from pylpcm.sampler._core.priors.collapsed cimport count_in, score_with
from pylpcm.sampler._core.rng cimport uniform


cdef inline double allocate(PairMove move, bint replay) noexcept nogil:
    """Place the members, and return the log probability of doing just that.

    With `replay` each goes to the side that it is on now, as the reverse of a proposal would,
    and `sides` is left alone.
    """
    cdef double* scores = move.mixture.scores + move.mixture.spare
    cdef double joined[2]
    cdef double lead, odds, log_probability = 0, normaliser = 1
    cdef int member, i, side, favourite
    for member in range(move.n_members):
        i = move.members[member]
        joined[0] = score_with(move.mixture, move.mixture.spare, i, 1)
        joined[1] = score_with(move.mixture, move.mixture.spare + 1, i, 1)
        lead = (joined[1] - scores[1]) - (joined[0] - scores[0])
        favourite, odds = lead > 0, exp(-fabs(lead))
        if replay:
            side = move.mixture.labels[i] != move.pair[0]
        else:
            side = favourite ^ (uniform(move.rng) * (1 + odds) < odds)
            move.sides[member] = side
        count_in(move.mixture, move.mixture.spare + side, i, 1)
        scores[side] = joined[side]

        log_probability -= (side != favourite) * fabs(lead)
        normaliser *= 1 + odds
        if normaliser > 1e300:
            log_probability -= log(normaliser)
            normaliser = 1
    return log_probability - log(normaliser)
