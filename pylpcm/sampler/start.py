"""Starting values: a sensible layout, different for each chain, and a different G."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.special import expit

from pylpcm.model import CollapsedMixture, Model
from pylpcm.model.dyads import pair_matrix
from pylpcm.model.predictor import Point
from pylpcm.sampler.basis import plain_basis
from pylpcm.sampler.first_effects import first_effects
from pylpcm.sampler.rebasing import sampled_regression
from pylpcm.sampler.snapshot import Snapshot

Array = NDArray[np.float64]

PIVOTS = 50
SAMPLED_PAIRS = 2000
# Tied actors sit about this far apart in fits of real networks.
TIE_LENGTH = 1.2


def starting_Gs(model: Model, chains: int) -> list[int]:
    """From the bottom of the range to more than a network of this size is likely to hold."""
    low, high = model.mixture.G_min, model.mixture.G_max
    high = min(high, max(low + 3, round(1.5 * np.sqrt(model.network.n))))
    return [round(G) for G in np.linspace(low, high, chains)]


def starting_points(model: Model, chains: int, seed: int, given: Point) -> list[Snapshot]:
    """Every chain takes the `given` values, and finds the rest to suit them."""
    regression = None if model.is_plain else sampled_regression(model)
    seeds, starts = np.random.SeedSequence(seed).spawn(chains), []
    for G, child in zip(starting_Gs(model, chains), seeds, strict=True):
        generator = np.random.SFC64(child)
        rng = np.random.Generator(generator)
        Z = given["Z"] if "Z" in given else _layout(model, rng)
        if regression:
            Z, effects = first_effects(regression, Z, given)
        G, labels, hyper = _clusters(model, Z, G, given, rng)
        if not regression:
            effects = given.get(
                "beta", np.array([_intercept(model, Z, rng) for _ in model.coefficients])
            )
        words = generator.state["state"]["state"]
        starts.append(
            Snapshot(Z.astype(np.float32), effects, G, labels, hyper, words, plain_basis(model))
        )
    return starts


def _clusters(
    model: Model, Z: Array, G: int, given: Point, rng: np.random.Generator
) -> tuple[int, NDArray[np.intc], Array]:
    """G, the labels and the prior's variables."""
    mixture = model.mixture
    if not model.d:
        return 0, np.zeros(len(Z), np.intc), np.empty(0)
    if "Z_K" in given:
        labels, G = (given["Z_K"] - 1).astype(np.intc), max(int(given["Z_K"].max()), mixture.G_min)
        members = labels == np.arange(G)[:, None]
        centres = members @ Z / np.maximum(members.sum(axis=1, keepdims=True), 1)
    else:
        labels, centres = _k_means(Z, max(G, 1), rng)
    if isinstance(mixture, CollapsedMixture):
        return G, labels, np.array([mixture.gamma, mixture.kappa])
    count = len(centres)
    variances = given.get("Z_var", np.full(count, np.mean((Z - centres[labels]) ** 2) + 0.1))
    means = given.get("Z_mean", centres).ravel() if G else np.zeros(model.d)
    return G, labels, np.r_[variances, means, given.get("Z_pK", np.full(count, 1 / count))]


def _strong_ties(model: Model) -> NDArray[np.int64]:
    """The pairs whose value is above the mean, which for binary ties is all of them."""
    responses = model.responses
    if model.family.is_binary:
        return responses.pairs
    mean = responses.values.sum() / max(responses.n_observed, 1)
    return responses.pairs[responses.values > mean]


def _layout(model: Model, rng: np.random.Generator) -> Array:
    """Pivot scaling of the geodesic distances (Brandes and Pich 2007), shaken."""
    n, d = model.network.n, model.d
    ties = pair_matrix(n, _strong_ties(model))
    Z = np.zeros((n, d))
    if d and ties.nnz:
        pivots = rng.choice(n, min(n, PIVOTS), replace=False)
        steps = shortest_path(ties, directed=False, unweighted=True, indices=pivots).T
        squares = np.minimum(steps, steps[np.isfinite(steps)].max() + 1) ** 2
        squares -= squares.mean(axis=0)
        squares -= squares.mean(axis=1, keepdims=True)
        values, vectors = np.linalg.eigh(squares.T @ squares)
        kept = min(d, len(pivots))
        Z[:, :kept] = squares @ vectors[:, -kept:] / np.maximum(values[-kept:], 1e-9) ** 0.25
        senders, receivers = ties.nonzero()
        tie_length = np.linalg.norm(Z[senders] - Z[receivers], axis=1).mean()
        # Separate cliques each shrink to a point, and their ties give no scale.
        Z *= TIE_LENGTH * rng.uniform(0.7, 1.3) / max(tie_length, Z.std() / 10, 1e-9)
    return Z + rng.normal(0, 0.3, Z.shape)


def _k_means(Z: Array, count: int, rng: np.random.Generator) -> tuple[NDArray[np.intc], Array]:
    """A few of Lloyd's steps. Clusters may be left empty, as the model allows."""
    centres = Z[rng.choice(len(Z), count, replace=count > len(Z))]
    for _ in range(5):
        labels = ((centres**2).sum(axis=1) - 2 * Z @ centres.T).argmin(axis=1)
        for g in np.unique(labels):
            centres[g] = Z[labels == g].mean(axis=0)
    return labels.astype(np.intc), centres


def _intercept(model: Model, Z: Array, rng: np.random.Generator) -> float:
    """About the mode of the intercept's conditional, from a sample of distances."""
    responses, prior = model.responses, model.coefficients[0]
    first, second = rng.integers(responses.n, size=(2, SAMPLED_PAIRS))
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)[first != second]
    ties = responses.values.sum()
    low, high = min(prior.mean, 0) - 30, max(prior.mean, 0) + 30
    while high - low > 0.01:
        beta = (low + high) / 2
        expected = responses.n_observed * expit(beta - distances).mean()
        rising = ties - expected > (beta - prior.mean) / prior.var
        low, high = (beta, high) if rising else (low, beta)
    return low
