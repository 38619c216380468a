"""Tables for spreadsheets, in which no text of a user's becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import quote

# Text that already starts with apostrophes gets another, so that `unguarded` can undo it.
FORMULA = re.compile(r"'*\s*[=+\-@]")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
ROWS_OF_A_SHEET, LONGEST_CELL = 1_048_576, 32_767
CREATOR = "pylpcm"
CELLS_AT_ONCE = 1 << 18
# Not float, which may be NaN.
ALWAYS_PLAIN = frozenset({str, bool, int})


def guarded(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def plain_rows(table: pd.DataFrame) -> Iterator[Sequence[Any]]:
    """Yield the headings and then the rows, as text, numbers, truth values and None."""
    yield list(map(str, table.columns))
    step = max(CELLS_AT_ONCE // max(table.shape[1], 1), 1)
    for first in range(0, len(table), step):
        part = table.iloc[first : first + step]
        yield from zip(*(plain_cells(column) for _, column in part.items()), strict=True)


def plain_cells(column: pd.Series) -> list[Any]:
    return [cell if type(cell) in ALWAYS_PLAIN else _plain(cell) for cell in column.tolist()]


def to_csv(table: pd.DataFrame) -> bytes:
    return csv_text(plain_rows(table)).encode(errors="backslashreplace")


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Write rows as CSV, with the byte-order mark by which Excel recognises UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for row in rows:
        writer.writerow(["NA" if value is None else guarded(value) for value in row])
    return "\ufeff" + text.getvalue()


def unescaped(text: str) -> str:
    """Undo the one escape that `to_xlsx` makes."""
    return text.replace("_x000D_", "\r")


def to_xlsx(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Write a workbook with a sheet for each table. Text is typed as text, so it is not guarded."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    # A book that streams its rows cannot be dropped half written, so all is checked first.
    for title, table in tables.items():
        if len(table) >= ROWS_OF_A_SHEET:
            raise InputError(f"The table of {title} has more rows than a sheet holds. Write CSV.")
        for value in chain.from_iterable(plain_rows(table)):
            xml_safe(value, LONGEST_CELL)

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str | None):
            return value
        # XML would turn a carriage return into a newline, so xlsx has an escape for it.
        text = WriteOnlyCell(sheet, "NA" if value is None else value.replace("\r", "_x000D_"))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    book.properties.creator = CREATOR
    for title, table in tables.items():
        sheet = book.create_sheet(title)
        for row in plain_rows(table):
            sheet.append([cell(sheet, value) for value in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def xml_safe(value: Any, longest: float = float("inf")) -> Any:
    if isinstance(value, str) and (NOT_IN_XML.search(value) or len(value) > longest):
        raise InputError(
            f"This format cannot hold the text {quote(value)}, which has a control character or "
            "is too long. Change it."
        )
    return value


def _plain(value: Any) -> Any:
    if type(value) is float:
        return None if math.isnan(value) else value
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    return value if isinstance(value, str | bool | int | float) else str(value)
