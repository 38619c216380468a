"""What the text in a cell stands for."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import quote, say

MISSING = {"", ".", "na", "nan", "n/a", "#n/a", "<na>", "null"}
# A failed lookup in a spreadsheet is an error, and no answer.
NOBODY = (MISSING | {"none", "nobody", "no one", "-", "?"}) - {"#n/a"}
TOTALS = ("total", "totals", "sum", "grand total")
TRUTH = {"true": 1.0, "false": 0.0}
NUMBER = re.compile(r"[+−-]?(?:(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.I | re.A)
GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+(?:\{other}\d*)?")
    for mark, other in (".,", ",.")
}
# Thousands set apart by a space of any width, or by an apostrophe.
GAPS = " \u00a0\u202f\u2009'’"
SPACED = re.compile(rf"[+−-]?[1-9][0-9]{{0,2}}(?:[{GAPS}][0-9]{{3}})+(?:[.,][0-9]+)?")
WITHOUT_GAPS = str.maketrans("−", "-", GAPS)
WITH_POINT = re.compile(r"-?[0-9]+\.0+")
# As a number, such a code would lose its leading zeros or its last digits.
CODE = re.compile(r"0\d+|-?\d{16,}")


def first_places(codes: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return where each of `pd.factorize`'s codes first appears."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or SPACED.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Test whether the cell could be in the body of a matrix."""
    return is_number(cell) or cell.lower() in MISSING or cell.lower() in TRUTH or cell == "-"


def all_values(cells: Iterable[str]) -> bool:
    return all(map(is_value, set(cells)))


def without_points(cells: list[str]) -> list[str]:
    """Write a column of 2.0, 3.0 as 2, 3. A gap makes pandas write whole numbers that way."""
    if all(WITH_POINT.fullmatch(cell) or cell.lower() in MISSING for cell in cells):
        return [cell.partition(".")[0] if WITH_POINT.fullmatch(cell) else cell for cell in cells]
    return cells


def parse_numbers(cells: Iterable[str], decimal: str | None, sep: str) -> dict[str, float]:
    """Map each distinct cell that holds a number to that number, and missing values to NaN."""
    distinct = dict.fromkeys(cells)
    written = [cell for cell in distinct if is_number(cell)]
    decimal = decimal or _decimal_mark(written, sep)
    grouping = "," if decimal == "." else "."
    numbers = {cell: np.nan for cell in distinct if cell.lower() in MISSING}
    numbers |= {cell: TRUTH[cell.lower()] for cell in distinct if cell.lower() in TRUTH}
    for cell in written:
        if grouping in cell and not GROUPED[grouping].fullmatch(cell):
            continue
        bare = cell.replace(grouping, "").replace(decimal, ".").translate(WITHOUT_GAPS)
        if bare.count(".") <= 1:
            numbers[cell] = float(bare)
    return numbers


def typed_column(
    cells: Sequence[str], decimal: str | None, sep: str, codes: Collection[str] = ()
) -> pd.Series:
    """Convert a column to numbers or truth values if every cell is one, or else keep its text.

    Those of the `codes` that are words are missing values. A number may be meant as it stands.
    """
    if words := {code for code in codes if not is_number(code)}:
        cells = ["" if cell in words else cell for cell in cells]
    column, distinct = pd.Series(cells, dtype=object), dict.fromkeys(cells)
    if distinct and all(cell.lower() in TRUTH for cell in distinct):
        return column.str.lower() == "true"
    if all_values(distinct) and not any(map(CODE.fullmatch, distinct)):
        numbers = parse_numbers(distinct, decimal, sep)
        if len(numbers) == len(distinct):
            whole = all(cell.removeprefix("-").isdecimal() for cell in distinct)
            return column.map(numbers).astype(np.int64 if whole else float)
    return pd.Series([cell or None for cell in cells])


def _decimal_mark(numbers: list[str], sep: str) -> str:
    """Infer the decimal mark from a number in which it cannot be grouping thousands."""
    doubtful = None
    for cell in numbers:
        marks = re.findall("[.,]", cell)
        if len(set(marks)) == 2:
            return marks[-1]
        if len(marks) == 1 and not GROUPED[marks[0]].fullmatch(cell):
            return marks[0]
        # Semicolons come from countries where a point may group thousands.
        if marks and (marks[0] == "," or sep == ";") and GROUPED[marks[0]].fullmatch(cell):
            doubtful = doubtful or cell
    if doubtful:
        raise InputError(
            f"Cannot tell whether {quote(doubtful)} has decimals or thousands. "
            f"Pass {say:decimal=','} or {say:decimal='.'}."
        )
    return "."
