"""A delimited file as rows of text, without its comments, title and empty rows and columns."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import count, quote, say, warn
from pylpcm.network.cells import all_values, is_number
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.delimited.regular import Rectangle, split_regular
from pylpcm.network.readers.delimited.splitting import (
    SAMPLE_LINES,
    find_separator,
    is_comment,
    split_line,
    split_rows,
)
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.spreadsheets import unguarded
from pylpcm.network.tables.headings import end_columns

MOST_TITLE_ROWS = 10
# Comments, titles and the separator are sought in so many lines before the rest is tried at once.
TOP_LINES = 1000
CODE_FENCE = "```"
# The first heading in a table of actors from graph-tool's catalogue.
INDEX = "index"
OTHER_FORMATS = {
    "XML other than GraphML or GEXF": r"^<\?xml\b",
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "networkx's own edge list": r"[ \t,]\{('.*)?\}$",
}


@dataclass(frozen=True)
class Table:
    rows: Sequence[list[str]]
    lines: Sequence[int]
    """Each row's line in the file, for messages."""
    sep: str
    is_verbatim: bool = False

    @property
    def width(self) -> int:
        return max(self.lengths, default=0)

    @property
    def lengths(self) -> set[int]:
        """The numbers of cells that the rows have."""
        return set(map(len, self.rows[:1] if isinstance(self.rows, Rectangle) else self.rows))

    def column(self, k: int) -> list[str]:
        """Return the cells of a column, which are empty where a row is too short."""
        if isinstance(self.rows, Rectangle) and k < self.width:
            return np.asarray(self.rows.columns[k]).tolist()
        return [row[k] if k < len(row) else "" for row in self.rows]

    def distinct(self, k: int) -> Collection[str]:
        """Return each of a column's cells once."""
        if isinstance(self.rows, Rectangle) and k < self.width:
            column = self.rows.columns[k]
            is_used = np.bincount(column.codes, minlength=len(column.categories)) > 0
            return column.categories[is_used].tolist()
        return set(self.column(k))

    def series(self, k: int) -> pd.Series:
        if isinstance(self.rows, Rectangle) and k < self.width:
            return pd.Series(self.rows.columns[k])
        return pd.Series(self.column(k), dtype=object)

    def from_row(self, first: int) -> "Table":
        return replace(self, rows=self.rows[first:], lines=self.lines[first:])


def text_of_table(data: bytes, options: ReadOptions) -> str:
    text = decode(data, options.encoding)
    if options.sep is None:
        _refuse_other_formats(text[:2000])
    return text


def own_table(data: bytes, start: bytes, options: ReadOptions) -> Table | None:
    """Read a table that we wrote, cell for cell. It has a byte-order mark, and then this start."""
    if not data.startswith(codecs.BOM_UTF8 + start) or options.skip or options.header is False:
        return None
    try:
        reader = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), strict=True)
        found = [(list(map(unguarded, row)), reader.line_num) for row in reader if any(row)]
    except (csv.Error, UnicodeDecodeError):  # someone has edited it
        return None
    table = Table([row for row, _ in found], [line for _, line in found], ",", is_verbatim=True)
    return table if options.sep in (None, ",") else None


def split_table(text: str, options: ReadOptions) -> Table:
    top = min(options.skip, len(text)) + TOP_LINES
    lines = text.split("\n", top)
    rest = lines.pop() if len(lines) > top else ""
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    sep = options.sep
    if hint := re.fullmatch(r'"?sep=([^"\w])"?', lines[0]):  # Excel's own first line
        sep, lines[0] = sep or hint[1], ""
    is_fenced = lines[0].startswith(CODE_FENCE)  # copied from Markdown
    if rest and not is_fenced and (table := _regular_table(lines, rest, sep, options)):
        return table
    lines += rest.split("\n") if rest else []
    if is_fenced:
        lines = ["" if line.startswith(CODE_FENCE) else line for line in lines]
    sep = sep or find_separator(lines, options.comments)
    rows, numbers, comments, has_guards = [], [], {}, "\"'" in text
    for number, row in split_rows(lines, sep, options.comments):
        if isinstance(row, str):
            comments[number] = row.strip()
        else:
            rows.append(list(map(unguarded, row)) if has_guards else row)
            numbers.append(number)
    if not any(map(any, rows)):
        raise InputError("The file has no data, only blank lines or comments. Check the path.")
    table = _with_comments_reviewed(Table(rows, numbers, sep), comments, options)
    return table if _is_bare_triangle(table) else _without_empty_parts(table)


def _regular_table(
    top: list[str], rest: str, sep: str | None, options: ReadOptions
) -> Table | None:
    """Split a long file at once, if it is regular below any comments and blank lines at its top."""
    is_data = [bool(line) and not is_comment(line, options.comments) for line in top]
    if sum(is_data) < SAMPLE_LINES:
        return None
    first, sep = is_data.index(True), sep or find_separator(top, options.comments)
    rows = split_regular("\n".join([*top[first:], rest]), sep, options.comments)
    if rows is None:
        return None
    comments = {k + 1: line.strip() for k, line in enumerate(top[:first]) if line}
    table = Table(rows, range(first + 1, first + 1 + len(rows)), sep)
    return _with_comments_reviewed(table, comments, options)


def filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _refuse_other_formats(start: str) -> None:
    for name, pattern in OTHER_FORMATS.items():
        if re.search(pattern, start, re.IGNORECASE | re.MULTILINE):
            load = "Load it with networkx, igraph or scipy and pass the result to as_network"
            convert = "Convert it to GraphML or an edge list"
            raise InputError(
                f"This looks like {name}, which {say:read_network} does not read. "
                f"{say.either(load, r=convert, shell=convert)}. If it is plain delimited text, "
                f"pass {say:sep=}."
            )


def _with_comments_reviewed(table: Table, comments: dict[int, str], options: ReadOptions) -> Table:
    """Recover a header that is written as a comment, and report comments that may be data."""
    width = len(table.rows[0])
    above = max((number for number in comments if number < table.lines[0]), default=None)
    if above is not None and options.header is not False and not end_columns(table.rows[0]):
        cells = split_line(comments[above].lstrip(options.comments), table.sep)
        if len(cells) == width and (end_columns(cells) or cells[0] == INDEX):
            rows = table.rows
            rows = rows.below(cells) if isinstance(rows, Rectangle) else [cells, *rows]
            table = Table(rows, [above, *table.lines], table.sep)
            del comments[above]
    doubtful = [
        number
        for number, text in comments.items()
        if text[1:2].isalnum() and filled(split_line(text, table.sep)) == width
    ]
    if doubtful:
        warn(
            f"Skipped {count(len(doubtful), 'comment line')} that could be data, such as line "
            f"{doubtful[0]}: {quote(comments[doubtful[0]])}. If names start with that sign, "
            f"pass {say:comments=''}."
        )
    return table


def _is_bare_triangle(table: Table) -> bool:
    """Test whether this is an unlabelled matrix with a blank diagonal, whose empty rows stay."""
    size = len(table.rows)
    return all(
        len(row) == size and row[k] == "" and all_values(row) for k, row in enumerate(table.rows)
    )


def _without_empty_parts(table: Table) -> Table:
    kept = [k for k, row in enumerate(table.rows) if any(row)]
    rows = [table.rows[k] for k in kept]
    used: set[int] = set()
    for row in rows:
        if len(row) > len(used) or not used.issuperset(range(len(row))):
            used.update(k for k, cell in enumerate(row) if cell)
    if len(used) < table.width:
        rows = [[cell for k, cell in enumerate(row) if k in used] for row in rows]
    return Table(rows, [table.lines[k] for k in kept], table.sep)


def without_title(table: Table, options: ReadOptions) -> Table:
    top = table.rows[:MOST_TITLE_ROWS]
    header = next((k for k, row in enumerate(top) if end_columns(row)), None)
    if header is not None and options.header is not False:
        doubtful = any(filled(row) == filled(top[header]) for row in top[:header])
        first = header
    else:
        first = next((k for k, row in enumerate(top) if not _is_title(row)), 0)
        # Above a list without a header, a lone word may be an isolate.
        doubtful = first > 0 and table.width <= 3 and top[first][0] != ""
    if doubtful:
        warn(
            f"Skipped {count(first, 'row')} above line {table.lines[first]} as a title, starting "
            f"with {quote(next(filter(None, top[0])))}. Pass {say:skip={table.lines[first] - 1}} "
            f"to confirm it. Isolates belong in {say:vertices=}."
        )
    return _without_empty_parts(table.from_row(first)) if first else table


def _is_title(row: list[str]) -> bool:
    return filled(row) == 1 and not any(map(is_number, row))
