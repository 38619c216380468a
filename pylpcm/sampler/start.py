"""Starting values: a sensible layout, different for each chain, and a different G."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.special import expit

from pylpcm.model import CollapsedMixture, Model
from pylpcm.model.dyads import pair_matrix
from pylpcm.network import Network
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


def starting_point(model: Model, G: int, seed: np.random.SeedSequence) -> Snapshot:
    generator = np.random.SFC64(seed)
    rng = np.random.Generator(generator)
    Z = _layout(model.network, model.d, rng)
    labels, centres = _k_means(Z, max(G, 1), rng)
    mixture = model.mixture
    if isinstance(mixture, CollapsedMixture):
        hyper = np.array([mixture.gamma, mixture.kappa])
    else:
        count = len(centres)
        variance = np.mean((Z - centres[labels]) ** 2) + 0.1
        means = centres.ravel() if G else np.zeros(model.d)
        hyper = np.concatenate([np.full(count, variance), means, np.full(count, 1 / count)])
    beta = _intercept(model, Z, rng) if model.coefficients else 0.0
    words = generator.state["state"]["state"]
    return Snapshot(Z.astype(np.float32), beta, G, labels, hyper, words)


def _layout(network: Network, d: int, rng: np.random.Generator) -> Array:
    """Pivot scaling of the geodesic distances (Brandes and Pich 2007), shaken."""
    n, ties = network.n, pair_matrix(network, network.ties)
    Z = np.zeros((n, d))
    if ties.nnz:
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
    network, prior = model.network, model.coefficients[0]
    first, second = rng.integers(network.n, size=(2, SAMPLED_PAIRS))
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)[first != second]
    ties = np.count_nonzero(network.ties[:, 0] != network.ties[:, 1])
    low, high = min(prior.mean, 0) - 30, max(prior.mean, 0) + 30
    while high - low > 0.01:
        beta = (low + high) / 2
        expected = network.n_dyads * expit(beta - distances).mean()
        rising = ties - expected > (beta - prior.mean) / prior.var
        low, high = (beta, high) if rising else (low, beta)
    return low
