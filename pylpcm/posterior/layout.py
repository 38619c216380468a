"""One arrangement of the actors that keeps the posterior's distances.

Mean positions draw an uncertain actor towards the middle, wherever its draws lie. Distances need no
alignment and do not shrink so. The layout therefore matches their posterior means by least squares,
each weighted by its posterior precision.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.model.covariates import Actors, Array
from pylpcm.posterior.procrustes import match

MOST_DRAWS, FEWEST_DRAWS, POINTS_TO_READ = 200, 30, 1_000_000
# Beyond this many pairs, each actor is placed by a sample of the others, and by its ties.
MOST_PAIRS, FEWEST_PARTNERS = 100_000, 5
ALIGNMENTS, FIRST_PARTNERS, MOST_STEPS = 8, 9, 150
# Beyond this, an actor's draws say no more of its place than the others' positions do.
MOST_SCATTER = 1.0


class Layout(NamedTuple):
    """Positions to draw, (n, d), and each actor's `scatter`.

    That is the root mean square distance of its draws from their mean, as a multiple of the
    actors' distance from their centre.
    """

    Z: Array
    scatter: Array

    @property
    def is_placed(self) -> NDArray[np.bool_]:
        return self.scatter <= MOST_SCATTER


def points_for_a_layout(n: int) -> int:
    return n * min(max(POINTS_TO_READ // n, FEWEST_DRAWS), MOST_DRAWS)


def steadied(Z: NDArray[np.floating], can_shift: bool) -> tuple[Array, Array]:
    """Align draws, (draw, n, d), on the actors whose places are surest. Return those weights too.

    With equal weights, far and uncertain actors would spin the others about from draw to draw.
    """
    draws = np.asarray(Z, float)
    frame, steady, weights = draws.mean(axis=0), draws, _weights(_variances_of_distances(draws))
    # The first reference is a draw, since the means may have collapsed.
    reference = draws[np.square(draws - frame).sum(axis=(1, 2)).argmin()]
    for _ in range(ALIGNMENTS):
        steady = np.asarray(match(draws, reference, can_shift, weights).apply(draws), float)
        reference = steady.mean(axis=0)
        weights = _weights(_variances(steady, reference))
    return _facing(steady, reference, frame, can_shift, weights), weights


def layout_of(Z: NDArray[np.floating], ties: NDArray[np.integer], can_shift: bool) -> Layout:
    """Lay out aligned draws, (draw, n, d), in their own frame."""
    draws, weights = steadied(Z, can_shift)
    means = draws.mean(axis=0)
    variances = _variances(draws, means)
    spread = weights @ (np.square(means - weights @ means).sum(axis=1) + variances)
    scatter = np.sqrt(variances / (spread or 1))
    if not can_shift:  # a bilinear model uses inner products, which the means keep
        return Layout(means, scatter)
    start = draws[(np.square(draws - means).sum(axis=2) @ weights).argmin()]
    found = _matching_distances(draws, *_pairs(len(means), ties), start)
    found = _facing(found[None], found, means, can_shift, weights)[0]
    return Layout(found - found[scatter <= max(MOST_SCATTER, scatter.min())].mean(axis=0), scatter)


def _weights(variances: Array) -> Array:
    weights = 1 / (variances + np.quantile(variances, 0.1) + 1e-300)
    return np.asarray(weights / weights.sum())


def _variances_of_distances(draws: Array) -> Array:
    """Judge how sure each actor's place is without any alignment, from a few others' distances.

    A poor first alignment would leave a whole group looking unsure, and so keep its weight low.
    """
    rng, n = np.random.default_rng(0), draws.shape[1]
    gaps = (draws - draws.take(rng.permutation(n), axis=1) for _ in range(FIRST_PARTNERS))
    return np.median([np.sqrt(np.einsum("tij,tij->ti", x, x)).var(axis=0) for x in gaps], axis=0)


def _variances(draws: Array, means: Array) -> Array:
    gaps = draws - means
    return np.asarray(np.einsum("tij,tij->i", gaps, gaps) / len(draws))


def _facing(draws: Array, Z: Array, frame: Array, can_shift: bool, weights: Array) -> Array:
    """Move all the draws by the one motion that brings Z nearest to `frame`."""
    motion = match(Z[None], frame, can_shift, weights)
    return np.asarray((draws - motion.centre[0]) @ motion.turn[0] + can_shift * weights @ frame)


def _pairs(n: int, ties: NDArray[np.integer]) -> tuple[Actors, Actors]:
    if n * (n - 1) // 2 <= MOST_PAIRS:
        return np.triu_indices(n, 1)
    rng, partners = np.random.default_rng(0), max(MOST_PAIRS // n, FEWEST_PARTNERS)
    random = [np.c_[np.arange(n), rng.permutation(n)] for _ in range(partners)]
    i, j = np.vstack([*random, rng.permutation(ties)[: partners * n]]).T
    return i[i != j], j[i != j]


def _matching_distances(draws: Array, i: Actors, j: Actors, start: Array) -> Array:
    """Minimise the weighted stress (Kruskal 1964) of the pairs' mean distances."""
    from scipy.optimize import minimize  # slow to import

    rows = np.arange(len(i)).repeat(2)
    signs = np.tile([1.0, -1.0], len(i))
    differences = sparse.csr_array((signs, (rows, np.c_[i, j].ravel())), (len(i), len(start)))
    wanted, squares = np.zeros((2, len(i)))
    for Z in draws:
        lengths = _lengths(differences @ Z)
        wanted += lengths / len(draws)
        squares += lengths**2 / len(draws)
    variances = np.maximum(squares - wanted**2, 0)
    if not variances.any():
        return start
    weights = 1 / (variances + np.median(variances) / 10 + 1e-12 * variances.max())
    # On this scale the stress curves alike for every actor.
    scale = 1 / np.sqrt(abs(differences).T @ weights + 1e-12 * weights.min())[:, None]

    def stress(x: Any) -> tuple[float, Array]:
        gaps = differences @ (x.reshape(start.shape) * scale)
        lengths = np.maximum(_lengths(gaps), 1e-300)
        pulls = weights * (lengths - wanted)
        gradient = differences.T @ (gaps * (pulls / lengths)[:, None])
        return pulls @ (lengths - wanted) / 2, (gradient * scale).ravel()

    options: Any = {"maxiter": MOST_STEPS, "ftol": 1e-6}
    best = minimize(stress, (start / scale).ravel(), jac=True, method="L-BFGS-B", options=options)
    return np.asarray(best.x.reshape(start.shape) * scale)


def _lengths(gaps: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", gaps, gaps)))
