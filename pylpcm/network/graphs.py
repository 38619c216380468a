"""Drafts from graph objects, without importing networkx or igraph."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.network.draft import Direction, Draft, actor_names
from pylpcm.network.modes import with_marked_modes
from pylpcm.network.network import Network
from pylpcm.network.tables.pairs import from_pairs


def is_graph_of(library: str, obj: Any) -> bool:
    return isinstance(obj, getattr(sys.modules.get(library), "Graph", ()))


def from_networkx(graph: Any, source: str = "the networkx graph") -> Draft:
    names = actor_names(graph.nodes, "the graph")
    place = {node: k for k, node in enumerate(graph.nodes)}
    vertices = pd.DataFrame([data for _, data in graph.nodes(data=True)]).set_axis(names, axis=0)
    edges = list(graph.edges(data=True))
    pairs = [(place[sender], place[receiver]) for sender, receiver, _ in edges]
    records = [data for _, _, data in edges]
    if any("weight" in data for data in records):
        records = [{"weight": 1} | data for data in records]  # networkx's own default
    return from_graph(vertices, pairs, pd.DataFrame(records), graph.is_directed(), source)


def from_igraph(graph: Any) -> Draft:
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    named = "name" in columns
    names = actor_names(columns.pop("name", range(graph.vcount())), "the graph")
    attributes = {name: graph.es[name] for name in graph.es.attributes()}
    if "weight" in attributes:  # None marks an edge that was given no weight
        attributes["weight"] = [1 if weight is None else weight for weight in attributes["weight"]]
    draft = from_graph(
        pd.DataFrame(columns, index=names),
        graph.get_edgelist(),
        pd.DataFrame(attributes, index=range(graph.ecount())),
        graph.is_directed(),
        "the igraph graph",
    )
    return replace(draft, named=named)


def from_network(network: Network) -> Draft:
    first_mode = None if network.bipartite is None else np.arange(network.n) < network.bipartite
    return Draft(
        vertices=network.vertices,
        ties=network.ties,
        tie_attributes=network.edges.iloc[:, 2:],
        direction=Direction(network.directed, "the network was built that way"),
        unobserved=network.unobserved,
        loops=network.loops,
        named=not isinstance(network.names, pd.RangeIndex),
        mutual=not network.directed,
        first_mode=first_mode,
        rows=network._rows,
    )


def from_graph(
    vertices: pd.DataFrame,
    pairs: Any,
    attributes: pd.DataFrame,
    directed: bool,
    source: str,
) -> Draft:
    declared = Direction(directed, f"{source} says so")
    return with_marked_modes(from_pairs(vertices, pairs, attributes, declared))
