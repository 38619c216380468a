"""From a draft to a Network: settle the modes and the direction, and give each pair one tie."""

from dataclasses import replace
from typing import Any

import numpy as np

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, network_options, quote, say, warn
from pylpcm.network import repeats
from pylpcm.network.draft import Draft, are_among, name_pair, pair_keys, without_loops
from pylpcm.network.modes import split_modes, with_marked_modes
from pylpcm.network.network import Network, Pairs, with_override
from pylpcm.network.nonresponse import nonrespondents, with_unobserved_rows
from pylpcm.network.options import TieOptions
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
    draft: Draft,
    directed: bool | None,
    bipartite: bool | int | None,
    vertices: Any,
    options: TieOptions | None = None,
) -> Network:
    options = options or TieOptions()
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
        draft = draft.keeping(unobserved=draft.unobserved[:, 0] != draft.unobserved[:, 1])
    absent = nonrespondents(draft, options, bool(bipartite))
    draft, first_mode_size = split_modes(draft, bipartite)
    two_mode = first_mode_size is not None
    if draft.loops and two_mode:
        raise InputError(f"A bipartite network has no self-ties. Leave out {say:loops=True}.")
    directed, reason = _choose_direction(draft, directed, two_mode, options, len(absent) > 0)
    taken = f"Taken as {'directed' if directed else 'undirected'} because {reason}"
    source = repeats.selected(draft, options.where, directed)
    source = with_unobserved_rows(source, absent, directed, first_mode_size)
    draft = repeats.merged(source, directed, options.repeats)
    draft = draft if directed else _fold(draft)
    rows = source.rows or repeats.rows_to_keep(source, draft, directed, options.repeats)
    draft = _mirror(draft) if directed and draft.mutual else draft

    keys = pair_keys(draft.ties, n)
    order = np.argsort(keys)
    unobserved = np.unique(pair_keys(draft.unobserved, n))
    unobserved = unobserved[~are_among(unobserved, keys)]
    return Network(
        vertices=draft.vertices,
        ties=draft.ties.take(order, axis=0),
        tie_attributes=draft.tie_attributes.iloc[order],
        unobserved=np.column_stack(np.divmod(unobserved, n)),
        directed=directed,
        bipartite=first_mode_size,
        direction_note=with_override(taken, directed, two_mode),
        loops=draft.loops,
        rows=rows,
    )


def _choose_direction(
    draft: Draft, asked: bool | None, two_mode: bool, options: TieOptions, has_absent: bool
) -> tuple[bool, str]:
    if two_mode:
        if asked:
            raise InputError(
                f"A bipartite network is undirected. Leave out {say:directed=True}, or pass "
                f"{network_options('bipartite=False')} to treat all actors as one mode."
            )
        return False, "the network is bipartite"
    if asked is not None:
        return asked, f"{say:directed={asked}} was given"
    found = draft.direction
    if found.is_weak and has_absent:
        return True, "its ties are respondents' reports"
    is_both_ways = found == repeats.BOTH_WAYS
    if is_both_ways and options.repeats in repeats.ADDING and not repeats.is_mirrored(draft):
        return True, "the two directions of a pair have different rows"
    return found.directed, found.reason


def _fold(draft: Draft) -> Draft:
    """Make the two directions of a pair one tie."""
    n = len(draft.vertices)
    folded, returned, differs = repeats.first_of_each(
        draft, np.column_stack([np.minimum(*draft.ties.T), np.maximum(*draft.ties.T)])
    )
    one_way = len(without_loops(folded.ties)) - int(returned.sum())
    if one_way and draft.direction.directed:
        warn(
            f"The data are directed, with {count(one_way, 'pair')} tied one way only. "
            "As an undirected network, a pair is tied if it is tied either way."
        )
    if (rows := differs.any(axis=1)).any():
        warn(
            f"The two directions have different attributes in {count(int(rows.sum()), 'pair')}"
            f", such as {name_pair(draft.vertices.index, draft.ties[rows])}. The first is "
            f"kept; pass {network_options('directed=True')} to keep both."
            + repeats.advice_on_layers(draft, differs)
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
