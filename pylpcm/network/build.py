"""From a draft to a Network: settle the modes and the direction, and merge repeated ties."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, network_options, quote, say, warn
from pylpcm.network.draft import ROUNDING, Draft, name_pair, pair_keys, without_loops
from pylpcm.network.modes import split_modes, with_marked_modes
from pylpcm.network.network import Network, Pairs, with_override
from pylpcm.network.vertex_tables import apply_vertex_table


def check_options(directed: Any, bipartite: Any) -> tuple[bool | None, bool | int | None]:
    """Check the two options, and return them as plain Python values."""
    directed, bipartite = (
        value.item() if isinstance(value, np.generic) else value for value in (directed, bipartite)
    )
    if not isinstance(directed, bool | None):
        raise InputError(f"directed must be {say:True, False or None}, not {quote(directed)}.")
    if not isinstance(bipartite, bool | None) and not (
        isinstance(bipartite, int) and bipartite > 0
    ):
        raise InputError(
            f"bipartite must be {say:True}, {say:False}, {say:None} or the number of actors in the "
            f"first mode, not {quote(bipartite)}."
        )
    return directed, bipartite


def with_loops(draft: Draft, loops: Any) -> Draft:
    """Apply the user's `loops` to the draft. None keeps what the source declared."""
    if not isinstance(loops, bool | np.bool_ | None):
        raise InputError(f"loops must be {say:True, False or None}, not {quote(loops)}.")
    return draft if loops is None else replace(draft, loops=bool(loops))


def build(
    draft: Draft, directed: bool | None, bipartite: bool | int | None, vertices: Any
) -> Network:
    if vertices is not None:
        draft = apply_vertex_table(draft, vertices)
        if draft.first_mode is None and "bipartite" in draft.vertices and not directed:
            draft = with_marked_modes(draft)
    n = len(draft.vertices)
    limits.check_actors(n)
    if n < 2:
        raise InputError(
            f"A network needs at least two actors, but this one has {count(n, 'actor')}. "
            f"Check the data, or list isolates with {say:vertices=}."
        )
    if not draft.loops:
        draft = replace(draft, unobserved=without_loops(draft.unobserved))
    draft, first_mode_size = split_modes(draft, bipartite)
    two_mode = first_mode_size is not None
    if draft.loops and two_mode:
        raise InputError(f"A bipartite network has no self-ties. Leave out {say:loops=True}.")
    directed, reason = _choose_direction(draft, directed, two_mode)
    taken = f"Taken as {'directed' if directed else 'undirected'} because {reason}"
    if draft.mutual:
        draft = replace(draft, ties=np.sort(draft.ties, axis=1))
    draft = _merge_repeats(draft)
    if not directed:
        draft = _fold(draft)
    elif draft.mutual:
        draft = _mirror(draft)

    keys = pair_keys(draft.ties, n)
    order = np.argsort(keys)
    unobserved = np.setdiff1d(pair_keys(draft.unobserved, n), keys)
    return Network(
        vertices=draft.vertices,
        ties=draft.ties[order],
        tie_attributes=draft.tie_attributes.iloc[order],
        unobserved=np.column_stack(np.divmod(unobserved, n)),
        directed=directed,
        bipartite=first_mode_size,
        direction_note=with_override(taken, directed, two_mode),
        loops=draft.loops,
    )


def _choose_direction(draft: Draft, asked: bool | None, two_mode: bool) -> tuple[bool, str]:
    if two_mode:
        if asked:
            raise InputError(
                f"A bipartite network is undirected. Leave out {say:directed=True}, or pass "
                f"{network_options('bipartite=False')} to treat all actors as one mode."
            )
        return False, "the network is bipartite"
    if asked is None:
        return draft.direction.directed, draft.direction.reason
    return asked, f"{say:directed={asked}} was given"


def _merge_repeats(draft: Draft) -> Draft:
    merged, repeated, differs = _first_of_each(draft, draft.ties)
    if repeated.any():
        message = (
            f"Dropped {count(int(repeated.sum()), 'repeated tie')}, such as "
            f"{name_pair(draft.vertices.index, draft.ties[repeated])}: each tie counts once."
        )
        if differs.any():
            message += " Their attributes differ, and the first row's are kept."
        warn(f"{message} To use the repeats, add them up in an edge attribute first.")
    return merged


def _fold(draft: Draft) -> Draft:
    """Make the two directions of a pair one tie."""
    n = len(draft.vertices)
    folded, returned, differs = _first_of_each(draft, np.sort(draft.ties, axis=1))
    one_way = len(without_loops(folded.ties)) - int(returned.sum())
    if one_way and draft.direction.directed:
        warn(
            f"The data are directed, with {count(one_way, 'pair')} tied one way only. "
            "As an undirected network, a pair is tied if it is tied either way."
        )
    if differs.any():
        warn(
            f"The two directions have different attributes in {count(int(differs.sum()), 'pair')}"
            f", such as {name_pair(draft.vertices.index, draft.ties[differs])}. The first is "
            f"kept; pass {network_options('directed=True')} to keep both."
        )
    unobserved = draft.unobserved
    if draft.square:
        unobserved = _without_blank_triangle(unobserved, n)
    return replace(folded, unobserved=np.sort(unobserved, axis=1))


def _without_blank_triangle(unobserved: Pairs, n: int) -> Pairs:
    """Drop a triangle that is all NaN: it was left blank because the other holds the ties."""
    for triangle in (unobserved[:, 0] > unobserved[:, 1], unobserved[:, 0] < unobserved[:, 1]):
        if triangle.sum() == n * (n - 1) // 2:
            return unobserved[~triangle]
    return unobserved


def _mirror(draft: Draft) -> Draft:
    """Give each undirected pair both of its directions."""
    distinct = np.flatnonzero(draft.ties[:, 0] != draft.ties[:, 1])
    rows = np.concatenate([np.arange(len(draft.ties)), distinct])
    return replace(
        draft,
        ties=np.concatenate([draft.ties, draft.ties[distinct, ::-1]]),
        tie_attributes=draft.tie_attributes.iloc[rows],
        unobserved=np.concatenate([draft.unobserved, draft.unobserved[:, ::-1]]),
    )


def _first_of_each(draft: Draft, ties: Pairs) -> tuple[Draft, NDArray[np.bool_], NDArray[np.bool_]]:
    """Keep the first of each set of equal `ties`.

    Returns the new draft, a mask of the rows dropped, and a mask of those among them whose
    attributes differ from the kept row's.
    """
    keys = pair_keys(ties, len(draft.vertices))
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    original = first[group]
    dropped = original != np.arange(len(ties))
    differs = np.zeros(len(ties), dtype=bool)
    if dropped.any():
        for _, column in draft.tie_attributes.items():
            differs[dropped] |= ~_same(column.iloc[original[dropped]], column[dropped])
    kept = replace(draft, ties=ties[~dropped], tie_attributes=draft.tie_attributes[~dropped])
    return kept, dropped, differs


def _same(first: pd.Series, second: pd.Series) -> NDArray[np.bool_]:
    if first.dtype.kind in "biuf":
        a, b = (column.to_numpy(dtype=float, na_value=np.nan) for column in (first, second))
        return np.isclose(a, b, rtol=ROUNDING, atol=0, equal_nan=True)
    # Graphs' attributes can be any object, such as an array, for which == gives no single bool.
    return np.array([repr(a) == repr(b) for a, b in zip(first, second, strict=True)], dtype=bool)
