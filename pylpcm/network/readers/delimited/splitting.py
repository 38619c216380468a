"""From lines of text to rows of cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from pylpcm.errors import InputError
from pylpcm.messages import say

SPACES = " "
ONE_COLUMN = "\x1f"
"""A separator that no file uses, for files with one cell on each line."""
SAMPLE_LINES = 200
QUOTED = re.compile(r'"[^"]*"')


def is_comment(line: str, marks: str) -> bool:
    return line.lstrip().startswith(tuple(marks))


def find_separator(lines: list[str], comments: str) -> str:
    """Choose the separator that splits most of the first lines."""
    data = (line for line in lines if line.strip(" \t,;") and not is_comment(line, comments))
    sample = [QUOTED.sub("x", line).strip(" ") for line in islice(data, SAMPLE_LINES)]
    # A tab beside another separator only aligns the columns.
    sample = [re.sub(r"\t(?=[,;])|(?<=[,;])\t", "", line) for line in sample]

    def lines_split(sep: str) -> int:
        return sum(sep in (line.strip() if sep == "\t" else line) for line in sample)

    sep = max("\t;,|", key=lines_split)
    if sep == "," and all(re.fullmatch(r"([^\s,]+ +){2,}-?\d+(,\d+)?", line) for line in sample):
        if lines_split(","):
            raise InputError(
                "Cannot tell whether commas separate the cells or mark decimals. "
                f"Pass {say:sep=','} or {say:sep=' '}."
            )
        return SPACES
    split_by_spaces = sum(len(line.split()) > 1 and sep not in line for line in sample)
    return sep if lines_split(sep) >= max(split_by_spaces, 1) else SPACES


def split_line(line: str, sep: str) -> list[str]:
    """Split one line that may not be well formed, such as a comment, into cells."""
    return [cell.strip(' \t"') for cell in line.split(None if sep == SPACES else sep)]


def split_rows(lines: list[str], sep: str, comments: str) -> Iterator[tuple[int, list[str] | str]]:
    """Yield each row's line number with its cells, or with its text if it is a comment."""
    start, row_is_open = 0, False
    passed: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        nonlocal start, row_is_open
        for number, line in enumerate(lines, 1):
            if not row_is_open:  # otherwise this line is inside a quoted cell
                if is_comment(line, comments):
                    passed.append((number, line))
                    continue
                if not line or (line.isspace() and (sep != "\t" or sep not in line)):
                    continue
                start, row_is_open = number, True
            yield (line.replace("\t", " ").strip() if sep == SPACES else line) + "\n"
        if row_is_open:
            raise csv.Error("a quotation mark is never closed")

    try:
        for cells in csv.reader(feed(), delimiter=sep, skipinitialspace=True):
            row_is_open = False
            yield from passed
            passed.clear()
            yield start, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"Cannot split line {start}: {error}. Check its quotes.") from None
    yield from passed
