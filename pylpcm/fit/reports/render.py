"""Render a report's sections as text, HTML, Markdown or LaTeX, escaping all that is in them."""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd

Table = list[list[str]]
Format = Callable[[float], str]

WIDTH = 80
INDENT = "  "
LATEX_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after \\, they would be read as its arguments
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
    }
)


@dataclass(frozen=True)
class Section:
    """A part of a report. A fact is a name and its lines, and the table's first row is its header.

    A section without a heading has no facts, and its table and notes are not indented.
    Markdown and LaTeX are only for such sections.
    """

    heading: str = ""
    facts: dict[str, list[str]] = field(default_factory=dict)
    table: Table = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Marked(str):
    """A cell of a section without a heading that is starred in text, and otherwise bold."""


class Report:
    """A result that prints as its sections, and that a notebook shows as HTML."""

    def _sections(self) -> Iterable[Section]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return to_text(self._sections())

    def _repr_html_(self) -> str:
        return to_html(self._sections())


def tabulate(
    frame: pd.DataFrame, usual: Format, special: Mapping[Any, Format], missing: str = "-"
) -> Table:
    """Write a frame's numbers in the `usual` format, except in the columns that are `special`."""
    formats = [special.get(column, usual) for column in frame.columns]
    rows = [[str(frame.index.name or ""), *map(str, frame.columns)]]
    for name, *values in frame.itertuples():
        cells = (missing if pd.isna(x) else f(x) for f, x in zip(formats, values, strict=True))
        rows.append([str(name), *cells])
    return rows


def fixed(decimals: int) -> Format:
    return f"{{:z,.{decimals}f}}".format


def chance(decimals: int) -> Format:
    """Write an estimated probability, or a bound where it would read as impossible or certain."""
    least, number = 10**-decimals, fixed(decimals)

    def write(p: float) -> str:
        if p < least / 2 or p >= 1 - least / 2:
            return f"<{number(least)}" if p < 0.5 else f">{number(1 - least)}"
        return number(p)

    return write


def bounded(p: float, draws: float, decimals: int = 3) -> str:
    """Write a two-sided tail probability, or the bound that so many effective draws can support.

    If none of them is in a tail, its probability is below 3 / draws, at 95% confidence.
    """
    least = min(max(6 / max(draws, 1), 10**-decimals), 1)
    unit = 10 ** math.floor(math.log10(least))
    bound = math.ceil(least / unit - 1e-9) * unit
    return f"<{bound:.1g}" if p < bound / 6 or p < 10**-decimals else fixed(decimals)(p)


def to_text(sections: Iterable[Section]) -> str:
    blocks = (_indented(each) if each.heading else _flush_left(each) for each in sections)
    return "\n\n".join(map("\n".join, blocks))


def to_html(sections: Iterable[Section]) -> str:
    body = "\n".join(part for section in sections for part in _html_parts(section))
    # These classes stop MathJax 2 and 3 from reading users' dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def to_markdown(sections: Iterable[Section]) -> str:
    return "\n\n".join(part for section in sections for part in _markdown_parts(section))


def to_latex(sections: Iterable[Section]) -> str:
    return "\n\n".join(part for section in sections for part in _latex_parts(section))


def _indented(section: Section) -> Iterator[str]:
    yield section.heading
    name_width = max(map(len, section.facts), default=0) + 2
    for name, lines in section.facts.items():
        for i, line in enumerate(lines):
            yield from _wrap(line, INDENT + ("" if i else name).ljust(name_width))
    yield from _aligned(section.table, INDENT, gap=3)
    for note in section.notes:
        yield from _wrap(note, INDENT)


def _flush_left(section: Section) -> Iterator[str]:
    yield from _aligned(_cells(section.table, _one_line, "{}*", "{} "), "", gap=1)
    for note in section.notes:
        # A command stays on one line, so that it can be copied.
        prose, _, command = note.partition(" Run: ")
        yield from _wrap(_one_line(prose), "")
        yield from [f"{INDENT}Run: {command}"] * bool(command)


def _aligned(table: Table, indent: str, gap: int) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for name, *cells in table:
        numbers = (cell.rjust(width + gap) for cell, width in zip(cells, widths[1:], strict=True))
        yield (indent + name.ljust(widths[0]) + "".join(numbers)).rstrip()


def _wrap(text: str, lead: str) -> list[str]:
    hanging = " " * len(lead) or INDENT
    wrapper = textwrap.TextWrapper(
        WIDTH, lead, hanging, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.wrap(text) or [""]


def _html_parts(section: Section) -> Iterator[str]:
    style = ";vertical-align:top" if section.heading else ""

    def row(tag: str, side: str, name: str, *cells: str) -> str:
        others = "".join(f'<{tag} style="text-align:{side}{style}">{c}</{tag}>' for c in cells)
        return f'<tr><th style="text-align:left{style}">{name}</th>{others}</tr>'

    if section.heading:
        yield f"<h4>{escape(section.heading)}</h4>"
    facts = {escape(name): "<br>".join(map(escape, lines)) for name, lines in section.facts.items()}
    table = _cells(section.table, escape, "<strong>{}</strong>")
    rows = [row("td", "left", *fact) for fact in facts.items()]
    rows += [row("td" if i else "th", "right", *cells) for i, cells in enumerate(table)]
    if rows:
        yield from ['<table style="margin-left:0">', *rows, "</table>"]
    yield from (f"<p>{escape(note)}</p>" for note in section.notes)


def _markdown_parts(section: Section) -> Iterator[str]:
    if table := _cells(section.table, _escape_markdown, "**{}**"):
        table.insert(1, [":--", *["--:"] * (len(table[0]) - 1)])
        yield "\n".join(f"| {' | '.join(row)} |" for row in table)
    yield from map(_escape_markdown, section.notes)


def _latex_parts(section: Section) -> Iterator[str]:
    if table := _cells(section.table, _escape_latex, r"\textbf{{{}}}"):
        header, *rows = (" & ".join(row) + r" \\" for row in table)
        begin, rule = rf"\begin{{tabular}}{{l{'r' * (len(table[0]) - 1)}}}", r"\hline"
        yield "\n".join([r"\noindent", begin, rule, header, rule, *rows, rule, r"\end{tabular}"])
    yield from (rf"\noindent {_escape_latex(note)}" for note in section.notes)


def _cells(table: Table, escaped: Callable[[str], str], marked: str, plain: str = "{}") -> Table:
    """Escape each cell, and put it in the template for a `marked` or a `plain` one."""
    return [
        [(marked if isinstance(cell, Marked) else plain).format(escaped(cell)) for cell in row]
        for row in table
    ]


def _escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~#]|^[-+]", r"\\\g<0>", _one_line(text))


def _escape_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", _one_line(text).translate(LATEX_ESCAPES))


def _one_line(text: str) -> str:
    return " ".join(text.split())
