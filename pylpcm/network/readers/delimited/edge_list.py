"""A table of cells as an edge list."""

from dataclasses import replace

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, quote, say, warn
from pylpcm.network.draft import Draft
from pylpcm.network.edge_lists import (
    ALL_END_HEADINGS,
    SHORT_END_HEADINGS,
    end_columns,
    find_ends,
    from_edge_list,
    plain,
)
from pylpcm.network.readers.delimited.cells import (
    all_values,
    is_number,
    parse_numbers,
    typed_column,
)
from pylpcm.network.readers.delimited.columns import split_columns, without_row_numbers
from pylpcm.network.readers.delimited.table import Table
from pylpcm.network.readers.options import ReadOptions

SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?")


def edge_list_draft(table: Table, options: ReadOptions) -> Draft:
    if table.width < 2:
        raise InputError(
            f"Line {table.lines[0]} has one cell, {quote(table.rows[0][0])}, but a tie needs two "
            f"actors. If the cells were not told apart, pass {say:sep=}."
        )
    has_header = options.header
    if has_header is None:
        is_named = any(not str(end).isdecimal() for end in options.ends or ())
        has_header = is_named or _has_header(table)
    if has_header:
        table = without_row_numbers(table)
        headings, table = table.rows[0], _body(table)
    else:
        third = (row[2] for row in table.rows if len(row) > 2)
        headings = [""] * table.width
        if table.width > 2 and all_values(third):
            headings[2] = "weight"
    if len(headings) < 2:
        raise InputError(
            f"The header has one cell, but a tie needs two actors. Check {say:sep=} and "
            f"{say:skip=}."
        )
    columns = split_columns(table, len(headings), pad=has_header)
    ends = _ends(headings, columns, has_header, options)
    parts = [
        _names(columns[k], table).rename(end) for k, end in zip(ends, ("from", "to"), strict=True)
    ]
    for k, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
        if k not in ends:
            column = (
                _weights(cells, table, options)
                if plain(heading) == "weight"
                else typed_column(cells, options.decimal, table.sep)
            )
            parts.append(column.rename(heading or f"column{k + 1}"))
    return from_edge_list(pd.concat(parts, axis=1))


def _ends(
    headings: list[str], columns: list[list[str]], has_header: bool, options: ReadOptions
) -> tuple[int, int]:
    if options.ends is not None:
        places = {str(k + 1): k for k in range(len(headings))}
        places |= {plain(heading): k for k, heading in enumerate(headings)}
        sender, receiver = (places.get(plain(end)) for end in options.ends)
        if sender is None or receiver is None or sender == receiver:
            raise InputError(
                f"{say:ends} must be two of the {count(len(headings), 'column')}, by number or by "
                f"heading ({examples(filter(None, headings), 10)})."
            )
        return sender, receiver
    if not end_columns(headings, ALL_END_HEADINGS):
        for k in range(2, len(columns)):
            is_weight = has_header and plain(headings[k]) == "weight"
            if not is_weight and _holds_actors(columns[k], *columns[:2]):
                warn(
                    f"Took the first two columns as each tie's ends, but column {k + 1} looks like "
                    f"actors too. Pass {say:ends=(1, 2)} to confirm, or the two that are."
                )
                break
    return find_ends(headings)


def _holds_actors(column: list[str], first: list[str], second: list[str]) -> bool:
    """Test whether `column` seems to name the same actors as the first two columns.

    Small weights look like actors' numbers, so a column of numbers needs more evidence.
    """
    values, senders, receivers = set(column) - {""}, set(first), set(second)
    if 2 * len(values & (senders | receivers)) < max(len(values), 1):
        return False
    if not all_values(values):
        return True
    counts_rows = len(first) > 3 and first == [str(k + 1) for k in range(len(first))]
    return len(values) > 2 and (counts_rows or len(values & receivers) > len(senders & receivers))


def _has_header(table: Table) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    if end_columns(first) or (first[0] == "" and len(first) > 2):
        return True
    if not rest or any(map(is_number, first)):
        return False
    numeric = [
        all(is_number(row[k]) for row in rest if k < len(row) and row[k])
        for k in range(min(len(first), 10))
    ]
    if any(numeric[k] and not all_values([first[k]]) for k in range(2, len(numeric))):
        return True
    ends = set(first[:2])
    if any(not ends.isdisjoint(row[:2]) for row in rest):
        return False
    if any(numeric[:2]) or end_columns(first, SHORT_END_HEADINGS):
        return True
    raise InputError(
        f"Cannot tell whether line {table.lines[0]} ({examples(first)}) is a header or a tie. "
        f"Pass {say:header=True} or {say:header=False}, or {say:skip=} if it is a title."
    )


def _body(table: Table) -> Table:
    """Return the rows below the header, without the repeats of it that joined files have."""
    header = table.rows[0]
    table = table.from_row(1)
    if end_columns(header) and header in table.rows:
        kept = [k for k, row in enumerate(table.rows) if row != header]
        warn(f"Skipped {count(len(table.rows) - len(kept), 'line')} that repeated the header.")
        return replace(
            table, rows=[table.rows[k] for k in kept], lines=[table.lines[k] for k in kept]
        )
    return table


def _names(cells: list[str], table: Table) -> pd.Series:
    if "" in cells:
        raise InputError(
            f"Line {table.lines[cells.index('')]} lacks an actor. A tie needs two; "
            f"list isolates with {say:vertices=}, and start notes with #."
        )
    for name in dict.fromkeys(cells):
        if name in SPREADSHEET_ERRORS:
            warn(f"Read {name} on line {table.lines[cells.index(name)]} as an actor. Check it.")
        if "\n" in name:
            raise InputError(
                f"The name on line {table.lines[cells.index(name)]} runs over several lines: "
                f"{quote(name)}. Check its quotes."
            )
    return pd.Series(cells, dtype=object)


def _weights(cells: list[str], table: Table, options: ReadOptions) -> pd.Series:
    numbers = parse_numbers(cells, options.decimal, table.sep)
    for cell, line in zip(cells, table.lines, strict=True):
        if cell not in numbers:
            raise InputError(
                f"Line {line} has the weight {quote(cell)}, which is not a number. Use NA for "
                "an unobserved dyad, or give the column another heading than 'weight'."
            )
    if "" in numbers:
        warn(
            f"Read {count(cells.count(''), 'pair')} with a blank weight as unobserved, starting "
            f"on line {table.lines[cells.index('')]}. Write a number for a tie, or NA to confirm."
        )
    return pd.Series([numbers[cell] for cell in cells], dtype=float)
