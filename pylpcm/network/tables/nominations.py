"""Whom each row of a table names: nobody, one actor, or several in a cell or in several columns."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import examples, network_options, quote, say, warn
from pylpcm.network.cells import NOBODY, is_value
from pylpcm.network.options import TableOptions, text_of

SEPARATORS = "\n;|,"
# These are also people's names.
LIKE_NOBODY = ("Na", "Nan", "Null")
SURVEY_CODE = re.compile(r"-\d{1,4}|9{1,8}[789]|7{2,8}|8{2,8}", re.ASCII)
WHOLE = re.compile(r"-?\d{1,18}", re.ASCII)


class Coded(NamedTuple):
    """The values `labels[codes]`. Every label is used."""

    codes: NDArray[np.intp]
    labels: NDArray[np.object_]


class Nominations(NamedTuple):
    """Each name in the receivers' columns, with its row, its column among those, and its rank.

    The names are coded, and so are the rows' `senders`. `reinterpreted` holds the cells that were
    guessed to be nobody or several names.
    """

    senders: Coded
    names: Coded
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    ranks: NDArray[np.intp]
    is_split: bool
    reinterpreted: frozenset[str]


def nominations(
    senders: pd.Series, cells: pd.DataFrame, weighed: NDArray[np.bool_], options: TableOptions
) -> Nominations:
    """List those whom the `senders` name in the `cells`. A `weighed` row gives its tie a weight."""
    width, names = cells.shape[1], _row_by_row(cells)
    size, sent_by = len(names), _distinct(senders)
    own = set(_texts(sent_by.labels))
    if pd.api.types.infer_dtype(names).startswith("mixed"):
        names = _exploded(names)
    codes, labels = _distinct(names)
    texts, separators = _texts(labels), options.name_sep
    separators = _separators(texts, own, options) if separators is None else separators
    several = {text: _pieces(text, separators) for text in _holding(texts, separators)}
    if several:
        names = _exploded(names.astype(object).map(lambda cell: several.get(text_of(cell), cell)))
        codes, labels = _distinct(names)
    answers = np.array([*_texts(labels), ""], object)
    rows, columns = np.divmod(names.index.to_numpy(), width)
    is_split, guessed = len(names) > size, set[str]()
    if options.guesses_codes:
        # One who names nobody has no other row, and gives no weight.
        is_tie = weighed[rows] | (np.bincount(sent_by.codes)[sent_by.codes[rows]] > 1)
        named = set(answers) - options.codes - {""}
        # Only the words for nobody, and 0, are asked about below.
        doubtful = np.isin(
            codes, [k for k, x in enumerate(answers) if x == "0" or x.lower() in NOBODY]
        )
        tied, with_weight = (
            named & set(answers[np.unique(codes[doubtful & chosen])])
            for chosen in (is_tie, weighed[rows])
        )
        is_sheet = width > 1 or is_split
        guessed = _nobody(named, own, is_sheet) - with_weight
        if not options.has_vertices:
            _warn_of_codes(named - guessed, own, may_be_0=is_sheet or "0" not in tied)
            _warn_of_words_among_numbers(named - guessed, own)
    kept = ~pd.Index(answers, dtype=object).isin(guessed | options.codes | {""})[codes]
    # A gap leaves the later names their ranks.
    ranks = np.arange(len(rows)) - np.searchsorted(rows, rows) + 1
    changed = frozenset(guessed.union(several if options.name_sep is None else ()))
    found, used = pd.factorize(codes[kept])
    return Nominations(
        sent_by,
        Coded(found, labels[used]),
        rows[kept],
        columns[kept],
        ranks[kept],
        is_split,
        changed,
    )


def _holding(texts: list[str], signs: str) -> list[str]:
    return [text for text in texts if any(sign in text for sign in signs)] if signs else []


def _texts(labels: NDArray[np.object_]) -> list[str]:
    is_text = pd.api.types.infer_dtype(labels) == "string"
    return labels.tolist() if is_text else list(map(text_of, labels))


def _row_by_row(cells: pd.DataFrame) -> pd.Series:
    if cells.shape[1] == 1 and isinstance(cells.dtypes.iloc[0], pd.CategoricalDtype):
        return cells.iloc[:, 0].reset_index(drop=True)
    return pd.Series(cells.to_numpy(dtype=object).ravel(), dtype=object)


def _distinct(names: pd.Series) -> Coded:
    if isinstance(names.dtype, pd.CategoricalDtype) and not names.hasnans:
        codes, used = pd.factorize(names.cat.codes.to_numpy())
        return Coded(codes, names.cat.categories.to_numpy(object)[used])
    try:
        return Coded(*pd.factorize(names.to_numpy(object)))
    except TypeError:
        raise InputError("The names in the edge list must be text or numbers.") from None


def _exploded(names: pd.Series) -> pd.Series:
    """Give each element of a list its own entry. A tuple is one name."""
    boxed = names.map(lambda cell: cell if isinstance(cell, list | np.ndarray) else [cell])
    return boxed.explode()


def _pieces(text: str, separators: str) -> list[str]:
    pieces = (piece.strip() for piece in re.split(f"[{re.escape(separators)}]", text))
    return [piece for piece in pieces if piece]


def _separators(texts: list[str], senders: set[str], options: TableOptions) -> str:
    """Find the characters that part names in a cell. No sender's name holds one."""
    unused = set("".join(texts)) - set("".join(senders))
    for candidates, needed in (SEPARATORS, 0.6), (" ", 0.9):
        signs = "".join(sign for sign in candidates if sign in unused)
        holders = _holding(texts, signs)
        if not (pieces := [piece for text in holders for piece in _pieces(text, signs)]):
            continue
        known = senders.union(texts)
        found = sum(piece in known for piece in pieces)
        if found >= needed * len(pieces) or all(map(str.isdecimal, [*pieces, *senders])):
            return signs
        if signs != " " and (found or len(set(pieces)) < len(pieces)) and not options.has_vertices:
            warn(
                f"Read {quote(holders[0])} as one name. If such a cell holds several, pass "
                f"{network_options(f'name_sep={signs!r}')}, and if not, {say:name_sep=''}."
            )
    return ""


def _nobody(named: set[str], senders: set[str], is_sheet: bool) -> set[str]:
    """Return the words that surely stand for nobody: among numbers, or in a nomination sheet."""
    marks = {text for text in named - senders if text.lower() in NOBODY}
    if marks and _are_numbers((named | senders) - marks):
        return marks
    return marks.difference(LIKE_NOBODY) if is_sheet else set()


def _warn_of_codes(named: set[str], senders: set[str], may_be_0: bool) -> None:
    everyone = named | senders
    marks = {text for text in everyone if text.lower() in NOBODY}.difference(LIKE_NOBODY)
    # NA is a name like any other beside countries' codes, or beside both 007 and 7.
    if marks and not _are_numbers(others := everyone - marks):
        digits = [name.lstrip("0") for name in others if name.isdecimal()]
        are_codes = all(len(name) == 2 and name.isupper() for name in others)
        marks = set() if are_codes or len(set(digits)) < len(digits) or marks & senders else marks
    codes = {text for text in named - senders if SURVEY_CODE.fullmatch(text)}
    if codes := codes | ({"0"} & named - senders if may_be_0 else set()):
        numbers = [int(text) for text in everyone - codes if WHOLE.fullmatch(text)]
        low, high = min([*numbers, 1]), max(numbers, default=0)
        marks |= {code for code in codes if numbers and not low <= int(code) <= 1.2 * high + 5}
    if marks:
        warn(
            f"Read {examples(sorted(marks))} as the name of an actor. If it stands for nobody, "
            f"pass {network_options(f'missing={min(marks)!r}')}, and if not, {say:missing=''}."
        )


def _warn_of_words_among_numbers(named: set[str], senders: set[str]) -> None:
    """Report what may be a second row of headings, a row of totals or a slip."""
    if not any(WHOLE.fullmatch(text) for text in senders):  # as most of them would have to be
        return
    words = [
        sorted(x for x in side if not (x.isdecimal() and x.isascii()) and not is_value(x))
        for side in (senders, named)
    ]
    words = [[text for text in side if text.lower() not in NOBODY] for side in words]
    numbers = senders.union(named).difference(*words)
    if (
        any(words)
        and _are_numbers(numbers)
        and 3 * len(words[0]) < len(senders)
        and 2 * len(words[1]) < len(named)
    ):
        warn(
            f"The actors are numbered, but for {examples(dict.fromkeys(words[0] + words[1]))}. "
            f"Delete any row that holds no answers, or pass {say:missing=''} to confirm."
        )


def _are_numbers(names: set[str]) -> bool:
    return all(map(WHOLE.fullmatch, names)) and len(set(map(int, names))) == len(names)
