"""Actors who did not answer a survey, and whose own ties are therefore unobserved."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, quote, say, warn
from pylpcm.network.draft import Draft, without_loops
from pylpcm.network.options import TieOptions, listed, text_of
from pylpcm.network.tables.values import as_numbers

LISTED = "listed"
BYTES_OF_A_DYAD = 100


def nonrespondents(draft: Draft, options: TieOptions, two_mode: bool) -> pd.Index:
    """Return the names of those who did not answer."""
    names = draft.vertices.index
    if options.respondents is not None:
        return names[~_marked(draft, "respondents", options.respondents)]
    if options.nonrespondents is not None:
        return names[_marked(draft, "nonrespondents", options.nonrespondents)]
    if draft.is_survey and not two_mode and len(lacking := names[~_have_rows(draft)]):
        warn(
            f"The sheet has no row for {count(len(lacking), 'actor')} ({examples(lacking)}), read "
            f"as naming nobody. If they did not answer, pass "
            f"{network_options(f'respondents={LISTED!r}')}, and if they did, "
            f"{say:nonrespondents=''}."
        )
    return names[:0]


def _have_rows(draft: Draft) -> NDArray[np.bool_]:
    senders = draft.ties[:, 0] if draft.listed is None else draft.listed
    return np.isin(np.arange(len(draft.vertices)), senders)


def _marked(draft: Draft, option: str, given: Any) -> NDArray[np.bool_]:
    """Read a list of names, or the name of an attribute that is true for those actors."""
    values, table = [value for value in listed(given) if text_of(value)], draft.vertices
    if len(values) == 1 and isinstance(values[0], str) and values[0] in table:
        marks = as_numbers(table[values[0]])
        if marks is None or not np.isin(np.nan_to_num(marks), (0, 1)).all():
            raise InputError(
                f"For {say(option)}, the attribute {quote(values[0])} must be true or false, 1 or "
                f"0, or yes or no. It has {examples(table[values[0]].dropna().unique(), 5)}."
            )
        return np.asarray(marks == 1)
    names, wanted = table.index.map(text_of), set(map(text_of, values))
    if option == "respondents" and wanted == {LISTED}:
        return _have_rows(draft)
    if unknown := wanted.difference(names):
        raise InputError(
            f"{say(option)} must list actors or name one of their attributes, but "
            f"{examples(sorted(unknown))} is neither. Add any isolates with {say:vertices=}."
        )
    return np.asarray(names.isin(wanted))


def with_unobserved_rows(
    draft: Draft, absent: pd.Index, directed: bool, first_mode: int | None
) -> Draft:
    """Make unobserved each dyad on which nobody reported. Either end reports an undirected tie."""
    if not len(absent):
        return draft
    names = draft.vertices.index
    rows, columns = names.get_indexer(absent), np.arange(len(names))
    if first_mode:
        rows, columns = rows[rows < first_mode], columns[first_mode:]
    elif not directed:
        columns = rows
    if directed and len(answered := np.intersect1d(without_loops(draft.ties)[:, 0], rows)):
        raise InputError(
            f"{examples(names[answered])} sent ties, but would count as not having answered. "
            f"Check {say:respondents=} or {say:nonrespondents=}."
        )
    cure = f"Take a {say:subset} of the respondents instead."
    limits.check_memory(BYTES_OF_A_DYAD * len(rows) * len(columns), "The unobserved rows", cure)
    pairs = np.column_stack([np.repeat(rows, len(columns)), np.tile(columns, len(rows))])
    pairs = pairs if draft.loops else without_loops(pairs)
    return replace(draft, unobserved=np.concatenate([draft.unobserved, pairs]))
