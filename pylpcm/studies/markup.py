"""Lay out a table with marked cells and notes as text, Markdown, LaTeX or HTML."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from html import escape

WIDTH = 80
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
class Cell:
    text: str
    marked: bool = False


@dataclass(frozen=True)
class Report:
    """`lead` goes above the table, and `choice` says what its marks stand for."""

    lead: list[str]
    header: list[str]
    rows: list[list[Cell]]
    choice: str
    notes: list[str]


def to_text(report: Report) -> str:
    grid = [[f"{heading} " for heading in report.header]]
    grid += [[_line(c.text) + ("*" if c.marked else " ") for c in row] for row in report.rows]
    first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    table = [
        name.ljust(first) + "".join(c.rjust(w + 1) for c, w in zip(cells, widths, strict=True))
        for name, *cells in grid
    ]
    notes = [f"* marks {report.choice}", *report.notes]
    blocks = (map(_wrap, report.lead), map(str.rstrip, table), map(_wrap, notes))
    return "\n\n".join("\n".join(block) for block in blocks)


def to_markdown(report: Report) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|$&~#]|^[-+]", r"\\\g<0>", _line(text))

    header, *rows = _grid(report, plain, "**{}**")
    rule = [":--", *["--:"] * (len(header) - 1)]
    table = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
    return "\n\n".join([*map(plain, report.lead), table, *map(plain, _bold_notes(report))])


def to_latex(report: Report) -> str:
    def plain(text: str) -> str:
        return re.sub("-(?=-)", "-{}", _line(text).translate(LATEX_ESCAPES))

    header, *rows = (" & ".join(row) + r" \\" for row in _grid(report, plain, r"\textbf{{{}}}"))
    begin = rf"\begin{{tabular}}{{l{'r' * (len(report.header) - 1)}}}"
    table = [r"\noindent", begin, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"]
    lead, notes = (
        [rf"\noindent {plain(text)}" for text in texts]
        for texts in (report.lead, _bold_notes(report))
    )
    return "\n\n".join([*lead, "\n".join(table), *notes])


def to_html(report: Report) -> str:
    def row(tag: str, name: str, *cells: str) -> str:
        numbers = "".join(f'<{tag} style="text-align:right">{cell}</{tag}>' for cell in cells)
        return f'<tr><th style="text-align:left">{name}</th>{numbers}</tr>'

    header, *rows = _grid(report, escape, "<strong>{}</strong>")
    parts = [
        # These classes stop MathJax 2 and 3 from reading users' dollar signs as mathematics.
        '<div class="tex2jax_ignore mathjax_ignore">',
        *(f"<p>{escape(text)}</p>" for text in report.lead),
        '<table style="margin-left:0">',
        row("th", *header),
        *(row("td", *cells) for cells in rows),
        "</table>",
        *(f"<p>{escape(text)}</p>" for text in _bold_notes(report)),
        "</div>",
    ]
    return "\n".join(parts)


def _grid(report: Report, plain: Callable[[str], str], bold: str) -> list[list[str]]:
    rows = [
        [bold.format(plain(cell.text)) if cell.marked else plain(cell.text) for cell in row]
        for row in report.rows
    ]
    return [list(map(plain, report.header)), *rows]


def _bold_notes(report: Report) -> list[str]:
    return [f"Bold marks {report.choice}", *report.notes]


def _line(text: str) -> str:
    return " ".join(text.split())


def _wrap(text: str) -> str:
    """A command stays on one line, so that it can be copied."""
    prose, _, command = text.partition(" Run: ")
    lines = textwrap.wrap(
        _line(prose), WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join([*lines, *([f"  Run: {command}"] if command else [])])
