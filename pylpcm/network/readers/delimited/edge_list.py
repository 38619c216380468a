"""A table of cells as a list of ties or nominations."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from itertools import filterfalse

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
from pylpcm.network.readers.delimited.columns import check_lengths, without_row_numbers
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
    headings, body = table.rows[0], table.from_row(1)
    column = cache(lambda k: without_points(body.column(k)))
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
    check_lengths(table, len(headings), pad=has_header, ragged=is_sheet)
    whole = cache(lambda k: without_points(table.column(k)))
    layout = find_layout(headings, whole, options)
    distinct = {k: table.distinct(k) for k in layout.columns}
    has_gaps = is_sheet or not all(all(distinct[k]) for k in layout.receivers)
    _check_names(distinct, layout, table, is_sheet)
    is_bare = not (has_header or is_sheet or options.weight) and 2 not in layout.columns
    if is_bare and len(headings) > 2 and all_values(table.distinct(2)):
        headings[2] = "weight"
    parts = []
    for k, heading in enumerate(headings):
        if k in layout.columns:
            is_mended = has_gaps and not table.is_verbatim
            column = pd.Series(whole(k), dtype=object) if is_mended else table.series(k)
        elif plain(heading) == "weight" and layout.kind == "edgelist" and not options.weight:
            column = _weights(k, layout.receivers[0], table, options)
        else:
            column = typed_column(table.column(k), options.decimal, table.sep, options.codes)
        name = heading or f"column{k + 1}"
        parts.append(column.rename("" if k in layout.columns and not has_header else name))
    frame = pd.concat(parts, axis=1).set_axis(pd.Index(table.lines, name="line"), axis=0)
    draft = from_edge_list(frame, options, layout)
    if not table.is_verbatim and "\n" in "".join(draft.vertices.index.tolist()):
        name = next(name for name in draft.vertices.index if "\n" in name)
        line = next(
            line for line, row in zip(table.lines, table.rows, strict=True) if name in "".join(row)
        )
        raise InputError(
            f"The name on line {line} runs over several lines: {quote(name)}. Check its quotes."
        )
    return replace(draft, is_verbatim=table.is_verbatim)


def _has_header(table: Table) -> bool:
    first, rest, body = table.rows[0], table.rows[1:], table.from_row(1)
    if end_columns(first) or (first[0] == "" and len(first) > 2):
        return True
    if not rest or any(map(is_number, first)):
        return False
    numeric = [
        all(map(is_number, filter(None, body.distinct(k)))) for k in range(min(len(first), 10))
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


def _check_names(
    distinct: dict[int, Collection[str]], layout: Layout, table: Table, is_sheet: bool
) -> None:
    """Refuse a row without a sender, or one that stops short. A blank receiver names nobody."""
    sender, last = layout.sender, max(layout.columns)
    is_whole = all(distinct[sender]) and min(table.lengths, default=0) > last
    for row, line in () if is_whole else zip(table.rows, table.lines, strict=True):
        if not any(row[sender : sender + 1]) or (len(row) <= last and not is_sheet):
            raise InputError(
                f"Line {line} lacks an actor. A tie needs two; list isolates with "
                f"{say:vertices=}, and start notes with #."
            )
    for k in () if table.is_verbatim else layout.columns:
        for name in set(SPREADSHEET_ERRORS).intersection(distinct[k]):
            line = table.lines[table.column(k).index(name)]
            warn(f"Read {name} on line {line} as an actor. Check it.")


def _weights(k: int, receiver: int, table: Table, options: ReadOptions) -> pd.Series:
    cells = table.column(k)
    numbers = parse_numbers(cells, options.decimal, table.sep)
    numbers |= dict.fromkeys(options.value_codes, float("nan"))
    if (cell := next(filterfalse(numbers.__contains__, cells), None)) is not None:
        raise InputError(
            f"Line {table.lines[cells.index(cell)]} has the weight {quote(cell)}, which is not a "
            "number. Use NA for an unobserved dyad, or give the column another heading than "
            "'weight'."
        )
    rows = zip(cells, table.column(receiver), table.lines, strict=True) if "" in numbers else ()
    nobody = MISSING | options.codes
    if blank := [line for cell, name, line in rows if not cell and name.lower() not in nobody]:
        warn(
            f"Read {count(len(blank), 'pair')} with a blank weight as unobserved, starting "
            f"on line {blank[0]}. Write a number for a tie, or NA to confirm."
        )
    return pd.Series([numbers[cell] for cell in cells], dtype=float)
