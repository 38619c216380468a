"""Tables for spreadsheets, in which no text of a user's becomes a formula."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network.messages import quote

# Text that already starts with apostrophes gets another, so that `unguarded` can undo it.
FORMULA = re.compile(r"'*\s*[=+\-@]")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
ROWS_OF_A_SHEET, LONGEST_CELL = 1_048_576, 32_767


def guarded(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def plain_rows(table: pd.DataFrame) -> list[list[Any]]:
    """The headings and then the rows, as text, numbers, truth values and None."""
    columns = [[str(heading), *map(_plain, column.tolist())] for heading, column in table.items()]
    return list(map(list, zip(*columns, strict=True)))


def to_csv(table: pd.DataFrame) -> bytes:
    """With the byte-order mark from which Excel knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for row in plain_rows(table):
        writer.writerow(["NA" if value is None else guarded(value) for value in row])
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


def to_xlsx(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Its cells have types, so text needs no guard."""
    from openpyxl import Workbook  # slow to import

    book = Workbook()
    book.remove(book.active)
    for title, table in tables.items():
        if len(table) >= ROWS_OF_A_SHEET:
            raise InputError(f"The table of {title} has more rows than a sheet holds. Write CSV.")
        sheet = book.create_sheet(title)
        for number, row in enumerate(plain_rows(table), 1):
            for place, value in enumerate(row, 1):
                value = "NA" if value is None else xml_safe(value, LONGEST_CELL)
                cell = sheet.cell(number, place, value)
                cell.data_type = "s" if isinstance(value, str) else cell.data_type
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
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    return value if isinstance(value, str | bool | int | float) else str(value)
