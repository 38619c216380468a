"""Which actors of a two-mode network are in which mode."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, quote, say
from pylpcm.network.draft import Draft


def marked_first_mode(vertices: pd.DataFrame) -> NDArray[np.bool_] | None:
    """Find the first mode as networkx (`bipartite` is 0) or igraph (`type` is False) marks it."""
    for heading in ("bipartite", "type"):
        if heading in vertices and vertices[heading].dtype.kind in "biu":
            marks = vertices[heading]
            if marks.notna().all() and set(marks) == {0, 1}:
                return (marks == 0).to_numpy(dtype=bool)
    return None


def with_marked_modes(draft: Draft) -> Draft:
    """Make the draft bipartite if its actors are marked so and undirected ties span the modes."""
    first_mode, (i, j) = marked_first_mode(draft.vertices), draft.ties.T
    if draft.direction.directed or first_mode is None or (first_mode[i] == first_mode[j]).any():
        return draft
    return replace(draft, first_mode=first_mode)


def split_modes(draft: Draft, bipartite: bool | int | None) -> tuple[Draft, int | None]:
    """Put the first mode first. Returns the draft and that mode's size, or None for one mode."""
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
            f"tied but in the same mode. Check {say:bipartite=} and the order of the actors."
        )
    order = np.argsort(~first_mode, kind="stable")
    place = np.argsort(order)
    between = first_mode[draft.unobserved[:, 0]] != first_mode[draft.unobserved[:, 1]]
    return replace(
        draft.keeping(unobserved=between),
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
            f"{say:bipartite={bipartite}} counts the actors of the first mode, but there are only "
            f"{count(n, 'actor')} in all. Give a smaller number."
        )
    if known is not None and known.sum() == bipartite:
        return known
    # An edge list without a vertex table has its actors in no useful order.
    leading, senders = np.arange(n) < bipartite, np.isin(np.arange(n), draft.ties[:, 0])
    crosses = leading[draft.ties[:, 0]] != leading[draft.ties[:, 1]]
    return senders if not crosses.all() and senders.sum() == bipartite else leading


def _senders(draft: Draft) -> NDArray[np.bool_]:
    """Take the senders as the first mode, in a list whose ties all go from it to the second."""
    names = draft.vertices.index
    pairs = np.concatenate([draft.ties, draft.unobserved])
    sends, receives = (np.isin(np.arange(len(names)), column) for column in pairs.T)
    cure = say.either(
        f"list the first mode first in {say:vertices=} and pass its size as {say:bipartite=}, or "
        "give the actors an attribute 'bipartite' that is 0 or 1.",
        shell="list the actors in --vertices, with a column 'bipartite' that is 0 or 1.",
    )
    if (sends & receives).any():
        raise InputError(
            f"With {say:bipartite=True} ties go from the first mode to the second, but both ends "
            f"have {examples(names[sends & receives])}. If those are different actors, give them "
            f"different names. Otherwise {cure}"
        )
    if (isolated := ~sends & ~receives).any():
        raise InputError(
            f"No tie shows the mode of {examples(names[isolated])}. To settle it, {cure}"
        )
    return sends
