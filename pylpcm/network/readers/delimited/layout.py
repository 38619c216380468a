"""Whether a table is a matrix or an edge list, and where a matrix has its labels."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.cells import MISSING, all_values, is_number, is_value
from pylpcm.network.readers.delimited.table import Table
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.headings import SHORT_END_HEADINGS, end_columns, surely_ends, worded_ends

Rows = Sequence[list[str]]
WIDEST_BARE_EDGE_LIST = 3
BINARY = {"0", "1", "0.0", "1.0", "true", "false", "-", *MISSING}


class Labels(NamedTuple):
    """Whether the first row labels the columns, and the first column the rows."""

    columns: bool
    rows: bool


def holds_matrix(table: Table, options: ReadOptions) -> bool:
    rows, width = table.rows, table.width
    if width == 2 and len(rows) > 3 and not options.bipartite:
        return False
    if len(rows) > 2 * width + 1 and surely_ends(rows[0]):
        return False  # as the rules below would find, but only after reading every row
    if not all_values(chain.from_iterable(row[1:] for row in rows[1:])):
        return _resembles_labelled_matrix(rows)  # so that the bad cell is reported
    if _labels_agree(rows) and not is_number(rows[0][0]):
        return True
    if width < 2 or surely_ends(rows[0]):
        return False
    if end_columns(rows[0]):  # as in id1, id2, id3, which may be a matrix's labels
        body = [row[rows[0][0] == "" or len(rows[0]) < width :] for row in rows[1:]]
        is_square = bool(body) and len(body) == len(body[0]) and _has_empty_diagonal(body)
        return is_square or _is_binary(body) or bool(options.bipartite and rows[0][0] == "")
    if width <= WIDEST_BARE_EDGE_LIST + 1 and end_columns(rows[0], SHORT_END_HEADINGS):
        corner = rows[0][0] == "" or len(rows[0]) < width
        is_two_mode = options.bipartite and corner and not all_values(row[0] for row in rows[1:])
        is_square = len(rows) - 1 == width - corner
        return bool(is_two_mode) or (is_square and _is_binary([row[corner:] for row in rows[1:]]))
    labels = find_labels(table, options)
    body = [row[labels.rows :] for row in rows[labels.columns :]]
    square = len(body) == width - labels.rows
    if labels.rows:
        if width == 2 or len({row[0] for row in rows[labels.columns :]}) < len(body):
            return labels.columns and width > 2 and _is_binary(body)
        if rows[0][0] == "" or _is_binary(body) or (square and _has_empty_diagonal(body)):
            return True
    elif body and (_is_binary(body) or (square and _has_empty_diagonal(body))):
        # A few ties between actors 0 and 1 look the same as a narrow matrix.
        return square or width > 2 or (bool(options.bipartite) and len(body) > 1)
    elif width == 2 or (width <= WIDEST_BARE_EDGE_LIST and not square):
        return False
    if width > WIDEST_BARE_EDGE_LIST and (square or options.bipartite):
        return True
    if worded_ends(rows[0]):
        return False
    raise InputError(
        "Cannot tell whether this is an edge list or a matrix (which must be square, unless "
        f"{say:bipartite=True}). Pass {say:format='edgelist'} or {say:format='matrix'}, or for a "
        f"respondent and then those whom they name, {say:format='nominations'}."
    )


def find_labels(table: Table, options: ReadOptions) -> Labels:
    """Find whether the table, read as a matrix, has labels for its columns and its rows."""
    rows, width = table.rows, table.width
    columns = _has_column_labels(table) if options.header is None else options.header
    body = rows[columns:]
    if not all_values(row[0] for row in body):
        return Labels(columns, True)
    if not columns:
        return Labels(False, False)
    has_corner = rows[0][0] == "" or len(rows[0]) == width - 1
    return Labels(True, has_corner or _labels_agree(rows))


def _has_column_labels(table: Table) -> bool:
    rows, width = table.rows, table.width
    first = rows[0]
    if not all_values(first[1:]):
        return True
    if _labels_agree(rows) and (len(first) < width or not is_value(first[0])):
        return True
    if not is_value(first[0]):
        return all_values(row[0] for row in rows[1:]) and len(rows) > 1
    if first[0] == "" and (len(rows) != width or any(_diagonal(rows))):
        return _distinct(first[1:])
    if len(rows) == width + 1 and width > 2 and _counts_up(first):
        return _is_binary(rows[1:]) or _has_empty_diagonal(rows[1:])
    if _labels_agree(rows) and width > 3:
        if first[0] == "" and _counts_up(first[1:]):
            return True
        if first[0] == "" or _counts_up(first[1:]) or _is_binary([row[1:] for row in rows[1:]]):
            raise InputError(
                "Cannot tell whether the first row and column are labels or values. "
                f"Pass {say:header=True} or {say:header=False}."
            )
    return False


def _labels_agree(rows: Rows) -> bool:
    """Test whether the first row, after any corner cell, has the labels in the first column."""
    size = len(rows) - 1
    if size < 2 or len(rows[0]) not in (size, size + 1) or len(rows[-1]) != size + 1:
        return False
    columns = rows[0][-size:]
    return _distinct(columns) and set(columns) == {row[0] for row in rows[1:]}


def _resembles_labelled_matrix(rows: Rows) -> bool:
    """Test whether most names in the first row recur in the first or last column."""
    headings = {cell for cell in rows[0] if not is_value(cell)}
    shared = (len(headings & {row[side] for row in rows[1:]}) for side in (0, -1))
    return max(shared) >= max(3, len(rows) // 2)


def _distinct(labels: list[str]) -> bool:
    return len(set(labels) - {""}) == len(labels)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))


def _is_binary(rows: Rows) -> bool:
    return all(cell.lower() in BINARY for row in rows for cell in row)


def _diagonal(rows: Rows) -> list[str]:
    return [row[k] if k < len(row) else "" for k, row in enumerate(rows)]


def _has_empty_diagonal(rows: Rows) -> bool:
    """Test whether the diagonal holds only zeros and missing values."""
    return not any(
        set(cell.lower().partition("e")[0]) & set("123456789") for cell in _diagonal(rows)
    )
