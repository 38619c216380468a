"""Write a table of results as a paper would print it, with each interval beside its estimate."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from pylpcm.fit.reports import render
from pylpcm.fit.reports.render import Format, Section, chance, fixed
from pylpcm.messages import say
from pylpcm.model import checks

STYLES: dict[str, Callable[[Iterable[Section]], str]] = {
    "text": render.to_text,
    "markdown": render.to_markdown,
    "latex": render.to_latex,
}
PROBABILITIES = ("probability", "occupied")


def format_table(table: Any, style: str = "markdown", *, digits: int = 2) -> str:
    """Write a table for a paper, in "markdown", "text" or "latex" that needs no package.

    `table` is a fit or its summary, for the coefficients; a result of `compare_fits`; or a
    DataFrame such as `profile` or `tie_chances` returns. Numbers get so many decimal `digits`,
    or more if they would otherwise read as 0. Names are escaped, and so stay text.
    """
    write = STYLES[checks.one_of(*STYLES)("style", style)]
    digits = checks.whole("digits", digits, 0, 15)
    table = table.to_frame() if isinstance(table, pd.Series) else table
    if isinstance(table, pd.DataFrame):
        return write([Section(table=_cells(table, digits))])
    if not hasattr(table, "_for_a_paper"):
        wanted = f"a fit, its summary, a comparison of fits or a {say:DataFrame}"
        raise checks.refusal("table", wanted, table)
    return write([table._for_a_paper(digits)])


def significant(digits: int) -> Format:
    """Write so many decimals, or two significant digits of a value too small for those."""
    return lambda x: f"{x:.2g}" if 0 < abs(x) < 10**-digits else fixed(digits)(x)


def with_interval(values: Iterable[float], number: Format) -> str:
    mean, low, high = values
    return "-" if pd.isna(mean) else f"{number(mean)} ({number(low)}, {number(high)})"


def _cells(frame: pd.DataFrame, digits: int) -> list[list[str]]:
    index = frame.index
    columns = [
        [str(name or ""), *map(str, index.get_level_values(level))]
        for level, name in enumerate(index.names)
        if name is not None or not isinstance(index, pd.RangeIndex)
    ]
    labels, at = [x if isinstance(x, tuple) else (x,) for x in frame.columns], 0
    while at < len(labels):
        heading, ending = labels[at], [str(label[-1]) for label in labels[at + 1 : at + 3]]
        if ending == ["low", "high"]:
            rows = frame.iloc[:, at : at + 3].to_numpy(float)
            is_a_count, heading, at = heading[0] == "actors", heading[:-1] or heading, at + 3
            # A cluster's share can be next to 0, and then needs no more digits than the others'.
            is_share = len(labels[0]) > 1 and (abs(rows) >= 10**-digits).any()
            number = fixed(digits * (not is_a_count)) if is_share else significant(digits)
            cells = [with_interval(row, number) for row in rows]
        else:
            number = chance(max(digits, 1)) if heading[-1] in PROBABILITIES else significant(digits)
            cells, at = [_cell(value, number) for value in frame.iloc[:, at]], at + 1
        columns.append([" ".join(map(str, heading)).strip(), *cells])
    return [list(row) for row in zip(*columns, strict=True)]


def _cell(value: Any, number: Format) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "-"
    return number(float(value)) if pd.api.types.is_float(value) else str(value)
