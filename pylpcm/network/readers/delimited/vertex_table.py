"""A file with one row for each actor."""

from dataclasses import replace
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, say, warn
from pylpcm.network.cells import TOTALS, is_number, is_value, typed_column
from pylpcm.network.draft import Draft
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.delimited.columns import check_lengths
from pylpcm.network.readers.delimited.splitting import ONE_COLUMN, SPACES
from pylpcm.network.readers.delimited.table import MOST_TITLE_ROWS, Table, own_table, split_table
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.vertex_tables import indexed_by_actor, name_columns


def read_vertex_table(data: bytes, options: ReadOptions, draft: Draft) -> pd.DataFrame:
    """Read the actors' attributes, indexed by name. The layout may differ from the network's."""
    actors = set(map(str, draft.vertices.index)) if draft.named else set()
    table = own_table(data, b'"name"', options) if draft.is_verbatim else None
    table = table or _split(decode(data, options.encoding), options, actors)
    if table.is_verbatim or _has_header(table, draft, actors):
        headings, table = table.rows[0], table.from_row(1)
        if table.rows and all(len(row) == len(headings) + 1 for row in table.rows):
            headings = ["", *headings]  # R gives row names no heading
    else:
        headings = ["name"] + [""] * (table.width - 1)
    check_lengths(table, len(headings), pad=True)
    columns = list(map(table.column, range(len(headings))))
    if headings[0] == "" and not name_columns(headings):
        _refuse_two_numberings(headings, columns, actors)
        headings = ["name", *headings[1:]]
    elif headings[0] == "" and all(map(str.isdecimal, columns[0])):
        headings, columns = headings[1:], columns[1:]
    text = pd.DataFrame(dict(enumerate(columns)), dtype=object)
    text.columns = pd.Index([heading or f"column{k + 1}" for k, heading in enumerate(headings)])
    text = indexed_by_actor(text, draft)
    last = text.index[-1] if len(text) else ""
    if str(last).lower() in TOTALS and last not in actors:
        warn(f"Read the last row, {quote(last)}, as an isolate. If it is not an actor, delete it.")
    attributes = {
        heading: typed_column(list(cells), options.decimal, table.sep, options.codes)
        for heading, cells in text.items()
    }
    for heading, column in attributes.items() if not table.is_verbatim else ():
        _warn_of_text_among_numbers(heading, column)
    arrays = {heading: column.array for heading, column in attributes.items()}
    return pd.DataFrame(arrays, index=text.index.rename("name"))


def _warn_of_text_among_numbers(heading: Any, column: pd.Series) -> None:
    cells = [] if column.dtype.kind in "biuf" else column.dropna().tolist()
    words = [cell for cell in cells if not is_value(cell) or cell == "-"]
    numbers = set(filter(is_number, cells))
    if words and len(numbers) > 2 and 3 * len(words) <= len(cells):
        warn(
            f"The attribute {quote(heading)} has numbers and also {quote(words[0])}, so it is "
            f"text, and a model will take it as categories. Correct such cells, or pass "
            f"{say:missing={words[0]!r}} if they are missing."
        )


def _refuse_two_numberings(headings: list[str], columns: list[list[str]], actors: set[str]) -> None:
    """Refuse a table in which both an unheaded first column and another could name the actors.

    The first may be only the row numbers that R and pandas write.
    """
    for heading, cells in zip(headings[1:], columns[1:], strict=True):
        if actors and cells != columns[0] and actors <= set(cells) and actors <= set(columns[0]):
            raise InputError(
                f"Cannot tell whether the first column or {quote(heading)} names the actors. "
                "Give the one that does the heading 'name'."
            )


def _split(text: str, options: ReadOptions, actors: set[str]) -> Table:
    table = _without_title(split_table(text, options), actors)
    first = table.rows[0]
    # In a list of names, spaces and commas are part of the names.
    if len(first) == 1 or (table.sep == SPACES and not name_columns(first)):
        whole_lines = _without_title(split_table(text, replace(options, sep=ONE_COLUMN)), actors)
        if len(first) == 1 or not actors.isdisjoint(row[0] for row in whole_lines.rows):
            return whole_lines
    return table


def _without_title(table: Table, actors: set[str]) -> Table:
    for k, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if row[0] in actors:
            break
        if name_columns(row):
            return table.from_row(k)
    return table


def _has_header(table: Table, draft: Draft, actors: set[str]) -> bool:
    first = table.rows[0]
    # An actor may be called "name", and then has a row of its own.
    is_actor = first[0] in actors and all(row[0] != first[0] for row in table.rows[1:])
    if name_columns(first) and not is_actor:
        return True
    if not draft.named:
        return len(table.rows) != len(draft.vertices)
    if first[0] in actors or any(map(is_number, first)):
        return False
    columns_of_numbers = (
        all(is_number(row[k]) for row in table.rows[1:] if k < len(row)) for k in range(len(first))
    )
    repeats_a_value = any(set(first[1:]) & set(row[1:]) for row in table.rows[1:])
    if repeats_a_value or any(columns_of_numbers) or len(first) > 1:
        return not repeats_a_value
    raise InputError(
        f"Cannot tell whether line {table.lines[0]} ({examples(first)}) is a header or an isolate. "
        "Start the file with the heading 'name'."
    )
