"""Split a component at random, or join two (Nobile and Fearnside 2007).

Every move treats the labels alike, so the new component can be the last without a random swap.
"""

from libc.math cimport lgamma, log

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport decide
from pylpcm.sampler._core.moves.pair cimport (PairMove, adopt, choose_pair, gather, scatter,
                                              score_gain)
from pylpcm.sampler._core.priors.collapsed cimport (Collapsed, add_totals, empty, overwrite,
                                                    relabel, rescore)
from pylpcm.sampler._core.rng cimport below, beta_variate, uniform

from functools import lru_cache

import numpy as np
from scipy.special import betaln, gammaln


@lru_cache(maxsize=4)
def ejection_shapes(n):
    """Find for each size the a for which a Beta(a, a) split leaves a side empty one time in five.

    Up to three members none does, and the search ends at its largest a.
    """
    sizes = np.arange(n + 1)
    low, high = np.full(n + 1, 1e-3), np.full(n + 1, 100.0)
    for _ in range(20):
        a = np.sqrt(low * high)
        one_side_empty = gammaln(2 * a) - gammaln(a) + gammaln(a + sizes) - gammaln(2 * a + sizes)
        too_often = one_side_empty > np.log(0.1)
        low, high = np.where(too_often, a, low), np.where(too_often, high, a)
    return high


cdef class EjectAbsorb(PairMove):
    # For each size of the whole: the a of the Beta(a, a) that splits it, and log B(a, a).
    cdef double* shapes
    cdef double* log_beta

    def __init__(self, Chain chain):
        super().__init__(chain)
        shapes = ejection_shapes(self.state.n)
        self.shapes = self.doubles(shapes)
        self.log_beta = self.doubles(betaln(shapes, shapes))

    cdef void step(self) noexcept nogil:
        if uniform(self.rng) < eject_chance(self.mixture, self.mixture.G):
            eject(self, self.mixture)
        else:
            absorb(self, self.mixture)


cdef inline double eject_chance(Collapsed mixture, int G) noexcept nogil:
    return 1 if G == mixture.G_min else 0 if G == mixture.G_max else 0.5


cdef double log_split_factor(EjectAbsorb move, int G, int kept, int ejected) noexcept nogil:
    """Return the log ratio of an ejection from G to G + 1, without the components' scores."""
    cdef double a = move.shapes[kept + ejected]
    return (
        move.mixture.G_score[G + 1] - move.mixture.G_score[G]
        + log((1 - eject_chance(move.mixture, G + 1)) / eject_chance(move.mixture, G))
        + move.log_beta[kept + ejected]
        + lgamma(2 * a + kept + ejected) - lgamma(a + kept) - lgamma(a + ejected)
    )


cdef void eject(EjectAbsorb move, Collapsed mixture) noexcept nogil:
    move.pair[0], move.pair[1] = below(move.rng, mixture.G), mixture.G
    empty(mixture, mixture.G)
    gather(move, move.pair[0], move.pair[0])
    cdef double a = move.shapes[move.n_members]
    scatter(move, beta_variate(move.rng, a, a))
    cdef int kept = mixture.sizes[mixture.spare], ejected = mixture.sizes[mixture.spare + 1]
    if decide(move, score_gain(move) + log_split_factor(move, mixture.G, kept, ejected)):
        adopt(move, move.n_members)
        mixture.G += 1


cdef void absorb(EjectAbsorb move, Collapsed mixture) noexcept nogil:
    choose_pair(move)
    cdef int g = move.pair[0], h = move.pair[1]
    overwrite(mixture, mixture.spare, g)
    add_totals(mixture, h, mixture.spare)
    if decide(
        move,
        rescore(mixture, mixture.spare) - mixture.scores[g] - mixture.scores[h]
        - log_split_factor(move, mixture.G - 1, mixture.sizes[g], mixture.sizes[h]),
    ):
        overwrite(mixture, g, mixture.spare)
        relabel(mixture, h, g)
        mixture.drop(h)
