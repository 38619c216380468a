"""Long tables whose lines all have the same number of cells.

They are split as arrays of bytes, and only the distinct cells of a column become text.
"""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from pylpcm.network.cells import first_places
from pylpcm.network.readers.delimited.splitting import SPACES
from pylpcm.network.spreadsheets import unguarded

ROWS_AT_ONCE = 256
# The work is by column and by eight bytes of a cell, so it is slow on a matrix or on prose.
MOST_COLUMNS, LONGEST_CELL = 100, 256
IN_QUOTES = re.compile(r' *"((?:[^"]|"")*)"')
FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)


class Rectangle(Sequence[list[str]]):
    """Rows of one length, as categorical columns. Lists would take many times the memory."""

    def __init__(self, columns: list[pd.Categorical]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, place: Any) -> Any:
        found = [column[place] for column in self.columns]
        return Rectangle(found) if isinstance(place, slice) else found

    def __iter__(self) -> Iterator[list[str]]:
        for first in range(0, len(self), ROWS_AT_ONCE):
            parts = (np.asarray(column[first : first + ROWS_AT_ONCE]) for column in self.columns)
            yield from map(list, zip(*parts, strict=True))

    def __contains__(self, row: Any) -> bool:
        are_equal = (column == cell for column, cell in zip(self.columns, row, strict=False))
        return len(row) == len(self.columns) and bool(reduce(np.logical_and, are_equal).any())

    def below(self, row: list[str]) -> "Rectangle":
        """Return a copy with another row at the top."""
        tops = (_coded(np.zeros(1, int), [cell]) for cell in row)
        return Rectangle(
            [union_categoricals(list(x)) for x in zip(tops, self.columns, strict=True)]
        )


def split_regular(text: str, sep: str, comments: str) -> Rectangle | None:
    """Split lines into the cells that `split_rows` would give, with no empty row or column.

    Return None for a comment, a blank line, an uneven row or a stray quotation mark.
    """
    text = text.replace("\t", " ") if sep == SPACES else text
    marks = re.escape("".join(mark for mark in comments if mark in text))
    if not sep.isascii() or (marks and re.search(rf"^[^\S\n]*[{marks}]", text, re.MULTILINE)):
        return None
    data = text.removesuffix("\n").encode(errors="surrogatepass") + b"\n" + bytes(LONGEST_CELL + 8)
    if (ends := _ends_of_cells(data, ord(sep))) is None:
        return None
    columns, is_filled = [], np.zeros(len(ends), bool)
    has_guards = "\"'" in text
    for k in range(ends.shape[1]):
        starts = 1 + (ends[:, k - 1] if k else np.r_[-1, ends[:-1, -1]])
        if (found := _distinct(data, starts, ends[:, k])) is None:
            return None
        codes, texts = found
        texts = list(map(unguarded, texts)) if has_guards else texts
        if not (all(texts) if sep == SPACES else any(texts)):
            return None
        columns.append(_coded(codes, texts))
        is_filled |= all(texts) or columns[-1] != ""
    return Rectangle(columns) if is_filled.all() else None


def _coded(codes: NDArray[np.intp], texts: list[str]) -> pd.Categorical:
    """Make the column `texts[codes]`. A text may come twice, as with and without quotes."""
    categories = pd.Index(texts, dtype=object)
    if not categories.is_unique:
        places, distinct = categories.factorize()
        codes, categories = places[codes], pd.Index(distinct, dtype=object)
    return pd.Categorical.from_codes(codes, categories, validate=False)


def _ends_of_cells(data: bytes, sep: int) -> NDArray[np.intp] | None:
    """Return the place after each cell, (row, column), if each line is a row of one length."""
    octets = np.frombuffer(data, np.uint8)
    is_end = (octets == sep) | (octets == ord("\n"))
    if b'"' in data:
        is_end &= ~np.logical_xor.accumulate(octets == ord('"'))
    ends, height = np.flatnonzero(is_end), data.count(b"\n")
    if len(ends) % height or not 0 < len(ends) <= MOST_COLUMNS * height:
        return None
    rows = ends.reshape(height, -1)
    return rows if (octets[rows[:, -1]] == ord("\n")).all() else None


def _distinct(
    data: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]
) -> tuple[NDArray[np.intp], list[str]] | None:
    """Number the cells by their bytes. Return the numbers, and the text that each stands for."""
    lengths, codes = ends - starts, np.zeros(len(starts), np.intp)
    if lengths.max() > LONGEST_CELL:
        return None
    words = np.ndarray(len(data) - 7, "<u8", data, strides=1)
    for offset in range(0, lengths.max(), 8):
        of_word = words[starts + offset] & FIRST_BYTES[(lengths - offset).clip(0, 8)]
        of_word = pd.factorize(of_word)[0]
        codes = pd.factorize(codes * len(codes) + of_word)[0] if offset else of_word
    first = first_places(codes)
    places = zip(starts[first].tolist(), ends[first].tolist(), strict=True)
    joined = b"\n".join([data[start:end] for start, end in places]).decode(errors="surrogatepass")
    texts = joined.split("\n")
    for k, text in enumerate(texts if '"' in joined else ()):
        if inner := IN_QUOTES.fullmatch(text):
            texts[k] = inner[1].replace('""', '"')
        elif '"' in text:
            return None
    return codes, list(map(str.strip, texts))
