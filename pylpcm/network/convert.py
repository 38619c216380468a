"""Networks from objects in memory."""

import os
from typing import Any

import pandas as pd
from scipy import sparse

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.build import build, check_options, with_loops
from pylpcm.network.draft import Draft
from pylpcm.network.frames import from_frame
from pylpcm.network.graphs import from_igraph, from_network, from_networkx, is_graph_of
from pylpcm.network.matrices import from_matrix
from pylpcm.network.network import Network


def as_network(
    obj: Any,
    directed: bool | None = None,
    bipartite: bool | int | None = None,
    vertices: Any = None,
    *,
    loops: bool | None = None,
) -> Network:
    """Make a Network from a matrix, an edge list or a graph.

    Parameters
    ----------
    obj
        A Network; a matrix (numpy, nested lists, scipy.sparse or a DataFrame); a DataFrame
        with one row for each tie; or a networkx or igraph graph. NaN is an unobserved dyad.
        Matrix values other than 0 and 1 become the edge attribute `weight`.
    directed
        By default, what `obj` declares. Otherwise a matrix is undirected if it is symmetric or
        triangular, and an edge list is directed only if some pairs appear both ways and others
        do not. The network's `direction_note` says what was chosen.
    bipartite
        True if a matrix's rows and columns, or an edge list's two ends, are two kinds of actor;
        or the number of actors of the first kind, which come first. By default, what `obj`
        declares.
    vertices
        A DataFrame of the actors' attributes, with their names in a `name` column or the index,
        or a list of names. It sets the actors' order and adds isolates.
    loops
        True if an actor can be tied to itself, so that a model describes those n dyads too.
        By default only a Network or an R network can declare that.
    """
    directed, bipartite = check_options(directed, bipartite)
    unchanged = vertices is None and loops is None
    if isinstance(obj, Network) and unchanged and _already(obj, directed, bipartite):
        return obj
    return build(with_loops(_draft(obj, bipartite), loops), directed, bipartite, vertices)


def _already(network: Network, directed: bool | None, bipartite: bool | int | None) -> bool:
    if isinstance(bipartite, bool):
        same_modes = bipartite == (network.bipartite is not None)
    else:
        same_modes = bipartite in (None, network.bipartite)
    return same_modes and directed in (None, network.directed)


def _draft(obj: Any, bipartite: bool | int | None) -> Draft:
    if isinstance(obj, Network):
        return from_network(obj)
    if isinstance(obj, pd.DataFrame):
        return from_frame(obj, bipartite)
    if is_graph_of("networkx", obj):
        return from_networkx(obj)
    if is_graph_of("igraph", obj):
        return from_igraph(obj)
    if sparse.issparse(obj) or isinstance(obj, list | tuple) or hasattr(obj, "__array__"):
        return from_matrix(obj, bipartite)
    graph = say("networkx or igraph graph")
    cure = f"Give an adjacency matrix, a {say:DataFrame} of ties, or a {graph}."
    if isinstance(obj, str | os.PathLike):
        cure = f"To read a file, use {say:read_network}."
    raise InputError(f"Cannot make a network from an object of type {type(obj).__name__}. {cure}")
