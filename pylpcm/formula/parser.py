"""Parse a formula, with R's grammar and precedence."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pylpcm.errors import FormulaError
from pylpcm.formula.messages import Span, error_at
from pylpcm.formula.nodes import Argument, Call, Constant, Formula, Name, Node, Operation, Term
from pylpcm.formula.tokens import Token, tokenize
from pylpcm.messages import say

MAX_LENGTH = 10_000
MAX_DEPTH = 50

_EXAMPLE = '"net ~ euclidean(d=2, G=1:10)"'
_TOO_DEEP = f"This is nested more than {MAX_DEPTH} deep. Put its value in a variable."
_COMPARISONS = dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), 2)
_INFIX = {"~": 1, **_COMPARISONS, "+": 3, "-": 3, "*": 4, "/": 4, ":": 5, "^": 7}
_PREFIX = {"~": 1, "+": 6, "-": 6}
_CONSTANTS: dict[str, float | bool | None] = {
    "TRUE": True,
    "True": True,
    "FALSE": False,
    "False": False,
    "NULL": None,
    "None": None,
    "NA": math.nan,
    "NaN": math.nan,
    "Inf": math.inf,
}


def parse(text: str) -> Formula:
    """Read `lhs ~ term(arguments) + ...`, or raise a FormulaError that points at the fault."""
    if not isinstance(text, str):
        raise FormulaError(
            f"The formula must be a string such as {_EXAMPLE}, not a {type(text).__name__}. "
            "A network goes in the second argument, data."
        )
    if len(text) > MAX_LENGTH:
        raise FormulaError(
            f"The formula has {len(text):,} characters and the limit is {MAX_LENGTH:,}. "
            "Put long values in variables and name those."
        )
    return _Parser(text).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokenize(text)
        self.position = 0
        self.depth = 0
        self.terms: list[Term] = []
        self.intercept = True

    def formula(self) -> Formula:
        if all(token.kind != "~" for token in self.tokens):
            message = f"A formula needs a '~' before its terms, as in {_EXAMPLE}."
            raise self.error(message, Span(0, len(self.text)))
        lhs = self.left_side()
        self.term_list(removed=False)
        if self.peek().kind != "end":
            raise self.unexpected("'+' or the end of the formula")
        return Formula(self.text, lhs, tuple(self.terms), self.intercept)

    def left_side(self) -> Name | None:
        if self.accept("~"):
            return None
        name = self.accept("name", "quoted")
        if name and self.accept("~"):
            return Name(name.span, name.value)
        end = next(token for token in self.tokens if token.kind == "~").span.start
        cure = say.either("Put the network in a variable or pass it as data", shell="Leave it out")
        span = Span(self.tokens[0].span.start, len(self.text[:end].rstrip()))
        raise self.error(f"The left of '~' must be one name. {cure}.", span)

    def term_list(self, removed: bool) -> None:
        while True:
            minus = removed
            while sign := self.accept("+", "-"):
                minus ^= sign.kind == "-"
            if opening := self.accept("("):
                with self.nested():
                    self.term_list(minus)
                self.close(opening, "'+' or ')'")
            else:
                self.term(minus)
            if operator := self.accept(":", "*", "/", "^"):
                message = "Interactions of terms are not supported. Join terms with '+'."
                raise self.error(message, operator.span)
            if self.peek().kind not in ("+", "-"):
                return

    def term(self, removed: bool) -> None:
        head = self.accept("name", "quoted", "number")
        if head is None:
            raise self.unexpected("a term, such as euclidean(d=2)")
        if head.kind == "number" and self.peek().kind != "(":
            if _number(head) not in (0, 1):
                raise self.error("The only numbers that are terms are 1 and 0.", head.span)
            self.intercept = (_number(head) == 1) != removed
            return
        arguments = self.arguments() if self.peek().kind == "(" else ()
        span = self.span_from(head.span)
        if removed:
            raise self.error("Only the intercept can be removed, with '- 1'.", span)
        self.terms.append(Term(span, head.value, head.span, arguments))

    def arguments(self) -> tuple[Argument, ...]:
        opening = self.advance()
        arguments = []
        while self.peek().kind not in (")", "end"):
            first, name = self.peek(), None
            if first.kind in ("name", "quoted", "string") and self.peek(1).kind == "=":
                name = Name(first.span, first.value)
                self.position += 2
            value = self.expression()
            arguments.append(Argument(self.span_from(first.span), name, value))
            if not self.accept(","):
                break
        self.close(opening, "',' or ')'")
        return tuple(arguments)

    def expression(self, floor: int = 0) -> Node:
        """Read operands joined by operators that bind more tightly than `floor`."""
        with self.nested():
            node = self.operand()
            while node.height <= MAX_DEPTH and _INFIX.get(self.peek().kind, 0) > floor:
                operator = self.advance().kind
                # Only ^ groups from the right.
                right = self.expression(_INFIX[operator] - (operator == "^"))
                node = Operation(self.span_from(node.span), operator, (node, right))
        if node.height > MAX_DEPTH:
            raise self.error(_TOO_DEEP, node.span)
        return node

    def operand(self) -> Node:
        if token := self.accept(*_PREFIX):
            operand = self.expression(_PREFIX[token.kind])
            return Operation(self.span_from(token.span), token.kind, (operand,))
        if token := self.accept("("):
            inner = self.expression()
            self.close(token, "')'")
            return replace(inner, span=self.span_from(token.span))
        if token := self.accept("number"):
            return Constant(token.span, _number(token))
        if token := self.accept("string"):
            return Constant(token.span, token.value)
        if token := self.accept("name", "quoted"):
            if token.kind == "name" and token.value in _CONSTANTS:
                return Constant(token.span, _CONSTANTS[token.value])
            name = Name(token.span, token.value)
            if self.peek().kind != "(":
                return name
            arguments = self.arguments()
            return Call(self.span_from(token.span), name, arguments)
        raise self.unexpected("a value")

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.position + ahead]

    def advance(self) -> Token:
        self.position += 1
        return self.peek(-1)

    def accept(self, *kinds: str) -> Token | None:
        return self.advance() if self.peek().kind in kinds else None

    def close(self, opening: Token, expected: str) -> None:
        if self.peek().kind == "end":
            raise self.error("This '(' has no closing ')'.", opening.span)
        if not self.accept(")"):
            raise self.unexpected(expected)

    def span_from(self, first: Span) -> Span:
        return Span(first.start, self.peek(-1).span.end)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self.depth == MAX_DEPTH:
            raise self.error(_TOO_DEEP, self.peek().span)
        self.depth += 1
        yield
        self.depth -= 1

    def unexpected(self, expected: str) -> FormulaError:
        token = self.peek()
        found = "the formula ends" if token.kind == "end" else f"found {token.value[:30]!r}"
        return self.error(f"Expected {expected}, but {found}.", token.span)

    def error(self, message: str, span: Span) -> FormulaError:
        return error_at(self.text, span, message)


def _number(token: Token) -> float:
    return float(token.value.removesuffix("L"))
