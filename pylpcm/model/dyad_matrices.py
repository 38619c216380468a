"""A user's matrix of values for the dyads, checked and put in the order of the actors."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, say, warn
from pylpcm.model import checks
from pylpcm.model.covariates import Array
from pylpcm.network import Network, as_network
from pylpcm.network.draft import name_pair, positions
from pylpcm.network.graphs import is_graph_of

# A matrix of doubles for this many takes 3 GB.
MOST_ACTORS = 20_000
LARGEST = 1e12


def dyad_matrix(
    name: str,
    value: Any,
    network: Network,
    *,
    attribute: str | None = None,
    gaps: Literal["nowhere", "unobserved", "anywhere"] = "nowhere",
    largest: float = LARGEST,
) -> Array:
    """Check a user's values for the dyads, and return them as an n x n matrix in actors' order.

    It is symmetric for an undirected network, and 0 where there is no dyad.

    `value` is an array, a sparse matrix, a DataFrame, or a network with its edge `attribute`.
    `gaps` says where NaN may stand. It is kept only if it may stand anywhere. With an infinite
    `largest`, the caller checks the values' size.
    """
    check_size(name, network.n)
    matrix = _in_order(name, *_with_labels(name, value, attribute), network)
    matrix[~dyad_mask(network)] = 0
    if not network.directed:
        matrix = _symmetric(name, matrix)
    if gaps == "unobserved":
        i, j = network.unobserved.T
        matrix[i, j] = np.nan_to_num(matrix[i, j])
        if not network.directed:
            matrix[j, i] = matrix[i, j]
    if gaps != "anywhere":
        _refuse(name, np.isnan(matrix), network, "missing", "Fill in every dyad's value.")
    _refuse(name, abs(matrix) > largest, network, "infinite or beyond 1e12", "Rescale it.")
    return matrix


def dyad_mask(network: Network) -> NDArray[np.bool_]:
    """Mark the cells of an n x n matrix that stand for a dyad."""
    if network.bipartite:
        modes = np.arange(network.n) < network.bipartite
        return modes[:, None] != modes
    return ~np.eye(network.n, dtype=bool) | network.loops


def check_size(name: str, side: int) -> None:
    if side > MOST_ACTORS:
        raise InputError(
            f"{name} needs a matrix of {side:,} x {side:,}, and the limit is {MOST_ACTORS:,} "
            "a side. Use a term of the actors' attributes with fewer distinct values."
        )


def is_network(value: Any) -> bool:
    graph = any(is_graph_of(library, value) for library in ("networkx", "igraph"))
    return graph or isinstance(value, Network)


def _with_labels(name: str, value: Any, attribute: str | None) -> tuple[Array, Any, Any]:
    if is_network(value):
        other = as_network(value)
        check_size(name, other.n)
        return other.to_numpy(attribute), other.names, other.names
    labels = (value.index, value.columns) if isinstance(value, pd.DataFrame) else (None, None)
    try:
        if sparse.issparse(value):
            cells: Any = value
            check_size(name, max(cells.shape))
            value = cells.toarray()
        elif isinstance(value, pd.DataFrame):
            value = value.to_numpy(float, na_value=np.nan)
        matrix: Array = np.ma.filled(np.ma.array(value, dtype=float, copy=True), np.nan)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        matrix = np.empty(0)
    if matrix.ndim != 2:
        wanted = "a matrix of numbers or a network"  # `name` may be the user's, and no setting
        raise InputError(f"{name} must be {wanted}, not {checks.describe(value)}.")
    return np.asarray(matrix), labels[0], labels[1]


def _in_order(name: str, matrix: Array, rows: Any, columns: Any, network: Network) -> Array:
    n, first, names = network.n, network.bipartite, network.names
    sides = {(n, n): (names, names)}
    if first:
        sides[first, n - first] = names[:first], names[first:]
    if matrix.shape not in sides:
        wanted = " or ".join(f"{height} x {width}" for height, width in sides)
        raise InputError(
            f"{name} is {matrix.shape[0]} x {matrix.shape[1]}, but this network needs {wanted}: "
            "a row for each sender and a column for each receiver."
        )
    senders, receivers = sides[matrix.shape]
    row_order = actor_order(name, rows, senders)
    column_order = actor_order(name, columns, receivers)
    if matrix.shape == (n, n) and columns is not None and _is_default(columns, names):
        column_order = row_order  # unlabelled columns follow the rows
    elif matrix.shape == (n, n) and rows is not None and _is_default(rows, names):
        row_order = column_order
    whole = np.zeros((n, n))
    whole[: len(senders), n - len(receivers) :] = matrix[np.ix_(row_order, column_order)]
    return whole


def actor_order(name: str, labels: pd.Index | None, names: pd.Index) -> Any:
    """Return each actor's position among the labels. Without labels the order is kept."""
    if labels is None or _is_default(labels, names):
        return np.arange(len(names))
    found = positions(names, labels) if labels.is_unique else np.full(len(names), -1)
    if (found < 0).any():
        cure = "pass a plain array in the order of the network's `names`"
        raise InputError(
            f"The labels of {name} are not the actors' names, each once: they start with "
            f"{examples(labels)}, and the network has {examples(names[found < 0])}. Make them "
            f"agree, or {say.either(cure, r='drop them with unname()')}."
        )
    return found


def _is_default(labels: pd.Index, names: pd.Index) -> bool:
    """Test whether the labels are only pandas' or R's row numbers, and not the actors' names."""
    return is_only_counted(labels) and bool((positions(names, labels) < 0).any())


def is_only_counted(labels: pd.Index) -> bool:
    """Test whether the labels could be row numbers."""
    from_1 = pd.RangeIndex(1, len(labels) + 1).map(str)
    return labels.equals(pd.RangeIndex(len(labels))) or labels.map(str).equals(from_1)


def _symmetric(name: str, matrix: Array) -> Array:
    upper, lower = np.triu(matrix, 1), np.tril(matrix, -1).T
    if not np.nan_to_num(upper).any() and np.nan_to_num(lower).any():
        upper = lower
    elif np.nan_to_num(lower).any() and not np.allclose(upper, lower, 1e-9, 0, equal_nan=True):
        warn(
            f"{name} is not symmetric, but the network is undirected. As in latentnet, only "
            "the values above the diagonal are used."
        )
    return upper + upper.T + np.diag(matrix.diagonal())


def _refuse(name: str, bad: Any, network: Network, what: str, cure: str) -> None:
    pairs = np.argwhere(bad if network.directed else np.triu(bad))
    if len(pairs):
        raise InputError(
            f"{name} is {what} for {count(len(pairs), 'dyad')}, such as "
            f"{name_pair(network.names, pairs)}. {cure}"
        )
