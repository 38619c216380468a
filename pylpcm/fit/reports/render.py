"""Lay out headed sections of facts, tables and notes, as plain text or HTML."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from html import escape

WIDTH = 80
INDENT = "  "


@dataclass(frozen=True)
class Section:
    """A fact is a name and its lines. The table's first row is its header."""

    heading: str
    facts: dict[str, list[str]] = field(default_factory=dict)
    table: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def to_text(sections: Iterable[Section]) -> str:
    return "\n\n".join("\n".join(_text_lines(section)) for section in sections)


def to_html(sections: Iterable[Section]) -> str:
    body = "\n".join(part for section in sections for part in _html_parts(section))
    # These classes stop MathJax 2 and 3 from reading users' dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def _text_lines(section: Section) -> Iterator[str]:
    yield section.heading
    name_width = max(map(len, section.facts), default=0) + 2
    for name, lines in section.facts.items():
        for i, line in enumerate(lines):
            yield _wrap(line, INDENT + ("" if i else name).ljust(name_width))
    widths = [max(map(len, column)) for column in zip(*section.table, strict=True)]
    for name, *cells in section.table:
        numbers = (cell.rjust(width + 3) for cell, width in zip(cells, widths[1:], strict=True))
        yield (INDENT + name.ljust(widths[0]) + "".join(numbers)).rstrip()
    for note in section.notes:
        yield _wrap(note, INDENT)


def _wrap(text: str, lead: str) -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _html_parts(section: Section) -> Iterator[str]:
    yield f"<h4>{escape(section.heading)}</h4>"
    rows = [
        _cell("th", "left", name) + _cell("td", "left", *lines)
        for name, lines in section.facts.items()
    ]
    for i, (name, *cells) in enumerate(section.table):
        numbers = (_cell("td" if i else "th", "right", cell) for cell in cells)
        rows.append(_cell("th", "left", name) + "".join(numbers))
    if rows:
        yield '<table style="margin-left:0">'
        yield from (f"<tr>{row}</tr>" for row in rows)
        yield "</table>"
    yield from (f"<p>{escape(note)}</p>" for note in section.notes)


def _cell(tag: str, side: str, *lines: str) -> str:
    text = "<br>".join(map(escape, lines))
    return f'<{tag} style="text-align:{side};vertical-align:top">{text}</{tag}>'
