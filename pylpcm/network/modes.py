"""Which actors of a two-mode network are in which mode."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.network.draft import Draft
from pylpcm.network.messages import count, examples, quote


def marked_first_mode(vertices: pd.DataFrame) -> NDArray[np.bool_] | None:
    """The first mode as networkx (`bipartite` is 0) or igraph (`type` is False) marks it."""
    for heading in ("bipartite", "type"):
        if heading in vertices and vertices[heading].dtype.kind in "biu":
            marks = vertices[heading]
            if marks.notna().all() and set(marks) == {0, 1}:
                return (marks == 0).to_numpy(dtype=bool)
    return None


def with_marked_modes(draft: Draft) -> Draft:
    """In two modes, if the actors are marked so and every tie is undirected and spans them."""
    first_mode, (i, j) = marked_first_mode(draft.vertices), draft.ties.T
    if draft.direction.directed or first_mode is None or (first_mode[i] == first_mode[j]).any():
        return draft
    return replace(draft, first_mode=first_mode)


def split_modes(draft: Draft, bipartite: bool | int | None) -> tuple[Draft, int | None]:
    """The draft with its first mode first, and the size of that mode."""
    if bipartite is False or (bipartite is None and draft.first_mode is None):
        return draft, None
    first_mode = _first_mode(draft, bipartite)
    names, size = draft.vertices.index, int(first_mode.sum())
    if not 0 < size < len(names):
        raise InputError("A bipartite network needs at least one actor in each mode.")
    within = first_mode[draft.ties[:, 0]] == first_mode[draft.ties[:, 1]]
    if within.any():
        sender, receiver = names[draft.ties[within][0]]
        raise InputError(
            f"The network is not bipartite as given: {quote(sender)} and {quote(receiver)} are "
            "tied but in the same mode. Check bipartite= and the order of the actors."
        )
    order = np.argsort(~first_mode, kind="stable")
    place = np.argsort(order)
    between = first_mode[draft.unobserved[:, 0]] != first_mode[draft.unobserved[:, 1]]
    return replace(
        draft,
        vertices=draft.vertices.iloc[order],
        ties=place[draft.ties],
        unobserved=place[draft.unobserved[between]],
        first_mode=first_mode[order],
    ), size


def _first_mode(draft: Draft, bipartite: bool | int | None) -> NDArray[np.bool_]:
    n = len(draft.vertices)
    known = marked_first_mode(draft.vertices) if draft.first_mode is None else draft.first_mode
    if bipartite is None or bipartite is True:
        return _senders(draft) if known is None else known
    if bipartite >= n:
        raise InputError(
            f"bipartite={bipartite} counts the actors of the first mode, but there are only "
            f"{count(n, 'actor')} in all. Give a smaller number."
        )
    if known is not None and known.sum() == bipartite:
        return known
    # An edge list without a vertex table has its actors in no useful order.
    leading, senders = np.arange(n) < bipartite, np.isin(np.arange(n), draft.ties[:, 0])
    crosses = leading[draft.ties[:, 0]] != leading[draft.ties[:, 1]]
    return senders if not crosses.all() and senders.sum() == bipartite else leading


def _senders(draft: Draft) -> NDArray[np.bool_]:
    """The first mode of a list that goes from one mode to the other."""
    names = draft.vertices.index
    pairs = np.concatenate([draft.ties, draft.unobserved])
    sends, receives = (np.isin(np.arange(len(names)), column) for column in pairs.T)
    cure = (
        "list the first mode first in vertices= and pass its size as bipartite=, or give "
        "the actors an attribute 'bipartite' that is 0 or 1."
    )
    if (sends & receives).any():
        raise InputError(
            f"With bipartite=True ties go from the first mode to the second, but both ends have "
            f"{examples(names[sends & receives])}. If those are different actors, give them "
            f"different names. Otherwise {cure}"
        )
    if (isolated := ~sends & ~receives).any():
        raise InputError(
            f"No tie shows the mode of {examples(names[isolated])}. To settle it, {cure}"
        )
    return sends
