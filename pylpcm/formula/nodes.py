"""The tree that a formula is parsed into. Every node knows its place in the text."""

from dataclasses import dataclass
from functools import cached_property

from pylpcm.errors import FormulaError
from pylpcm.formula.messages import Span, error_at


@dataclass(frozen=True)
class Node:
    """An expression."""

    span: Span

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    @cached_property
    def height(self) -> int:
        return 1 + max((child.height for child in self.children), default=0)


@dataclass(frozen=True)
class Constant(Node):
    """A number, a string, TRUE, FALSE, NULL (None) or NA (NaN)."""

    value: float | str | bool | None


@dataclass(frozen=True)
class Name(Node):
    """A variable."""

    name: str


@dataclass(frozen=True)
class Operation(Node):
    """An operator with one operand or two."""

    operator: str
    operands: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.operands


@dataclass(frozen=True)
class Argument:
    """An argument of a call or a term. A positional one has no name."""

    span: Span
    name: Name | None
    value: Node


@dataclass(frozen=True)
class Call(Node):
    """A function applied to arguments, such as `c(1, 2)`."""

    function: Name
    arguments: tuple[Argument, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return tuple(argument.value for argument in self.arguments)


@dataclass(frozen=True)
class Term:
    """A term on the right of `~`. `edges` and `edges()` are the same term."""

    span: Span
    name: str
    name_span: Span
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class Formula:
    """A parsed formula.

    `lhs` is None in a one-sided formula. A bare `1`, `0` or `-1` sets `intercept`, as in R,
    and is not among the `terms`.
    """

    text: str
    lhs: Name | None
    terms: tuple[Term, ...]
    intercept: bool

    def __str__(self) -> str:
        return self.text

    def source(self, span: Span) -> str:
        """Return the text at `span` without white space, as R puts it in a coefficient's name."""
        return "".join(self.text[span.start : span.end].replace("`", "").split())

    def error(self, message: str, span: Span | None = None) -> FormulaError:
        """Make an error that points at `span`, or at the whole formula."""
        return error_at(self.text, span or Span(0, len(self.text)), message)
