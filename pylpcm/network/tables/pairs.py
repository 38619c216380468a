"""From listed pairs of numbered actors to a draft: their values, and their direction."""

from typing import Any

import numpy as np
import pandas as pd

from pylpcm.network.draft import Direction, Draft, are_among, pair_keys, without_loops
from pylpcm.network.matrices import is_triangular
from pylpcm.network.network import Pairs
from pylpcm.network.options import TableOptions
from pylpcm.network.repeats import BOTH_WAYS
from pylpcm.network.tables.headings import plain
from pylpcm.network.tables.values import tie_values

KINDS = {"directed", "undirected", "mutual"}


def from_pairs(
    vertices: pd.DataFrame,
    ends: Any,
    attributes: pd.DataFrame,
    declared: Direction | None,
    options: TableOptions | None = None,
) -> Draft:
    """Read listed pairs. As in a matrix, a `weight` of 0 is no tie and NaN is unobserved.

    With `options` the pairs are a table's, and another column may hold those values.
    """
    pairs, n = np.asarray(ends, np.int64).reshape(-1, 2), len(vertices)
    if declared and declared.directed and options and (kinds := _kinds(attributes)) is not None:
        pairs, attributes = with_both_ways(pairs, attributes, (kinds != "directed").to_numpy())
    attributes, values = tie_values(attributes, pairs, n, options)
    missing, tied = np.isnan(values), abs(values) > 0
    return Draft(
        vertices=vertices,
        ties=(ties := pairs.compress(tied, axis=0)),
        tie_attributes=attributes[tied],
        direction=declared or _direction(without_loops(ties), pairs[~tied], n),
        unobserved=pairs[missing],
        unobserved_attributes=attributes[missing].reset_index(drop=True),
        mutual=declared is not None and not declared.directed,
    )


def with_both_ways(pairs: Pairs, attributes: pd.DataFrame, undirected: Any) -> tuple[Pairs, Any]:
    """Add the other direction of each `undirected` pair in a network that also has arcs."""
    rows = np.flatnonzero(undirected & (pairs[:, 0] != pairs[:, 1]))
    return np.r_[pairs, pairs[rows, ::-1]], attributes.iloc[np.r_[: len(pairs), rows]]


def declared_direction(attributes: pd.DataFrame) -> Direction | None:
    """Read the direction from the `Type` column that Gephi writes, if there is one."""
    if (kinds := _kinds(attributes)) is None:
        return None
    return Direction(bool((kinds == "directed").any()), f"the column {kinds.name!r} says so")


def _kinds(attributes: pd.DataFrame) -> pd.Series | None:
    for heading, column in attributes.items():
        kinds = column.astype(str).str.lower() if plain(heading) == "type" else ()
        if len(kinds) and set(kinds) <= KINDS:
            return pd.Series(kinds)
    return None


def _direction(ties: Pairs, others: Pairs, n: int) -> Direction:
    """`others` are the pairs that are listed as untied or unobserved."""
    backwards = np.sort(pair_keys(ties[:, ::-1], n))
    returned = are_among(backwards, pair_keys(ties, n))
    if returned.any() and not returned.all():
        return Direction(True, "some pairs are listed both ways and others are not")
    if returned.any():
        return BOTH_WAYS
    if are_among(pair_keys(others, n), backwards).any() and not is_triangular(ties):
        return Direction(True, "a pair is tied one way, and listed the other way without a tie")
    return Direction(False, "no pair is listed both ways", is_weak=True)
