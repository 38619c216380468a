"""Cut a formula's text into tokens."""

import re
from typing import NamedTuple

from pylpcm.formula.messages import Span, error_at
from pylpcm.messages import say

_TOKEN = re.compile(
    r"""
      (?P<space>  \s+ | \#[^\n]* )
    | (?P<number> (?:[0-9]+\.?[0-9]*|\.[0-9]+) (?:[eE][+-]?[0-9]+)? L? )
    | (?P<name>   [\w.]+ )
    | (?P<quoted> `[^`]+` )
    | (?P<string> "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' )
    | (?P<symbol> \*\* | [<>=!]= | [-+*/^:~(),=<>] )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'", "`": "`"}


class Token(NamedTuple):
    """One token of a formula.

    `kind` is "number", "name", "quoted" (a name in backticks), "string", "end" or a symbol.
    """

    kind: str
    value: str
    span: Span


def tokenize(text: str) -> list[Token]:
    """Split `text` into tokens, of which the last has the kind "end"."""
    tokens = []
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise error_at(text, Span(position, position + 1), _complaint(text[position]))
        kind, value, span = str(match.lastgroup), match.group(), Span(*match.span())
        position = span.end
        if kind == "symbol":
            kind = "^" if value == "**" else value
        elif kind == "quoted":
            value = value[1:-1]
        elif kind == "string":
            value = _unescape(text, span)
        if kind != "space":
            tokens.append(Token(kind, value, span))
    return [*tokens, Token("end", "", Span(len(text), len(text)))]


def _unescape(text: str, span: Span) -> str:
    def replace(escape: re.Match[str]) -> str:
        code = escape.group(1)
        if len(code) > 1:
            return chr(int(code[1:], 16))
        if code in _ESCAPED:
            return _ESCAPED[code]
        start = span.start + 1 + escape.start()
        message = "Unknown escape in a string. Write \\\\ for a backslash."
        raise error_at(text, Span(start, start + 2), message)

    return _ESCAPE.sub(replace, text[span.start + 1 : span.end - 1])


def _complaint(character: str) -> str:
    if character in "\"'":
        return f"This string has no closing {character}."
    if character == "`":
        return "A backtick must be followed by a name and a closing backtick."
    if character in "[$@%":
        cure = say.either("Put the value in a variable and name that; write", shell="Write")
        return f"A formula cannot use {character!r}. {cure} several values as c(1, 2, 3) or 1:3."
    if character in "“”‘’":
        return f"A formula cannot use {character!r}. Write strings in straight quotes."
    return f"A formula cannot use {character!r}."
