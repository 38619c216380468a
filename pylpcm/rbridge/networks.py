"""A Network as the parts from which `networks.R` builds R's network class, and back."""

from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network import Network
from pylpcm.network.build import build
from pylpcm.network.draft import without_loops
from pylpcm.network.r_networks import from_r_parts


def network_parts(network: Network) -> dict[str, Any]:
    """Return the parts of R's network. An unobserved dyad is an edge that is marked as missing."""
    pairs = np.concatenate([network.ties, network.unobserved]) + 1
    edges = _columns(network.edges.iloc[:, 2:], "edge", ("na",))
    return {
        "names": network.names,
        "directed": network.directed,
        "bipartite": network.bipartite,
        "loops": network.loops,
        "tails": pairs[:, 0],
        "heads": pairs[:, 1],
        "unobserved": np.arange(len(pairs)) >= len(network.ties),
        "vertices": _columns(network.vertices, "vertex", ("na", "vertex.names")),
        "edges": {name: _padded(column, len(pairs)) for name, column in edges.items()},
    }


def network_from_parts(parts: dict[str, Any]) -> Network:
    return build(from_r_parts(parts), None, None, None)


def bare(network: Network, edge_attributes: list[str]) -> Network:
    """Strip the network of its names, its self-ties and all but the named edge attributes."""
    distinct = network.ties[:, 0] != network.ties[:, 1]
    attributes = network.edges.iloc[:, 2:]
    return Network(
        vertices=pd.DataFrame(index=pd.RangeIndex(1, network.n + 1)),
        ties=network.ties[distinct],
        tie_attributes=attributes.loc[distinct, attributes.columns.isin(edge_attributes)],
        unobserved=without_loops(network.unobserved),
        directed=network.directed,
        bipartite=network.bipartite,
        direction_note=network.direction_note,
    )


def _columns(frame: pd.DataFrame, kind: str, reserved: tuple[str, ...]) -> dict[str, pd.Series]:
    columns: dict[str, pd.Series] = {}
    for name, column in frame.items():
        if str(name) in ("", *reserved, *columns):
            raise InputError(
                f"R's network class cannot hold the {kind} attribute {name!r}. Rename it."
            )
        if column.dtype.kind in "mMc":
            raise InputError(
                f"R's network class cannot hold the {kind} attribute {name!r}, of type "
                f"{column.dtype}. Convert it to text or numbers."
            )
        columns[str(name)] = column
    return columns


def _padded(column: pd.Series, length: int) -> pd.Series:
    if length > len(column) and column.dtype.kind in "biu":
        column = column.astype(object)
    return column.reindex(range(length))
