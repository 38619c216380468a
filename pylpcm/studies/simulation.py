"""Networks drawn from the latent position cluster model."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array
from scipy.special import expit

from pylpcm.errors import InputError
from pylpcm.fit.options import checked_seed
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model, checks
from pylpcm.model.responses import MOST_ACTORS_OF_A_SMALL_NETWORK
from pylpcm.network import Network, as_network
from pylpcm.network.network import Pairs
from pylpcm.posterior.simulation import draw_values, expected_ties

MAX_ACTORS = 10**6
MAX_TIES = 10**8


def simulate_network(
    n: int,
    *,
    means: ArrayLike,
    variances: ArrayLike,
    weights: ArrayLike | None = None,
    intercept: float = 0.0,
    directed: bool = False,
    seed: int | None = None,
) -> Network:
    """Draw a network whose log-odds of a tie are the intercept less the actors' distance.

    Parameters
    ----------
    n
        The number of actors. Time and memory grow about as the actors plus the ties.
    means
        The clusters' centres: a row for each cluster, a column for each dimension.
    variances
        The variance of each coordinate about its centre: one number, or one for each cluster.
    weights
        In proportion to the clusters' probabilities. By default they are equal.
    intercept, directed
        In a directed network the two ties of a pair are independent.
    seed
        A whole number from 0.

    The truth is in the network's `vertices`: `cluster`, from 1, and the positions `Z1` to `Zd`.
    """
    n = checks.whole("n", n, 2, MAX_ACTORS)
    centres = _numbers("means", means)
    if centres.ndim != 2 or not centres.size:
        raise InputError(
            "means must have a row for each cluster and a column for each dimension, "
            "as in [[1, 1], [-1, -1]]."
        )
    G, d = centres.shape
    spreads = np.sqrt(_for_each_cluster("variances", variances, G))
    shares = _for_each_cluster("weights", 1 if weights is None else weights, G)
    if not shares.any():
        raise InputError("weights are all 0. Give at least one cluster a positive weight.")
    intercept = checks.real("intercept", intercept)
    directed = checks.flag("directed", directed)

    rng = np.random.default_rng(checked_seed(seed))
    cluster = rng.choice(G, size=n, p=shares / shares.sum())
    Z = centres[cluster] + spreads[cluster, None] * rng.standard_normal((n, d))
    draw = _thinned_ties if n > MOST_ACTORS_OF_A_SMALL_NETWORK else _ties_by_row
    pairs = draw(Z, intercept, directed, rng)
    pairs = pairs if directed else np.r_[pairs, pairs[:, ::-1]]
    adjacency = coo_array((np.ones(len(pairs)), pairs.T), shape=(n, n))
    truth = {"cluster": cluster + 1} | {f"Z{axis + 1}": Z[:, axis] for axis in range(d)}
    return as_network(adjacency, directed=directed, vertices=pd.DataFrame(truth))


def _ties_by_row(
    Z: NDArray[np.float64], intercept: float, directed: bool, rng: np.random.Generator
) -> Pairs:
    n, receivers = len(Z), []
    for sender in range(n):
        first = 0 if directed else sender + 1
        distance = np.linalg.norm(Z[first:] - Z[sender], axis=1)
        tied = first + np.flatnonzero(rng.random(n - first) < expit(intercept - distance))
        receivers.append(tied[tied != sender])
    senders = np.repeat(np.arange(n), [len(row) for row in receivers])
    return np.column_stack([senders, np.concatenate(receivers)])


def _thinned_ties(
    Z: NDArray[np.float64], intercept: float, directed: bool, rng: np.random.Generator
) -> Pairs:
    """Draw as a fitted model does, which takes the dimension from the positions."""
    empty = Scope(as_network(coo_array((len(Z), len(Z))), directed=directed))
    model = build_model(parse("~ euclidean(d=1)"), empty, describe_ties=False)
    point = {"Z": Z, "beta": np.array([intercept])}
    if expected_ties(model, point) > MAX_TIES:
        raise InputError(
            f"The network would have over {MAX_TIES:,} ties. Lower n or the intercept."
        )
    return draw_values(model, point, rng)[0]


def _numbers(name: str, values: Any) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length. Make them equal.") from None
    if array.dtype.kind not in "iuf" or not np.all(np.abs(array) <= checks.LARGEST):
        raise InputError(f"{name} must hold only numbers from -1e8 to 1e8.")
    return array.astype(np.float64)


def _for_each_cluster(name: str, values: Any, G: int) -> NDArray[np.float64]:
    array = _numbers(name, values)
    if array.shape not in ((), (G,)) or np.any(array < 0):
        raise InputError(
            f"{name} must be one number, or one for each of the {G} rows of means, "
            "and none may be negative."
        )
    return np.broadcast_to(array, (G,))
