"""A table of cells as an adjacency or incidence matrix."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, quote, say, warn
from pylpcm.network.cells import TOTALS, parse_numbers
from pylpcm.network.draft import Draft
from pylpcm.network.matrices import from_matrix
from pylpcm.network.readers.delimited.layout import Rows, find_labels
from pylpcm.network.readers.delimited.table import Table
from pylpcm.network.readers.options import ReadOptions


def matrix_draft(table: Table, options: ReadOptions) -> Draft:
    options.refuse_unused("a matrix", "missing")
    labels = find_labels(table, options)
    width = table.width - labels.rows
    columns = None
    if labels.columns:
        columns = table.rows[0][len(table.rows[0]) > width :]
        if len(columns) != width:
            raise InputError(
                f"Line {table.lines[0]} has {count(len(columns), 'label')} for "
                f"{count(width, 'column')}. Give every column one label; if the line is a title, "
                f"pass {say:skip={table.lines[0]}}."
            )
        table = table.from_row(1)
    rows = [row[0] for row in table.rows] if labels.rows else None
    for last in dict.fromkeys(names[-1] for names in (rows, columns) if names):
        if last.lower() in TOTALS:
            warn(f"Read {quote(last)} as an actor. If it holds the totals, delete it.")
    body = _rectangle([row[labels.rows :] for row in table.rows], table.lines, width)
    values, blank = _values(body, table, options)
    if blank.any():
        side = _side_of_diagonal(blank.shape, rows, columns, options)
        values[blank] = _blank_value(values, blank, side, options)
    return from_matrix(values, options.bipartite, rows, columns)


def _rectangle(body: Rows, lines: Sequence[int], width: int) -> Rows:
    """Pad the rows of a lower triangle to full width, and refuse any other uneven rows."""
    lengths = [len(row) for row in body]
    if lengths in (list(range(width)), list(range(1, width + 1))):
        return [row + [""] * (width - len(row)) for row in body]
    for length, line in zip(lengths, lines, strict=True):
        if length != width:
            raise InputError(
                f"Line {line} has {count(length, 'value')}, but the matrix has "
                f"{count(width, 'column')}. Give every row the same length; if the line is a "
                f"title, pass {say:skip=}."
            )
    return body


def _values(
    body: Rows, table: Table, options: ReadOptions
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Return the matrix of numbers, and a mask of its blank cells."""
    if not body or not body[0]:
        raise InputError(
            f"The matrix has labels but no values. Check {say:header=} and {say:sep=}."
        )
    body = [["" if cell == "-" else cell for cell in row] if "-" in row else row for row in body]
    numbers = parse_numbers(chain.from_iterable(body), options.decimal, table.sep)
    numbers |= dict.fromkeys(options.value_codes, np.nan)
    for row, line in zip(body, table.lines, strict=True):
        if not numbers.keys() >= set(row):
            cell = next(cell for cell in row if cell not in numbers)
            raise InputError(
                f"Line {line} has {quote(cell)} where the matrix needs a number. "
                "Use 0 for no tie and NA for an unobserved dyad."
            )
    values = np.array([[numbers[cell] for cell in row] for row in body])
    return values, np.array([[not cell for cell in row] for row in body])


def _side_of_diagonal(
    shape: tuple[int, ...], rows: list[str] | None, columns: list[str] | None, options: ReadOptions
) -> NDArray[np.int_]:
    """Mark each cell 1 above the diagonal, 0 on it and -1 below. A two-mode matrix is all 1."""
    height, width = shape
    if height != width or options.bipartite is True or options.bipartite == height:
        return np.ones(shape, dtype=int)
    place = {name: k for k, name in enumerate(rows or [])}
    order = [place.get(name, k) for k, name in enumerate(columns or [""] * width)]
    return np.sign(np.array(order) - np.arange(height)[:, None])


def _blank_value(
    values: NDArray[np.float64],
    blank: NDArray[np.bool_],
    side: NDArray[np.int_],
    options: ReadOptions,
) -> float:
    """Return the value of a blank cell: 0 or NaN.

    The user is asked to choose, unless the blanks are only the diagonal or a whole triangle.
    """
    structural = side == 0
    if (side < 0).any():
        for triangle in (side < 0, side > 0):
            if blank[triangle].all():
                structural |= triangle
                break
    others = int((blank & ~structural).sum())
    if others and options.blank is None:
        cure = f"Pass {say:blank='zero'} if they mean no tie, or {say:blank='unobserved'}."
        if not (values[side != 0] == 0).any():
            raise InputError(f"The matrix has {count(others, 'blank cell')} and no zeros. {cure}")
        warn(f"Read {count(others, 'blank cell')} of the matrix as unobserved. {cure}")
    return 0.0 if options.blank == "zero" else np.nan
