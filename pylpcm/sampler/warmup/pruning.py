"""In burn-in, takes away clusters that a chain's own positions do not support.

The pieces of one large cluster overlap, and no two of them make a normal. Merges of pairs are
then all refused, and the pieces dwindle only by a random walk in their sizes.
"""

import itertools
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.clustering import e_step, k_means, m_step
from pylpcm.model.covariates import Array
from pylpcm.sampler.state.chain import Parameters

EM_STEPS = 10
# The search ends once a mixture is this much worse than the best, in log density an actor.
HOPELESS = 0.05
LEAST_VARIANCE = 1e-4


def divided(point: Parameters, count: int, rng: np.random.Generator) -> Parameters:
    """Cut a chain whose actors are all in one cluster into `count` of them.

    The labels are drawn from a fitted mixture, since positions would draw apart along hard edges.
    """
    if count == 1 or point.labels.any():
        return point
    Z = point.Z.astype(float)
    shares = _fitted(Z, _shares_of(k_means(Z, count, rng)[0]), 4 * EM_STEPS)[0]
    return replace(point, labels=_drawn(shares, rng))


def pruned(point: Parameters, fewest: int, rng: np.random.Generator) -> Parameters:
    """Relabel the actors by a mixture of fewer clusters, if one has a better BIC."""
    Z, shares = point.Z.astype(float), _shares_of(point.labels)
    if len(shares) <= fewest:
        return point
    shares, best = _fitted(Z, shares)
    chosen = None
    while len(shares) > fewest:
        shares, score = _fitted(Z, _with_closest_joined(Z, shares))
        if score > best:
            chosen, best = shares, score
        elif not score > best - HOPELESS * len(Z):
            break
    return point if chosen is None else replace(point, G=len(chosen), labels=_drawn(chosen, rng))


def _shares_of(labels: NDArray[np.intc]) -> Array:
    return (labels == np.unique(labels)[:, None]).astype(float)


def _drawn(shares: Array, rng: np.random.Generator) -> NDArray[np.intc]:
    return (shares.cumsum(axis=0)[:-1] < rng.random(shares.shape[1])).sum(axis=0).astype(np.intc)


def _moments(Z: Array, shares: Array) -> tuple[Array, Array, Array]:
    sizes, means, variances = m_step(Z, shares)
    return sizes, means, np.maximum(variances, LEAST_VARIANCE)


def _fitted(Z: Array, shares: Array, steps: int = EM_STEPS) -> tuple[Array, float]:
    """Return the shares after some steps of EM, and the log-likelihood less the BIC's penalty."""
    for _ in range(steps):
        shares, total = e_step(Z, *_moments(Z, shares))
    return shares, total - len(shares) * (Z.shape[1] + 2) * np.log(len(Z)) / 2


def _with_closest_joined(Z: Array, shares: Array) -> Array:
    """Join the two clusters that one normal fits with the least loss."""
    sizes, means, variances = _moments(Z, shares)

    def loss(pair: list[int]) -> float:
        weights = sizes[pair] / sizes[pair].sum()
        between = weights.prod() * np.square(means[pair[0]] - means[pair[1]]).mean()
        return float(sizes[pair] @ np.log((weights @ variances[pair] + between) / variances[pair]))

    pair = min(map(list, itertools.combinations(range(len(shares)), 2)), key=loss)
    return np.vstack([np.delete(shares, pair, axis=0), shares[pair].sum(axis=0)])
