"""All that a DL file says before `data:`."""

import re
from dataclasses import dataclass

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, quote
from pylpcm.network.readers import words
from pylpcm.network.readers.words import Line

FORMATS = {
    "fullmatrix": "fm",
    "lowerhalf": "lh",
    "upperhalf": "uh",
    "edgelist1": "el1",
    "edgelist2": "el2",
    "nodelist1": "nl1",
    "nodelist2": "nl2",
}
MISSING = 1e38  # UCINET's code
MOST_RELATIONS = 10_000
START = re.compile(r"^[ \t]*dl\b", re.I | re.M)
DATA = re.compile(r"\bdata[ \t]*:", re.I)
LABELS = re.compile(
    r"\b(?:(row|col|column|matrix|level)[ \t]{1,9})?labels[ \t]*(?::|(=?[ \t]{0,9}embedded:?))",
    re.I,
)
SETTING = re.compile(r"\b(n[rcm]?|format|diagonal)\b[ \t]*(?:=[ \t]*)?([^\s,;=]+)", re.I)
# Among labels, only a line of its own is a setting.
LATE_SETTING = re.compile(
    r"^[ \t]*(?:(?:n[rcm]?|format)[ \t]*=|diagonal\b|format\b).*", re.I | re.M
)


@dataclass(frozen=True)
class Header:
    """A DL header. `embedded` says whether the data hold the rows' labels, and the columns'.

    `is_square` says that it gives one size for both.
    """

    format: str
    shape: tuple[int, int]
    two_mode: bool
    is_square: bool
    diagonal: bool
    rows: list[str] | None
    columns: list[str] | None
    embedded: tuple[bool, bool]
    relations: list[str]


def read_header(text: str, comments: str) -> tuple[Header, str, int]:
    """Return the header, the text of the data, and the line on which that starts."""
    start = START.search(text)
    data = start and DATA.search(text, start.end())
    if not start or not data:
        raise InputError("A DL file starts with 'dl', and has 'data:' above its ties. Add them.")
    place = Line(text.count("\n", 0, start.start()) + 1, [])
    settings, labels, embedded = _parts(text[start.end() : data.start()], comments)
    name = settings.get("format", "fullmatrix")
    kind = next((full for full, short in FORMATS.items() if name in (full, short)), None)
    kind = kind or (f"{name}1" if f"{name}1" in FORMATS else None)
    if kind is None:
        raise InputError(f"The DL format {quote(name)} is not read. Use {examples(FORMATS, 9)}.")
    sizes = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    if "" in sizes:
        raise InputError("The DL header has no size. Add n=, or nr= and nc=.")
    height, width = (words.actor_count(size, place) for size in sizes)
    rows = _labels(labels.get("row", labels.get("")), height, comments)
    columns = _labels(labels.get("col", labels.get("")), width, comments)
    for found, size in (rows, height), (columns, width):
        if found is not None and len(found) != size:
            raise InputError(
                f"The DL header lists {count(len(found), 'label')} for {count(size, 'actor')}. "
                "Put quotes round labels that hold spaces, or correct the count."
            )
    is_square = "nr" not in settings
    if is_square and rows and columns:
        columns = in_case_of(rows, columns)
    differ = rows is not None and columns is not None and set(rows) != set(columns)
    header = Header(
        format=kind,
        shape=(height, width),
        two_mode=kind.endswith("2") or height != width or differ,
        is_square=is_square,
        diagonal=not settings.get("diagonal", "").startswith(("a", "n")),
        rows=rows,
        columns=columns,
        embedded=(bool(embedded & {"", "row"}), bool(embedded & {"", "col"})),
        relations=_relations(settings, labels.get("mat", labels.get("lev")), place),
    )
    return header, text[data.end() :], text.count("\n", 0, data.end()) + 1


def _parts(text: str, comments: str) -> tuple[dict[str, str], dict[str, str], set[str]]:
    """Split a header into its settings, the text of its labels by kind, and the embedded kinds."""
    # A line such as #1 may be a label, so it stays until the labels are counted.
    lines = [line for line in text.split("\n") if not _is_remark(line, comments)]
    loose, *pieces = LABELS.split("\n".join(lines))
    settings, labels, embedded = [loose], {}, set()
    for kind, is_embedded, rest in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        kind = (kind or "").lower()[:3]
        if is_embedded:
            embedded.add(kind)
            settings.append(rest)
        else:
            settings += LATE_SETTING.findall(rest)
            labels[kind] = LATE_SETTING.sub("", rest)
    lines = "\n".join(settings).lower().split("\n")
    stated = "\n".join(line for line in lines if not line.lstrip().startswith(tuple(comments)))
    return dict(SETTING.findall(stated)), labels, embedded


def _is_remark(line: str, comments: str) -> bool:
    return line.lstrip().startswith(tuple(comments)) and len(line.split()) > 1 and "," not in line


def _labels(text: str | None, size: int, comments: str) -> list[str] | None:
    """Read a list of labels in the first way that gives as many as there should be.

    They are words, with or without the lines that look like comments, or else whole lines.
    """
    if text is None:
        return None
    readings = [
        [word for line in words.lines_of(text, ",;", marks) for word in line.words]
        for marks in (comments, "")
    ]
    for between in "\n", "[\n,;]":
        readings.append([x.strip().strip('"') for x in re.split(between, text) if x.strip()])
    return next((labels for labels in readings if len(labels) == size), readings[0])


def in_case_of(known: list[str], labels: list[str]) -> list[str]:
    """Spell the labels as the `known` ones are spelt, since UCINET ignores case."""
    spellings = {label.casefold(): label for label in known} | {label: label for label in known}
    return [spellings.get(label) or spellings.get(label.casefold(), label) for label in labels]


def _relations(settings: dict[str, str], text: str | None, place: Line) -> list[str]:
    number = words.whole(settings.get("nm", "1"), place, "the number of matrices")
    if not 1 <= number <= MOST_RELATIONS:
        raise InputError(f"nm must be from 1 to {MOST_RELATIONS:,}. Correct the DL header.")
    names = _labels(text, number, "")
    return names if names and len(names) == number else [str(k + 1) for k in range(number)]
