"""Checks on the columns of edge lists and vertex tables."""

from dataclasses import replace

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, say
from pylpcm.network.readers.delimited.splitting import SPACES
from pylpcm.network.readers.delimited.table import Table

BYTES_OF_A_CELL = 150
MOST_PADDING = 100
"""How many times larger than the file its table may grow when short rows are filled out."""


def without_row_numbers(table: Table) -> Table:
    """Drop the first column that R and pandas write, which has a blank heading or none."""
    header, body = table.rows[0], table.rows[1:]
    unheaded = all(len(row) == len(header) + 1 for row in body)
    if not body or not (unheaded or (header[0] == "" and len(header) > 2)):
        return table
    numbers = {row[0] for row in body}
    if len(numbers) < len(body) or not all(map(str.isdecimal, numbers)):
        return table
    if unheaded and [row[0] for row in body] != [str(k + 1) for k in range(len(body))]:
        return table
    return replace(table, rows=[header if unheaded else header[1:], *(row[1:] for row in body)])


def check_lengths(table: Table, width: int, *, pad: bool, ragged: bool = False) -> None:
    """Refuse a row that does not have `width` cells.

    With `pad`, a row may leave out its last cells, unless spaces separate them. A `ragged`
    table's rows always may.
    """
    if table.lengths == {width}:
        return
    too_sparse = width * len(table.rows) > MOST_PADDING * sum(map(len, table.rows))
    pad = ragged or (pad and table.sep != SPACES and not too_sparse)
    if ragged and too_sparse:
        cure = "Give the ties as an edge list."
        limits.check_memory(BYTES_OF_A_CELL * width * len(table.rows), "Its longest rows", cure)
    for row, line in zip(table.rows, table.lines, strict=True):
        if len(row) != width and (any(row[width:]) or (len(row) < width and not pad)):
            raise InputError(
                f"Line {line} has {count(len(row), 'cell')}, but the table has "
                f"{count(width, 'column')}. Put quotes round names that hold the separator "
                f"{table.sep!r}, list isolates with {say:vertices=}, or check {say:sep=} and "
                f"{say:skip=}. If each row lists an actor's partners, pass {say:format='adjlist'}."
            )
