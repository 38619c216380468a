"""A sheet of an xlsx file as a table of cells."""

import io
from datetime import datetime, time
from typing import Any

from pylpcm.errors import InputError
from pylpcm.messages import quote, warn
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.unpacking import check_zip
from pylpcm.network.spreadsheets import CREATOR, csv_text, guarded, unescaped

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK = "xl/workbook.xml"
# A stray cell far out makes every row before it long.
MOST_CELLS_FOR_A_BYTE, LAST_ROW = 20, 1_048_576
NETWORK_SHEETS, VERTEX_SHEETS = ("ties", "edges", "links"), ("actors", "nodes", "vertices")


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLD_EXCEL))


def lists_actors(data: bytes) -> bool:
    """Test whether this is a workbook with a sheet of actors beside its sheet of ties."""
    if not data.startswith(ZIP) or WORKBOOK not in check_zip(data):
        return False
    with reading("xlsx"):
        titles = {sheet.title.lower() for sheet in _sheets(data)}
    return not (titles.isdisjoint(VERTEX_SHEETS) or titles.isdisjoint(NETWORK_SHEETS))


def _sheets(data: bytes) -> list[Any]:
    from openpyxl import load_workbook  # slow to import

    return load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets


def as_text(data: bytes, options: ReadOptions, likely: tuple[str, ...]) -> tuple[str, str]:
    """Convert a sheet to delimited text, and return that with its separator.

    Unless one is selected, it is the one with a `likely` title, or the only one that is not empty.
    """
    if data.startswith(OLD_EXCEL) or WORKBOOK not in check_zip(data):
        raise InputError(
            "This spreadsheet is not xlsx or has a password. Open it, and save it as xlsx or CSV."
        )
    with reading("xlsx"):
        sheets = _sheets(data)
        for sheet in sheets:
            sheet.reset_dimensions()  # which some programs state wrongly
        if options.select is None:
            named = [sheet for sheet in sheets if sheet.title.lower() in likely]
            sheets = named or [sheet for sheet in sheets if _has_data(sheet)] or sheets[:1]
        sheet = sheets[options.choose([sheet.title for sheet in sheets], "sheet")]
        rows, dates = _rows(sheet, MOST_CELLS_FOR_A_BYTE * len(data))
        is_ours = sheet.parent.properties.creator == CREATOR
    if dates:
        warn(f"Read cells that Excel holds as dates, such as {quote(dates)}. Check any names.")
    if is_ours:  # so its names are exact, as in our own CSV
        return csv_text(map(unescaped, row) for row in rows), ","
    width = max(map(len, rows), default=0)
    return "\n".join(_line(row, width) if row else "" for row in rows), "\t"


def _has_data(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=1000, values_only=True)
    return any(value is not None for row in rows for value in row)


def _rows(sheet: Any, most_cells: int) -> tuple[list[list[str]], str | None]:
    rows, cells, dates = [], 0, None
    for number, row in enumerate(sheet.iter_rows()):
        texts = [_text(cell) for cell in row]
        cells += len(texts)
        if number >= LAST_ROW or cells > most_cells + LAST_ROW:
            raise InputError("The sheet has stray cells far from its table. Delete them.")
        while texts and not texts[-1]:
            texts.pop()
        if not dates:
            dates = next(
                (_text(cell) for cell in row[:2] if isinstance(cell.value, datetime)), None
            )
        rows.append(texts)
    width = max(map(len, rows), default=0)
    if width * sum(map(bool, rows)) > most_cells + LAST_ROW:
        raise InputError("The sheet has stray cells far from its table. Delete them.")
    return rows, dates


def _line(cells: list[str], width: int) -> str:
    """Join a row's cells with tabs. A lone cell stays unquoted, so that it can be a comment."""
    if len(cells) > 1 or set(cells[0]) & set('"\t\n\r'):
        cells = [cell and '"{}"'.format(guarded(cell).replace('"', '""')) for cell in cells]
    return "\t".join(cells + [""] * (width - len(cells)))


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:  # a format that shows 7 as 007
        return f"{value:0{len(cell.number_format)}}"
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return "" if value is None else str(value)
