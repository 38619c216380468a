"""The value of a term's argument: constants, variables, arithmetic and a few fixed functions."""

import math
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Real
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import FormulaError
from pylpcm.formula.nodes import Call, Constant, Formula, Name, Node, Operation
from pylpcm.formula.values import AsIs, Extreme, Quoted, with_missing_level
from pylpcm.messages import did_you_mean, say

MAX_VALUES = 10_000

# In R these are ordinary variables, so the user's own come first.
_PREDEFINED = {
    "T": True,
    "F": False,
    "pi": math.pi,
    "LARGEST": Extreme(True),
    "SMALLEST": Extreme(False),
}
_SIGNS: dict[str, np.ufunc] = {"+": np.positive, "-": np.negative}
_ARITHMETIC: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
_COMPARISONS: dict[str, np.ufunc] = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    "abs": np.absolute,
    "ceiling": np.ceil,
    "exp": np.exp,
    "floor": np.floor,
    "log": np.log,
    "sqrt": np.sqrt,
}


class Variables(Protocol):
    """Where a formula's names are looked up."""

    def lookup(self, name: str) -> Any:
        """Return the value of `name`. Raises KeyError if it has none."""

    def explain_unknown(self, name: str) -> str:
        """Return the message for a name that has no value."""


def evaluate(node: Node, formula: Formula, variables: Variables) -> Any:
    """Evaluate `node`, a part of `formula`.

    A variable comes back as it is. `a:b` is a tuple, even of one number, and so is `c(...)` of
    several values.
    """
    return _Evaluator(formula, variables).value(node)


@dataclass(frozen=True)
class _Evaluator:
    formula: Formula
    variables: Variables

    def value(self, node: Node) -> Any:
        match node:
            case Constant():
                return node.value
            case Name():
                return self.variable(node)
            case Call(function=Name(name="c")):
                return self.combine(node)
            case Call(function=Name(name="I"), arguments=(argument,)):
                return AsIs(self.value(argument.value))
            case Call(function=Name(name="addNA"), arguments=(argument,)):
                return self.with_missing_level(argument.value)
            case Call():
                return self.function(node)
            case Operation(operator=":"):
                return self.sequence(node)
            case Operation(operator="~"):
                return Quoted(node.operands)
            case Operation(operator="-", operands=(Name() as name,)) if isinstance(
                level := self.variable(name), Extreme
            ):
                return replace(level, dropped=True)
            case Operation(operator=operator) if operator in _COMPARISONS:
                return self.compare(node)
        assert isinstance(node, Operation)
        return self.apply((_SIGNS if len(node.operands) == 1 else _ARITHMETIC)[node.operator], node)

    def variable(self, node: Name) -> Any:
        try:
            return self.variables.lookup(node.name)
        except KeyError:
            if node.name in _PREDEFINED:
                return _PREDEFINED[node.name]
            raise self.error(self.variables.explain_unknown(node.name), node) from None

    def combine(self, node: Call) -> Any:
        values: list[Any] = []
        for argument in node.arguments:
            if argument.name:
                raise self.error("The values in c(...) cannot have names.", argument.name)
            value = self.value(argument.value)
            if value is not None:
                values.extend(self.elements(value, argument.value))
            if len(values) > MAX_VALUES:
                raise self.too_many(node)
        if len(values) == 1:
            return values[0]
        return tuple(values) or None

    def with_missing_level(self, node: Node) -> Any:
        """Make a factor whose last level, NA, holds the missing values, as R's addNA does."""
        value = self.value(node)
        if not is_vector(value) or not all(map(pd.api.types.is_scalar, value)):
            raise self.error("addNA() takes an attribute, as in ~addNA(office).", node)
        return with_missing_level(pd.Series(value))

    def function(self, node: Call) -> Any:
        name = node.function.name
        if name not in _FUNCTIONS:
            known = ["c", "I", "addNA", *_FUNCTIONS]
            hint = " Write a range as 1:10." if name in ("range", "seq", "seq_len") else ""
            cure = say.either("put any other value in a variable and name that", shell="use those")
            raise self.error(
                f"A formula cannot call {name!r}.{hint or did_you_mean(name, known)} It knows "
                f"{', '.join(known)}; {cure}.",
                node.function,
            )
        if len(node.arguments) != 1 or node.arguments[0].name:
            raise self.error(f"{name}() takes one argument, without a name.", node)
        return self.apply(_FUNCTIONS[name], node)

    def sequence(self, node: Operation) -> tuple[float, ...]:
        ends = []
        for operand in node.operands:
            end = self.numbers(operand)
            if end.size != 1 or not np.isfinite(end).all():
                raise self.error("Each end of a range must be one finite number.", operand)
            ends.append(end.item())
        first, last = ends
        if abs(last - first) >= MAX_VALUES:
            raise self.too_many(node)
        step = 1 if last >= first else -1
        # The slack keeps 1:(0.3/0.1) from losing its end to rounding.
        return tuple(first + step * i for i in range(int(abs(last - first) + 1e-10) + 1))

    def apply(self, function: np.ufunc, node: Node) -> float | tuple[float, ...]:
        operands = [self.numbers(child) for child in node.children]
        if len({operand.size for operand in operands} - {1}) > 1:
            raise self.error("The two sides have different numbers of values.", node)
        # As in R, 1/0 is Inf and sqrt(-1) is NaN; the term then refuses the value.
        with np.errstate(all="ignore"):
            result = function(*operands)
        return tuple(result.tolist()) if result.ndim else float(result)

    def compare(self, node: Operation) -> Any:
        """Compare two values elementwise. As in R, a comparison with a missing value is missing."""
        values = [self.value(operand) for operand in node.operands]
        left, right = (
            pd.Series(self.elements(value, operand), dtype=object).to_numpy()
            for value, operand in zip(values, node.operands, strict=True)
        )
        try:
            left, right = np.broadcast_arrays(left, right)
            known = ~(pd.isna(left) | pd.isna(right))
            result = np.full(len(left), math.nan, object)
            result[known] = _COMPARISONS[node.operator](left[known], right[known]).tolist()
        except (TypeError, ValueError):
            message = "The two sides differ in kind or in their numbers of values."
            raise self.error(message, node) from None
        return tuple(result) if any(map(is_vector, values)) else result[0]

    def numbers(self, node: Node) -> NDArray[np.float64]:
        value = self.value(node)
        elements = self.elements(value, node)
        if not all(isinstance(element, Real | np.bool_) for element in elements):
            raise self.error("A number is needed here.", node)
        try:
            numbers = np.array(elements, dtype=np.float64)
        except OverflowError:
            raise self.error("This number is too large.", node) from None
        return numbers if is_vector(value) else numbers.reshape(())

    def elements(self, value: Any, node: Node) -> list[Any]:
        if not is_vector(value):
            return [value.item() if isinstance(value, np.ndarray) and not value.ndim else value]
        elements = list(islice(value, MAX_VALUES + 1))
        if len(elements) > MAX_VALUES:
            raise self.too_many(node)
        return elements

    def too_many(self, node: Node) -> FormulaError:
        return self.error(f"This has more than {MAX_VALUES:,} values. Use fewer.", node)

    def error(self, message: str, node: Node) -> FormulaError:
        return self.formula.error(message, node.span)


def is_vector(value: Any) -> bool:
    """Test whether `value` is a vector in R's sense: a list, tuple, range, 1-d array or Series."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", None) == 1
