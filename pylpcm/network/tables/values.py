"""Which column of a table says whether, and how strongly, each listed pair is tied."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, say, warn
from pylpcm.network.draft import pair_keys, without_loops
from pylpcm.network.network import Pairs
from pylpcm.network.options import TableOptions, text_of
from pylpcm.network.tables.headings import LAYERS, VALUES, has_word, plain

Values = NDArray[np.float64]
ANSWERS = {"yes": 1, "y": 1, "true": 1, "no": 0, "n": 0, "false": 0}


def tie_values(
    attributes: pd.DataFrame, pairs: Pairs, n: int, options: TableOptions | None
) -> tuple[pd.DataFrame, Values]:
    """Return the attributes, and for each pair 0 if it has no tie or NaN if that is unknown.

    Without `options`, as for a graph, only a column `weight` says so.
    """
    attributes = _with_checked_headings(attributes).reset_index(drop=True)
    if "weight" not in attributes:
        may_guess = options is not None and options.weight is None
        values = _guessed(attributes, pairs, n, options) if options and may_guess else None
        return attributes, np.ones(len(pairs)) if values is None else values
    attributes["weight"] = _numeric_weights(_without_codes(attributes["weight"], options))
    values = attributes["weight"].to_numpy(dtype=float, na_value=np.nan)
    zeros = int(np.sum(values == 0))
    if zeros and not (options and (options.weight or _lists_every_dyad(pairs, n, options))):
        warn(
            f"Read {count(zeros, 'pair')} with weight 0 as having no tie. "
            "If they are ties, give the attribute another name than 'weight'."
        )
    return attributes, values


def _guessed(
    attributes: pd.DataFrame, pairs: Pairs, n: int, options: TableOptions
) -> Values | None:
    """Take the values from a lone column of numbers, if nothing else explains its 0 or NA."""
    columns = {h: column for h, column in attributes.items() if not has_word(h, LAYERS)}
    numbers = {h: as_numbers(_without_codes(column, options)) for h, column in columns.items()}
    values = {h: x for h, x in numbers.items() if x is not None and (abs(x) > 0).any()}
    # A lone 0 among other numbers may only start a count of the rows.
    with_zeros = [h for h, x in values.items() if np.sum(x == 0) > (np.nanmax(abs(x)) != 1)]
    if with_zeros and _lists_every_dyad(pairs, n, options):
        layers = attributes.drop(columns=list(columns)).astype(str)
        if len(columns) == 1 and not layers.assign(_=pair_keys(pairs, n)).duplicated().any():
            return values[with_zeros[0]]
        _ask(with_zeros, "Every dyad has a row, and each was read as a tie", "0 for no tie")
    elif len(columns) == len(values) == 1:
        ((heading, x),) = values.items()
        if np.isnan(x).any() and plain(heading) in VALUES:
            return np.where(np.isnan(x), np.nan, 1.0)
        if np.isnan(x).any():
            _ask([heading], "Every row was read as a tie", "a missing value for an unobserved dyad")
        elif with_zeros and np.isin(x, (0, 1)).all():
            _ask([heading], "Every row was read as a tie", "0 for no tie")
    return None


def _ask(headings: list[Any], reading: str, meaning: str) -> None:
    which = f"{'one of the columns' if headings[1:] else 'the column'} {examples(headings, 6)}"
    warn(
        f"{reading}. If {which} has {meaning}, pass "
        f"{network_options(f'weight={str(headings[0])!r}')}; if not, {say:weight=False}."
    )


def _lists_every_dyad(pairs: Pairs, n: int, options: TableOptions) -> bool:
    """Test whether every pair is listed, or every sender with each possible receiver."""
    pairs = without_loops(pairs)
    senders, receivers = (len(np.unique(column)) for column in pairs.T)
    ordered, unordered = (len(np.unique(pair_keys(x, n))) for x in (pairs, np.sort(pairs, axis=1)))
    is_roster = senders > 1 and ordered == senders * (receivers if options.bipartite else n - 1)
    return n > 2 and (is_roster or ordered == unordered == n * (n - 1) // 2)


def _without_codes(column: pd.Series, options: TableOptions | None) -> pd.Series:
    if options is None or not options.value_codes:
        return column
    return column.astype(object).mask(column.map(text_of).isin(options.value_codes))


def _answers(column: pd.Series) -> pd.Series:
    """Put 1 and 0 for yes and no."""
    if column.dtype.kind in "biuf":
        return column
    return column.astype(object).map(lambda x: ANSWERS.get(x.lower(), x) if type(x) is str else x)


def as_numbers(column: pd.Series) -> Values | None:
    """Return the column as numbers, if it holds only those, truth values, or yes and no."""
    if column.dtype.kind in "mMc":
        return None
    try:
        pd.to_numeric(_answers(column.iloc[:100]))  # most columns of text fail at once
        return np.asarray(pd.to_numeric(_answers(column)).to_numpy(dtype=float, na_value=np.nan))
    except (TypeError, ValueError, OverflowError):
        return None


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
    numbers = pd.to_numeric(_answers(weights), errors="coerce")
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
