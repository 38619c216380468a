"""Match a term's arguments to its parameters, as R does, and check their values."""

from collections.abc import Callable
from typing import Any, TypeVar

from pylpcm.errors import FormulaError, InputError
from pylpcm.formula import Formula, Term, evaluate
from pylpcm.formula.nodes import Argument
from pylpcm.messages import did_you_mean
from pylpcm.model.scope import Scope

T = TypeVar("T")


class Arguments:
    """The evaluated arguments of one term, under R's names. NULL counts as not given."""

    def __init__(
        self,
        term: Term,
        parameters: tuple[str, ...],
        formula: Formula,
        scope: Scope,
        quoted: tuple[str, ...] = (),
    ) -> None:
        self.term = term
        self.formula, self.scope = formula, scope
        self._arguments = _match(term, parameters, formula)
        self._values = {
            name: argument.value if name in quoted else evaluate(argument.value, formula, scope)
            for name, argument in self._arguments.items()
        }

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def is_written(self, name: str) -> bool:
        """Test whether the term has the argument at all, if only as NULL."""
        return name in self._arguments

    def source(self, name: str) -> str:
        """Return the argument's value as it is written in the formula."""
        return self.formula.source(self._arguments[name].value.span)

    def require(self, name: str, check: Callable[[str, Any], T], example: str) -> T:
        """Check and return an argument as `get` does, but refuse a term that lacks it."""
        value = self.get(name, check)
        if value is None:
            raise self.error(f"{self.term.name}() needs {name}, as in {self.term.name}({example}).")
        return value

    def get(self, name: str, check: Callable[[str, Any], T]) -> T | None:
        """Return `check(name, value)`, or None if the argument is not given.

        An InputError from `check` is raised again, pointing at the argument.
        """
        if name not in self:
            return None
        try:
            return check(name, self._values[name])
        except FormulaError:
            raise
        except InputError as error:
            raise self.error(str(error), name) from None

    def error(self, message: str, name: str | None = None) -> FormulaError:
        """Make an error that points at the named argument, or at the term if there is none."""
        place = self._arguments.get(name or "", self.term)
        return self.formula.error(message, place.span)


def _match(term: Term, parameters: tuple[str, ...], formula: Formula) -> dict[str, Argument]:
    """Match named arguments to their parameters, and the others to those left, in order."""
    takes = f"It takes {', '.join(parameters) or 'none'}."
    named = [(argument.name, argument) for argument in term.arguments if argument.name]
    in_full = {written.name.replace("_", ".") for written, _ in named}
    matched: dict[str, Argument] = {}
    for written, argument in named:
        name = written.name.replace("_", ".")
        if name not in parameters:  # R lets a name be cut short
            longer = [p for p in parameters if p.startswith(name) and p not in in_full]
            if len(longer) != 1:
                hint = did_you_mean(name, parameters)
                hint = f" It could be {' or '.join(longer)}." if name and longer else hint
                message = f"{term.name}() has no argument {written.name!r}.{hint} {takes}"
                raise formula.error(message, written.span)
            name = longer[0]
        if name in matched:
            raise formula.error(f"{name} is given twice. Keep one.", argument.span)
        matched[name] = argument
    free = [name for name in parameters if name not in matched]
    for argument in term.arguments:
        if argument.name is None:
            if not free:
                raise formula.error(f"{term.name}() has too many arguments. {takes}", argument.span)
            matched[free.pop(0)] = argument
    return matched
