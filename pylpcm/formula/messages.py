"""Errors that point at a place in a formula."""

import unicodedata
from typing import NamedTuple

from pylpcm.errors import FormulaError

_CONTEXT = 60  # characters shown on each side of the place


class Span(NamedTuple):
    """The place `text[start:end]` in a formula."""

    start: int
    end: int


def error_at(text: str, span: Span, message: str) -> FormulaError:
    """Return an error that shows `message`, then the formula with carets under `span`."""
    start, end = span.start, min(span.end, span.start + _CONTEXT)
    before = ("..." if start > _CONTEXT else "") + _one_line(text[max(0, start - _CONTEXT) : start])
    place = _one_line(text[start:end])
    after = _one_line(text[end : end + _CONTEXT]) + ("..." if len(text) > end + _CONTEXT else "")
    carets = " " * _columns(before) + "^" * max(1, _columns(place))
    return FormulaError(f"{message}\n    {before}{place}{after}\n    {carets}")


def _one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _columns(text: str) -> int:
    """Return the width of `text` in a terminal."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )
