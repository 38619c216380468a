"""Tables with one row for each tie."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, row_name, say, warn
from pylpcm.network.draft import Direction, Draft, actor_names, appearance, pair_keys, without_loops
from pylpcm.network.network import Pairs

END_HEADINGS = [
    ("from", "to"),
    ("source", "target"),
    ("sender", "receiver"),
    ("tail", "head"),
    ("ego", "alter"),
    ("src", "dst"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("fromid", "toid"),
    ("sourceid", "targetid"),
    *((f"{stem}1", f"{stem}2") for stem in ("node", "actor", "vertex", "name", "id")),
]
# In a frame these are headings, but on a file's first line they are as likely to be actors.
SHORT_END_HEADINGS = [("i", "j"), ("u", "v"), ("v1", "v2")]
ALL_END_HEADINGS = END_HEADINGS + SHORT_END_HEADINGS

WRITTEN_AS_FLOAT = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?e\+\d\d", re.ASCII)


def plain(heading: Any) -> str:
    """Return the heading in lower case, without spaces or punctuation."""
    return re.sub(r"[\s_.-]", "", str(heading)).lower()


def end_columns(
    headings: Sequence[Any], known: Sequence[tuple[str, str]] = END_HEADINGS
) -> tuple[int, int] | None:
    """Return the positions of the columns of a tie's two ends, if the headings name them."""
    words = [plain(heading) for heading in headings]
    for sender, receiver in known:
        if sender in words and receiver in words:
            return words.index(sender), words.index(receiver)
    return None


def find_ends(headings: Sequence[Any]) -> tuple[int, int]:
    """Return the positions of columns such as `from` and `to`, or else of the first two."""
    ends = end_columns(headings, ALL_END_HEADINGS) or (0, 1)
    if "weight" in (plain(headings[end]) for end in ends):
        raise InputError(
            f"The edge list's columns are {examples(headings)}, but a tie needs two actors. "
            "Name the columns of its ends 'from' and 'to'."
        )
    return ends


def from_edge_list(table: pd.DataFrame) -> Draft:
    ends = find_ends(list(table.columns))
    names, pairs = _number_actors(table.iloc[:, ends[0]], table.iloc[:, ends[1]])
    attributes = table.iloc[:, [k for k in range(table.shape[1]) if k not in ends]]
    if list(attributes.columns) == [2] and pd.api.types.is_numeric_dtype(attributes[2]):
        attributes = attributes.set_axis(["weight"], axis=1)
    return from_pairs(pd.DataFrame(index=names), pairs, attributes, _declared(attributes))


def from_pairs(
    vertices: pd.DataFrame, ends: Any, attributes: pd.DataFrame, declared: Direction | None
) -> Draft:
    """Read listed pairs. As in a matrix, a `weight` of 0 is no tie and NaN is unobserved."""
    pairs = np.asarray(ends, np.int64).reshape(-1, 2)
    attributes = _with_checked_headings(attributes).reset_index(drop=True)
    weights = np.ones(len(pairs))
    if "weight" in attributes:
        attributes["weight"] = _numeric_weights(attributes["weight"])
        weights = attributes["weight"].to_numpy(dtype=float, na_value=np.nan)
    missing, zero = np.isnan(weights), weights == 0
    if zero.any():
        warn(
            f"Read {count(int(zero.sum()), 'pair')} with weight 0 as having no tie. "
            "If they are ties, give the attribute another name than 'weight'."
        )
    tied = ~missing & ~zero
    return Draft(
        vertices=vertices,
        ties=pairs[tied],
        tie_attributes=attributes[tied],
        direction=declared or _direction(without_loops(pairs[tied]), len(vertices)),
        unobserved=pairs[missing],
        mutual=declared is not None and not declared.directed,
    )


def _number_actors(senders: pd.Series, receivers: pd.Series) -> tuple[pd.Index, Pairs]:
    """Return the actors' names, and the ties as (m, 2) positions among them.

    Names that are numbers are sorted. Any others keep the order in which they first appear.
    """
    ends = np.column_stack([senders.to_numpy(dtype=object), receivers.to_numpy(dtype=object)])
    if len(incomplete := np.flatnonzero(pd.isna(ends).any(axis=1))):
        misread = " If pandas took a name such as NA for missing, use read_network."
        raise InputError(
            f"Row {row_name(senders.index, incomplete[0])} of the edge list lacks an actor. List "
            f"isolates with {say:vertices=}.{say.either(misread, r='', shell='')}"
        )
    try:
        codes, labels = pd.factorize(ends.ravel())
    except TypeError:
        raise InputError("The names in the edge list must be text or numbers.") from None
    names = actor_names(labels, "the edge list")
    if not names.map(str).is_unique:
        raise InputError(
            "The edge list names an actor both as a number and as text, like 7 and '7'. "
            "Give both of its columns the same type."
        )
    if (alike := names.map(appearance).duplicated(keep=False)).any():
        warn(
            f"Some names look the same but are stored differently, so they are different actors: "
            f"{', '.join(map(ascii, names[alike][:4]))}. If they are one, spell them the same."
        )
    elif (alike := names.map(_loosely).duplicated(keep=False)).any():
        warn(
            f"Some names are written almost the same, and are different actors: "
            f"{examples(sorted(names[alike], key=_loosely), 4)}. Spell each one way."
        )
    if names.dtype.kind in "iuf":
        order = names.argsort()
    elif all(isinstance(name, str) and name.isdecimal() for name in labels):
        digits = [name.lstrip("0") for name in labels]
        order = np.array(sorted(range(len(labels)), key=lambda k: (len(digits[k]), digits[k])))
    else:
        order = np.arange(len(names))
    return names.take(order.astype(np.intp)), np.argsort(order)[codes].reshape(-1, 2)


def _loosely(name: Any) -> str:
    """Normalise a name, so that likely misspellings compare equal.

    Short codes, such as a and A, keep their case, since they are often meant to differ.
    """
    if WRITTEN_AS_FLOAT.fullmatch(text := str(name)):
        return str(int(float(text)))
    return text.casefold().rstrip(".") if len(text) > 2 else text


def _with_checked_headings(attributes: pd.DataFrame) -> pd.DataFrame:
    headings = list(attributes.columns)
    if "weight" not in headings:
        headings = ["weight" if plain(heading) == "weight" else heading for heading in headings]
    taken = pd.Index(["from", "to", *headings], tupleize_cols=False)
    if not taken.is_unique:
        raise InputError(
            f"The ties have more than one column called {examples(taken[taken.duplicated()])} "
            "('from' and 'to' are their ends). Rename the attribute."
        )
    return attributes.set_axis(taken[2:], axis=1)


def _numeric_weights(weights: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(weights, errors="coerce")
    if numbers.dtype.kind not in "biuf":
        raise InputError(f"A tie's weight must be a real number, not {numbers.dtype}.")
    bad = weights.notna() & ~np.isfinite(numbers.to_numpy(dtype=float, na_value=np.nan))
    if bad.any():
        raise InputError(
            f"A tie's weight cannot be text or infinite, but there is {examples(weights[bad])}. "
            f"Use {say:NaN} for an unobserved dyad, or give the attribute another name than "
            "'weight'."
        )
    return numbers


def _declared(attributes: pd.DataFrame) -> Direction | None:
    """Read the direction from the `Type` column that Gephi writes, if there is one."""
    for heading, column in attributes.items():
        if plain(heading) == "type":
            kinds = set(column.astype(str).str.lower())
            if kinds in ({"directed"}, {"undirected"}):
                return Direction(kinds == {"directed"}, f"the column {heading!r} says so")
    return None


def _direction(ties: Pairs, n: int) -> Direction:
    returned = np.isin(pair_keys(ties[:, ::-1], n), pair_keys(ties, n))
    if not returned.any():
        return Direction(False, "no pair is listed both ways")
    if returned.all():
        return Direction(False, "every pair is listed both ways")
    return Direction(True, "some pairs are listed both ways and others are not")
