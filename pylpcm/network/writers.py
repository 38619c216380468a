"""A network as tables and as GraphML, in forms that `read_network` reads back."""

import json
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network.graphml import graphml
from pylpcm.network.network import Network
from pylpcm.network.tables.headings import plain

# GraphML has no notion of these, and an unobserved dyad must not be drawn as a tie.
UNOBSERVED, LOOPS = "pylpcm.unobserved", "pylpcm.loops"


def actor_table(network: Network, results: pd.DataFrame | None = None) -> pd.DataFrame:
    """Tabulate the actors: their names, then any `results`, then their attributes."""
    own = pd.DataFrame({"name": _names(network)}, dtype=object)
    if network.bipartite is not None:
        own["bipartite"] = (np.arange(network.n) >= network.bipartite).astype(int)
    if results is not None:
        own = pd.concat([own, results.reset_index(drop=True)], axis=1)
    return _beside(own, network.vertices, "label", "id")


def tie_table(network: Network) -> pd.DataFrame:
    """Tabulate the ties. An unobserved dyad is a row whose weight is missing."""
    pairs, attributes = np.concatenate([network.ties, network.unobserved]), _attributes(network)
    if len(network.unobserved):
        attributes = attributes if "weight" in attributes else attributes.assign(weight=1)
        attributes = attributes.astype(object).reindex(range(len(pairs)))
    own = pd.DataFrame(_names(network)[pairs], columns=["from", "to"], dtype=object)
    return _beside(own.assign(type="Directed" if network.directed else "Undirected"), attributes)


def to_graphml(network: Network, results: pd.DataFrame | None = None) -> bytes:
    notes: dict[str, Any] = {LOOPS: True} if network.loops else {}
    if len(network.unobserved):
        notes[UNOBSERVED] = json.dumps(network.unobserved.tolist())
    actors = actor_table(network, results).rename(columns={"name": "label"})
    ties = _beside(pd.DataFrame(), _attributes(network), "from", "to", "id")
    return graphml(_names(network), network.ties, network.directed, notes, actors, ties)


def _names(network: Network) -> Any:
    names = network.names.map(str)
    if not names.is_unique:
        raise InputError("Two actors' names are the same as text, like 7 and '7'. Rename one.")
    return names.to_numpy(object)


def _attributes(network: Network) -> pd.DataFrame:
    return network.edges.iloc[:, 2:]


def _beside(own: pd.DataFrame, attributes: pd.DataFrame, *reserved: str) -> pd.DataFrame:
    """Append the attributes to our own columns, adding `_data` to a heading that is taken."""
    taken = {*map(plain, own.columns), *reserved}
    headings: list[str] = []
    for heading in map(str, attributes.columns):
        while plain(heading) in taken or heading in headings:
            heading += "_data"
        headings.append(heading)
    return pd.concat([own, attributes.reset_index(drop=True).set_axis(headings, axis=1)], axis=1)
