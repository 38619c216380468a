"""Finds a layout to start from, which is different for each generator."""

import warnings

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.sparse.linalg import lobpcg

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.responses import pair_matrix
from pylpcm.sampler._core.contrast import contrast_pass
from pylpcm.sampler.start.deadline import Deadline

PIVOTS = 50
# Tied actors sit about this far apart in fits of real networks.
TIE_LENGTH = 1.2
# Ties depend weakly on distance if their mean length is above this share of a random pair's.
WEAK_RATIO = 0.7
STRONG_SHARE = 0.25  # of the dyads
FIRST_RATE, LAST_RATE = 0.5, 0.02
# Sparse networks need more passes to unfold, and can afford them.
FEWEST_PASSES, MOST_PASSES, MOST_STEPS = 40, 600, 3e7


def scaled_layout(model: Model, rng: np.random.Generator) -> Array:
    """Place the actors by multidimensional scaling of their geodesic distances."""
    return _pivot_scaling(pair_matrix(model.network.n, _strong_ties(model)), model.d, rng)


def optimised_layout(
    model: Model, effects: Array, rng: np.random.Generator, deadline: Deadline | None = None
) -> Array:
    """Scale the largest component, scatter the others over it, and then refine them all.

    `effects` are what each actor adds to the linear predictor, on average over its roles.
    The layout is rougher if the deadline presses.
    """
    deadline = deadline or Deadline(None)
    ties = pair_matrix(model.network.n, _strong_ties(model))
    count, component = connected_components(ties, directed=False)
    largest = np.flatnonzero(component == np.bincount(component).argmax())
    core_ties = ties[largest][:, largest]
    core = _pivot_scaling(core_ties, model.d, rng)
    if deadline.seconds_left() > 0:
        core = _spectral_if_closer(core_ties, core, rng)
    Z = rng.normal(0, 1 + 1.5 * core.std(), (count, model.d))[component]
    Z += rng.normal(0, 0.3, Z.shape)
    Z[largest] = core
    return _refined(model, Z, effects, rng, deadline)


def _pivot_scaling(ties: sparse.csr_array, d: int, rng: np.random.Generator) -> Array:
    """Scale the geodesic distances to a few pivots (Brandes and Pich 2007), and add noise."""
    n = ties.shape[0]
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


def _spectral_if_closer(ties: sparse.csr_array, Z: Array, rng: np.random.Generator) -> Array:
    """Return a spectral layout in place of Z, if that brings tied actors closer.

    Where ties depend only weakly on distance, geodesics are mostly noise, and their layout is
    folded. The leading eigenvectors of the regularised adjacency matrix still find the order.
    """
    senders, receivers = ties.nonzero()
    strangers = rng.spawn(1)[0].permutation(receivers)

    def length(Z: Array, others: NDArray[np.integer]) -> float:
        return float(np.linalg.norm(Z[senders] - Z[others], axis=1).mean()) + 1e-12

    if len(Z) < 10 * (Z.shape[1] + 1) or length(Z, receivers) < WEAK_RATIO * length(Z, strangers):
        return Z
    links = (ties + ties.T).astype(float)
    degrees = links.sum(axis=1)
    weights = sparse.diags_array((degrees + degrees.mean()) ** -0.5)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that it stopped short of full precision
        values, vectors = lobpcg(weights @ links @ weights, np.c_[degrees, Z], maxiter=100)
    other = np.asarray(weights @ vectors[:, np.argsort(values)[:-1]])
    other *= TIE_LENGTH * rng.uniform(0.7, 1.3) / length(other, receivers)
    if not length(other, receivers) / length(other, strangers) < (
        length(Z, receivers) / length(Z, strangers)
    ):
        return Z
    return other + rng.normal(0, 0.3, Z.shape)


def _refined(
    model: Model, Z: Array, effects: Array, rng: np.random.Generator, deadline: Deadline
) -> Array:
    """Improve the layout by stochastic gradient steps of falling size."""
    ties = _strong_ties(model)
    ties = rng.permutation(ties[ties[:, 0] != ties[:, 1]]).astype(np.intc)
    moved, effects, intercept = Z.astype(np.float32), effects.astype(np.float32), 0.0
    passes = max(int(min(len(Z) / 20, MOST_PASSES, MOST_STEPS / (len(ties) + 1))), FEWEST_PASSES)
    rates = np.geomspace(FIRST_RATE, LAST_RATE, passes).tolist() if len(ties) else []
    for rate in deadline.paced(rates):
        words = rng.bit_generator.random_raw(4)
        intercept = contrast_pass(
            moved, ties, effects, intercept, rate, model.responses.first_mode, words
        )
    return moved - moved.mean(axis=0, dtype=float)


def _strong_ties(model: Model) -> NDArray[np.int64]:
    """Return the pairs whose value is high, which for binary ties is all of them."""
    responses = model.responses
    if model.family.is_binary:
        return responses.pairs
    if model.family.parameters and not model.family.is_signed:
        # Such values can be very skewed, so they count by their rank.
        share = STRONG_SHARE * responses.n_observed / max(len(responses.pairs), 1)
        least = np.quantile(responses.values, 1 - share) if 0 < share < 1 else 0
        return responses.pairs[responses.values >= least]
    mean = responses.values.sum() / max(responses.n_observed, 1)
    return responses.pairs[responses.values > mean]
