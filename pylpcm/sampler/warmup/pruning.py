"""In burn-in, takes away clusters that a chain's own positions do not support.

The pieces of one large cluster overlap, and no two of them make a normal. Merges of pairs are
then all refused, and the pieces dwindle only by a random walk in their sizes.
"""

import itertools
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.sampler.approximation.choice import uncovered
from pylpcm.sampler.control import Control
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.state.progress import Progress
from pylpcm.sampler.warmup.strays import without_strays

# Among fewer, the moves soon take a needless cluster away.
PRUNED_ACTORS = 1000
EM_STEPS = 10
# The search ends once a mixture is this much worse than the best, in log density an actor.
HOPELESS = 0.05
LEAST_VARIANCE = 1e-4


def is_wanted(model: Model, control: Control) -> bool:
    return model.infers_G and model.network.n >= PRUNED_ACTORS and control.moves != "paper"


def with_fewer_clusters(model: Model, progress: Progress, strays_too: bool) -> Progress:
    rng = np.random.default_rng([progress.seed, progress.stage or 0])
    ends = [pruned(end, model.mixture.G_min, rng) for end in progress.chains]
    progress = replace(progress, chains=tuple(ends))
    return _dissolved(model, progress, rng, twins_only=False) if strays_too else progress


def without_twins(model: Model, progress: Progress) -> Progress:
    # Not the stream that ends this stage.
    rng = np.random.default_rng([progress.seed, (progress.stage or 0) + 1])
    return _dissolved(model, progress, rng, twins_only=True)


def _dissolved(
    model: Model, progress: Progress, rng: np.random.Generator, twins_only: bool
) -> Progress:
    if uncovered(model, progress.control):
        return progress
    ends = [without_strays(model, end, rng, twins_only=twins_only) for end in progress.chains]
    return replace(progress, chains=tuple(ends))


def pruned(end: Snapshot, fewest: int, rng: np.random.Generator) -> Snapshot:
    """With the labels of a mixture of fewer clusters, if one has a better BIC."""
    Z, shares = end.Z.astype(float), _shares_of(end.labels)
    if len(shares) <= fewest:
        return end
    shares, best = _fitted(Z, shares)
    chosen = None
    while len(shares) > fewest:
        shares, score = _fitted(Z, _with_closest_joined(Z, shares))
        if score > best:
            chosen, best = shares, score
        elif not score > best - HOPELESS * len(Z):
            break
    return end if chosen is None else replace(end, G=len(chosen), labels=_drawn(chosen, rng))


def softened(Z: Array, labels: NDArray[np.intc], rng: np.random.Generator) -> NDArray[np.intc]:
    """Labels from a fitted mixture. Positions would draw apart along the edges of hard ones."""
    return _drawn(_fitted(Z, _shares_of(labels), 4 * EM_STEPS)[0], rng)


def _shares_of(labels: NDArray[np.intc]) -> Array:
    return (labels == np.unique(labels)[:, None]).astype(float)


def _drawn(shares: Array, rng: np.random.Generator) -> NDArray[np.intc]:
    return (shares.cumsum(axis=0)[:-1] < rng.random(shares.shape[1])).sum(axis=0).astype(np.intc)


def _moments(Z: Array, shares: Array) -> tuple[Array, Array, Array]:
    """Each cluster's size, mean and variance. `shares` is (cluster, actor)."""
    sizes = shares.sum(axis=1) + 1e-9
    means = shares @ Z / sizes[:, None]
    squares = shares @ np.square(Z).sum(axis=1) / sizes - np.square(means).sum(axis=1)
    return sizes, means, np.maximum(squares / Z.shape[1], LEAST_VARIANCE)


def _fitted(Z: Array, shares: Array, steps: int = EM_STEPS) -> tuple[Array, float]:
    """The shares after some steps of EM, and the log-likelihood less the BIC's penalty."""
    (n, d), squares = Z.shape, np.square(Z).sum(axis=1)
    for _ in range(steps):
        sizes, means, variances = _moments(Z, shares)
        apart = squares - 2 * means @ Z.T + np.square(means).sum(axis=1)[:, None]
        logs = np.log(sizes / n / variances ** (d / 2))[:, None] - apart / (2 * variances[:, None])
        top = logs.max(axis=0)
        shares = np.exp(logs - top)
        totals = shares.sum(axis=0)
        shares /= totals
    return shares, float((top + np.log(totals)).sum() - len(shares) * (d + 2) * np.log(n) / 2)


def _with_closest_joined(Z: Array, shares: Array) -> Array:
    """The pair is that which one normal fits with the least loss."""
    sizes, means, variances = _moments(Z, shares)

    def loss(pair: list[int]) -> float:
        weights = sizes[pair] / sizes[pair].sum()
        between = weights.prod() * np.square(means[pair[0]] - means[pair[1]]).mean()
        return float(sizes[pair] @ np.log((weights @ variances[pair] + between) / variances[pair]))

    pair = min(map(list, itertools.combinations(range(len(shares)), 2)), key=loss)
    return np.vstack([np.delete(shares, pair, axis=0), shares[pair].sum(axis=0)])
