"""Networks that are parts of another: among some of its actors, or of one layer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.errors import InputError
from pylpcm.messages import count, did_you_mean, examples, quote, say, warn
from pylpcm.network import repeats
from pylpcm.network.build import build
from pylpcm.network.draft import positions, without_loops
from pylpcm.network.graphs import from_network
from pylpcm.network.network import Network
from pylpcm.network.options import TieOptions, listed, text_of

Mask = NDArray[np.bool_]


def subset(network: Network, actors: Any) -> Network:
    if not isinstance(actors, Mapping):
        return _among(network, _chosen(network.names, actors))
    kept = np.ones(network.n, bool)
    for name, values in actors.items():
        kept &= repeats.has_values(_attribute(network, name), values)
    return _among(network, kept)


def largest_component(network: Network) -> Network:
    from scipy.sparse.csgraph import connected_components  # slow to import

    ties = sparse.coo_array((np.ones(len(network.ties)), network.ties.T), (network.n, network.n))
    labels = connected_components(ties, directed=False)[1]
    sizes = np.bincount(labels)
    if sizes.max() > 1 and (rivals := int(np.sum(sizes == sizes.max()))) > 1:
        warn(f"{rivals} components have {sizes.max():,} actors, and the first of them is kept.")
    return _among(network, labels == sizes.argmax())


def without_isolates(network: Network) -> Network:
    return _among(network, np.isin(np.arange(network.n), without_loops(network.ties)))


def without_missing(network: Network, attributes: Sequence[Any]) -> Network:
    names = [name for each in attributes for name in listed(each)] or list(network.vertices)
    kept = np.ones(network.n, bool)
    for name in names:
        known = _attribute(network, name).notna().to_numpy()
        # An attribute that one whole mode lacks describes only the other.
        modes = np.split(known, [network.bipartite]) if network.bipartite else [known]
        kept &= np.concatenate([part | (known.any() and not part.any()) for part in modes])
    return _among(network, kept)


def split(network: Network, by: Any, rule: str | None) -> dict[Any, Network]:
    draft = repeats.from_rows(from_network(network))
    if not isinstance(by, str | int) or not (by in draft.tie_attributes or by in draft.vertices):
        known = [*draft.tie_attributes, *draft.vertices]
        raise InputError(
            f"The network has no attribute {quote(by)} to split by."
            f"{did_you_mean(str(by), map(str, known))} It has {examples(known, 10)}."
        )
    if by not in draft.tie_attributes:
        values = _values(draft.vertices[by], "actor")
        return {value: subset(network, {by: [value]}) for value in values}
    options = TieOptions(repeats=rule or (network._rows.repeats if network._rows else None))
    return {
        value: build(draft, None, None, None, replace(options, where={by: [value]}))
        for value in _values(draft.tie_attributes[by], "tie")
    }


def _values(column: pd.Series, noun: str) -> list[Any]:
    """List the distinct values: a factor's and numbers in order, and text as it comes."""
    distinct = column[~column.map(text_of).duplicated()].dropna()
    if len(distinct) > repeats.MOST_LAYERS:
        raise InputError(
            f"{quote(column.name)} has {len(distinct):,} values, and a network is split into at "
            f"most {repeats.MOST_LAYERS:,}. Group them first, as times into days."
        )
    if not all(map(pd.api.types.is_hashable, distinct)):
        raise InputError(f"To split by {quote(column.name)}, it must hold text or numbers.")
    if lacking := int(column.isna().sum()):
        warn(f"{quote(column.name)} is missing for {count(lacking, noun)}, left out of every part.")
    is_text = pd.api.types.is_object_dtype(column) or isinstance(column.dtype, pd.StringDtype)
    return list((distinct if is_text else distinct.sort_values()).tolist())


def _attribute(network: Network, name: Any) -> pd.Series:
    table = network.vertices
    if not isinstance(name, str | int) or name not in table:
        raise InputError(
            f"The actors have no attribute {quote(name)}."
            f"{did_you_mean(str(name), map(str, table))} They have {examples(table, 10)}."
        )
    return table[name]


def _chosen(names: pd.Index, actors: Any) -> Mask:
    if getattr(actors, "ndim", 1) > 1:
        raise InputError(f"{say:subset} takes names or truth values, and not a whole table.")
    given = pd.Series(actors if isinstance(actors, pd.Series) else listed(actors), dtype=object)
    if pd.api.types.infer_dtype(given) != "boolean":
        return np.isin(np.arange(len(names)), _places(names, given))
    if len(given) != len(names) or given.hasnans:
        raise InputError(
            f"{say:subset} needs a truth value for each of the {len(names):,} actors, and has "
            f"{given.count():,}. Fill in any that are missing."
        )
    if not isinstance(actors, pd.Series) or actors.index.equals(pd.RangeIndex(len(names))):
        return given.to_numpy(bool)
    return np.isin(np.arange(len(names)), _places(names, given.index[given.to_numpy(bool)]))


def _places(names: pd.Index, wanted: Any) -> NDArray[np.intp]:
    if not all(map(pd.api.types.is_hashable, wanted)):
        raise InputError(f"The names in {say:subset} must be text or numbers.")
    distinct = pd.Index(list(wanted), tupleize_cols=False).unique()
    if ((places := positions(distinct, names)) < 0).any():
        raise InputError(
            f"The network has no actor {examples(distinct[places < 0])}. Its actors are "
            f"{examples(names)}."
        )
    return places


def _among(network: Network, kept: Mask) -> Network:
    first_mode = network.bipartite and int(kept[: network.bipartite].sum())
    if kept.sum() < 2 or first_mode in (0, kept.sum()):
        wanted = "an actor in each mode" if network.bipartite else "at least two actors"
        raise InputError(
            f"That leaves {count(int(kept.sum()), 'actor')}, but the network needs {wanted}. "
            "Keep more of them."
        )
    place, names, rows = kept.cumsum() - 1, network.names[kept], network._rows
    tied, unobserved = (kept[pairs].all(axis=1) for pairs in (network.ties, network.unobserved))
    # Numbers that were only positions now name the actors.
    vertices = network.vertices[kept].set_axis(pd.Index(names.array), axis=0)
    return Network(
        vertices=network.vertices if kept.all() else vertices,
        ties=place[network.ties[tied]],
        tie_attributes=network.edges.iloc[np.flatnonzero(tied), 2:],
        unobserved=place[network.unobserved[unobserved]],
        directed=network.directed,
        bipartite=first_mode,
        direction_note=network.direction_note,
        loops=network.loops,
        rows=rows and repeats.renamed(rows, names, names),
    )
