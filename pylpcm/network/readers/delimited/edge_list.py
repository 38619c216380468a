"""A table of cells as a list of ties or nominations."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, quote, say, warn
from pylpcm.network.cells import (
    MISSING,
    all_values,
    is_number,
    parse_numbers,
    typed_column,
    without_points,
)
from pylpcm.network.draft import Draft
from pylpcm.network.readers.delimited.adjacency import from_header
from pylpcm.network.readers.delimited.columns import split_columns, without_row_numbers
from pylpcm.network.readers.delimited.table import Table
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.edge_lists import from_edge_list
from pylpcm.network.tables.headings import SHORT_END_HEADINGS, end_columns, is_heading, plain
from pylpcm.network.tables.layouts import Layout, find_layout, find_sheet

SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?")


def holds_sheet(table: Table, options: ReadOptions) -> bool:
    """Test whether the table has headings, and a row of nominations for each respondent."""
    if options.header is False or len(table.rows) < 3 or table.width < 3:
        return False
    table = without_row_numbers(table)
    headings, *rows = table.rows

    @cache
    def column(k: int) -> list[str]:
        return without_points([row[k] if k < len(row) else "" for row in rows])

    is_header = not any(map(is_number, headings))
    if not is_header or len(headings) < table.width:
        return False
    return bool(find_sheet(headings, column, options)) and set(headings).isdisjoint(column(0))


def edge_list_draft(table: Table, options: ReadOptions, is_sheet: bool = False) -> Draft:
    """Read the rows. Those of a sheet may leave out their last cells."""
    is_sheet = (
        is_sheet or options.layout in ("nominations", "adjlist") or len(options.ends or ()) > 2
    )
    if table.width < 2:
        raise InputError(
            f"Line {table.lines[0]} has one cell, {quote(table.rows[0][0])}, but a tie needs two "
            f"actors. If the cells were not told apart, pass {say:sep=}."
        )
    has_header = options.header
    if has_header is None:
        is_named = any(not str(end).isdecimal() for end in options.ends or ())
        has_header = is_named or (
            from_header(table, options)[1] if is_sheet else _has_header(table)
        )
    if has_header:
        table = without_row_numbers(table)
        headings, table = table.rows[0], _body(table)
    else:
        headings = [""] * table.width
    if len(headings) < 2:
        raise InputError(
            f"The header has one cell, but a tie needs two actors. Check {say:sep=} and "
            f"{say:skip=}."
        )
    if is_sheet and options.layout is not None:
        headings = headings + [""] * (table.width - len(headings))
    columns = split_columns(table, len(headings), pad=has_header, ragged=is_sheet)
    whole = cache(lambda k: without_points(columns[k]))
    layout = find_layout(headings, whole, options)
    has_gaps = is_sheet or any("" in columns[k] for k in layout.receivers)
    if has_gaps and not table.is_verbatim:
        columns = [whole(k) if k in layout.columns else cells for k, cells in enumerate(columns)]
    _check_names(columns, layout, table, is_sheet)
    is_bare = not (has_header or is_sheet or options.weight) and 2 not in layout.columns
    if is_bare and len(columns) > 2 and all_values(columns[2]):
        headings[2] = "weight"
    parts = []
    for k, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
        if k in layout.columns:
            column = pd.Series(cells, dtype=object)
        elif plain(heading) == "weight" and layout.kind == "edgelist" and not options.weight:
            column = _weights(cells, columns[layout.receivers[0]], table, options)
        else:
            column = typed_column(cells, options.decimal, table.sep, options.codes)
        name = heading or f"column{k + 1}"
        parts.append(column.rename("" if k in layout.columns and not has_header else name))
    frame = pd.concat(parts, axis=1).set_axis(pd.Index(table.lines, name="line"), axis=0)
    draft = from_edge_list(frame, options, layout)
    if not table.is_verbatim and any("\n" in name for name in draft.vertices.index):
        name = next(name for name in draft.vertices.index if "\n" in name)
        line = next(
            line for line, row in zip(table.lines, table.rows, strict=True) if name in "".join(row)
        )
        raise InputError(
            f"The name on line {line} runs over several lines: {quote(name)}. Check its quotes."
        )
    return replace(draft, is_verbatim=table.is_verbatim)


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
    if any(numeric[:2]) or end_columns(first, SHORT_END_HEADINGS) or all(map(is_heading, ends)):
        return True
    # If few other rows have two names that occur nowhere else, this one is hardly a tie.
    times = Counter(cell for row in rest for cell in row[:2])
    if 10 * sum(all(times[cell] == 1 for cell in row[:2]) for row in rest) < len(rest):
        warn(
            f"Took line {table.lines[0]} ({examples(first)}) for a header, since its words occur "
            f"nowhere else. Pass {say:header=True} to confirm it, or {say:header=False} for a tie."
        )
        return True
    raise InputError(
        f"Cannot tell whether line {table.lines[0]} ({examples(first)}) is a header or a tie. "
        f"Pass {say:header=True} or {say:header=False}, or {say:skip=} if it is a title."
    )


def _body(table: Table) -> Table:
    """Return the rows below the header, without the repeats of it that joined files have."""
    header = table.rows[0]
    table = table.from_row(1)
    if end_columns(header) and not table.is_verbatim and header in table.rows:
        kept = [k for k, row in enumerate(table.rows) if row != header]
        warn(f"Skipped {count(len(table.rows) - len(kept), 'line')} that repeated the header.")
        return replace(
            table, rows=[table.rows[k] for k in kept], lines=[table.lines[k] for k in kept]
        )
    return table


def _check_names(columns: list[list[str]], layout: Layout, table: Table, is_sheet: bool) -> None:
    """Refuse a row without a sender, or one that stops short. A blank receiver names nobody."""
    senders, last = columns[layout.sender], max(layout.columns)
    for sender, row, line in zip(senders, table.rows, table.lines, strict=True):
        if not sender or (len(row) <= last and not is_sheet):
            raise InputError(
                f"Line {line} lacks an actor. A tie needs two; list isolates with "
                f"{say:vertices=}, and start notes with #."
            )
    for cells in (columns[k] for k in layout.columns if not table.is_verbatim):
        for name in set(SPREADSHEET_ERRORS).intersection(cells):
            warn(f"Read {name} on line {table.lines[cells.index(name)]} as an actor. Check it.")


def _weights(cells: list[str], named: list[str], table: Table, options: ReadOptions) -> pd.Series:
    numbers = parse_numbers(cells, options.decimal, table.sep)
    numbers |= dict.fromkeys(options.value_codes, float("nan"))
    for cell, line in zip(cells, table.lines, strict=True):
        if cell not in numbers:
            raise InputError(
                f"Line {line} has the weight {quote(cell)}, which is not a number. Use NA for "
                "an unobserved dyad, or give the column another heading than 'weight'."
            )
    rows = zip(cells, named, table.lines, strict=True) if "" in numbers else ()
    nobody = MISSING | options.codes
    if blank := [line for cell, name, line in rows if not cell and name.lower() not in nobody]:
        warn(
            f"Read {count(len(blank), 'pair')} with a blank weight as unobserved, starting "
            f"on line {blank[0]}. Write a number for a tie, or NA to confirm."
        )
    return pd.Series([numbers[cell] for cell in cells], dtype=float)
