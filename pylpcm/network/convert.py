"""Networks from objects in memory."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, say
from pylpcm.network.build import build, check_options, with_loops
from pylpcm.network.draft import Draft
from pylpcm.network.graphs import from_igraph, from_network, from_networkx, is_graph_of
from pylpcm.network.matrices import from_layers, from_matrix
from pylpcm.network.network import Network
from pylpcm.network.options import LAYOUTS, TableOptions, TieOptions
from pylpcm.network.repeats import from_rows
from pylpcm.network.tables.frames import from_frame
from pylpcm.network.vertex_tables import lists_reinterpreted


class Labelled(NamedTuple):
    """A sparse matrix or an array of layers, with the labels of three axes or None, as in R."""

    cells: Any
    labels: list[Any]


def as_network(
    obj: Any,
    directed: bool | None = None,
    bipartite: bool | int | None = None,
    vertices: Any = None,
    *,
    loops: bool | None = None,
    format: str | None = None,
    ends: Sequence[str | int] | None = None,
    missing: Any = None,
    name_sep: str | None = None,
    weight: str | int | bool | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    respondents: Any = None,
    nonrespondents: Any = None,
) -> Network:
    """Make a Network from a matrix, a table of ties or nominations, or a graph.

    Parameters
    ----------
    obj
        A Network; a matrix (numpy, nested lists, scipy.sparse or a DataFrame); an array
        of layers; a DataFrame with a row for each tie, dyad or respondent; or a networkx or igraph
        graph. NaN is an unobserved dyad.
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
    format
        What a DataFrame holds: "edgelist", "matrix", "nominations" (a respondent and then those
        whom they name) or "adjlist" (the same, unranked). By default it is worked out.
    ends
        The columns of a tie's two ends, or of the respondent and each nomination: headings,
        patterns such as "friend*", or numbers from 1.
    missing
        A code, or a list of them, for naming nobody or for an unobserved value. With "", only a
        blank is nobody.
    name_sep
        The characters that part several names in one cell; "" for none.
    weight
        The column in which 0 or False is no tie and a missing value is unobserved. It becomes the
        attribute `weight`. False says that no column of another name is meant so.
    where
        Keep only the ties with these values, as in {"wave": 2}. Every actor stays.
    repeats
        What to do with a pair's several rows: keep the "first", "sum" their weights or "count"
        them. By default the first is kept, with a warning.
    respondents, nonrespondents
        Those who answered, or those who did not, whose own ties are then unobserved: their names,
        or an attribute that is true for them. respondents="listed" means all who have a row.
    """
    directed, bipartite = check_options(directed, bipartite)
    if format is not None and str(format) not in LAYOUTS:
        raise InputError(
            f"{say:format} must be one of {examples(LAYOUTS, 9)}, not {quote(format)}."
        )
    table = TableOptions(
        bipartite=bipartite,
        layout=format,
        ends=ends,
        missing=missing,
        name_sep=name_sep,
        weight=weight,
        has_vertices=vertices is not None,
    )
    ties = TieOptions(
        where=where, repeats=repeats, respondents=respondents, nonrespondents=nonrespondents
    )
    unchanged = loops is None and not ties.are_given and table == TableOptions(bipartite=bipartite)
    if isinstance(obj, Network) and unchanged and _already(obj, directed, bipartite):
        return obj
    draft = _draft(obj, table)
    if lists_reinterpreted(draft, vertices):
        draft = _draft(obj, table.literal())
    if draft.rows and ties.are_given:
        ties, draft = replace(ties, repeats=repeats or draft.rows.repeats), from_rows(draft)
    return build(with_loops(draft, loops), directed, bipartite, vertices, ties)


def _already(network: Network, directed: bool | None, bipartite: bool | int | None) -> bool:
    if isinstance(bipartite, bool):
        same_modes = bipartite == (network.bipartite is not None)
    else:
        same_modes = bipartite in (None, network.bipartite)
    return same_modes and directed in (None, network.directed)


def _draft(obj: Any, options: TableOptions) -> Draft:
    if isinstance(obj, pd.DataFrame):
        return from_frame(obj, options)
    if isinstance(obj, Labelled):
        return _from_array(*obj, options)
    if sparse.issparse(obj) or isinstance(obj, list | tuple) or hasattr(obj, "__array__"):
        return _from_array(obj, [None] * 3, options)
    options.refuse_unused(f"a {type(obj).__name__}")
    if isinstance(obj, Network):
        return from_network(obj)
    if is_graph_of("networkx", obj):
        return from_networkx(obj)
    if is_graph_of("igraph", obj):
        return from_igraph(obj)
    graph = say("networkx or igraph graph")
    cure = f"Give an adjacency matrix, a {say:DataFrame} of ties, or a {graph}."
    if isinstance(obj, str | os.PathLike):
        cure = f"To read a file, use {say:read_network}."
    raise InputError(f"Cannot make a network from an object of type {type(obj).__name__}. {cure}")


def _from_array(array: Any, labels: list[Any], options: TableOptions) -> Draft:
    if options.layout not in (None, "matrix") and not sparse.issparse(array):
        is_flat = getattr(array, "ndim", 2) == 2 and all(map(pd.api.types.is_list_like, array))
        if not is_flat:
            raise InputError(f"{say:format={options.layout!r}} needs a table. Give a list of rows.")
        return from_frame(pd.DataFrame(list(map(list, array))), options)
    options.refuse_unused("a matrix", "missing")
    if isinstance(array, np.ndarray) and array.ndim == 3:
        return from_layers(array, options.bipartite, labels, options.value_codes)
    return from_matrix(array, options.bipartite, labels[0], labels[1], options.value_codes)
