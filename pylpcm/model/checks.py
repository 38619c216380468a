"""The limits on a model's numbers, and checks that return each number in its plain type."""

import math
import reprlib
from collections.abc import Callable
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import MAX_VALUES, is_vector
from pylpcm.messages import say

MAX_G = 100
MAX_D = 50
AUTOMATIC_D = 8  # the top of d="auto"
MAX_COEFFICIENTS = 500
SMALLEST, LARGEST = 1e-8, 1e8


def positive(name: str, value: Any) -> float:
    if not SMALLEST <= (number := as_number(value)) <= LARGEST:
        raise refusal(name, "a positive number from 1e-8 to 1e8", value)
    return number


def positive_or_zero(name: str, value: Any) -> float:
    if (number := as_number(value)) != 0 and not SMALLEST <= number <= LARGEST:
        raise refusal(name, "0 or a positive number from 1e-8 to 1e8", value)
    return number


def real(name: str, value: Any) -> float:
    if not abs(number := as_number(value)) <= LARGEST:
        raise refusal(name, "a number from -1e8 to 1e8", value)
    return number


def whole(name: str, value: Any, low: int, high: int) -> int:
    if not (low <= (number := as_number(value)) <= high and number.is_integer()):
        raise refusal(name, f"a whole number from {low} to {high}", value)
    return int(number)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, say("True or False"), value)
    return bool(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise refusal(name, "some text in quotes", value)
    return value


def one_of(*choices: str) -> Callable[[str, Any], str]:
    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise refusal(name, " or ".join(f'"{choice}"' for choice in choices), value)
        return value

    return check


def one_or_several(
    name: str, value: Any, check: Callable[[str, Any], float]
) -> float | tuple[float, ...]:
    return several(name, value, check) if is_vector(value) else check(name, value)


def several(name: str, values: Any, check: Callable[[str, Any], float]) -> tuple[float, ...]:
    """Check each element of a list, tuple, range, array or Series."""
    elements = list(islice(values, MAX_VALUES + 1)) if is_vector(values) else []
    if not 1 <= len(elements) <= MAX_VALUES:
        raise refusal(name, f"a list of 1 to {MAX_VALUES:,} numbers", values)
    return tuple(check(f"Each value of {say(name)}", element) for element in elements)


def as_number(value: Any) -> float:
    """Convert `value` to a float, or to NaN, which fails every check, if it is not real."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def refusal(name: str, wanted: str, value: Any) -> InputError:
    """Make the error for a bad value of the setting `name`."""
    return InputError(f"{say(name)} must be {wanted}, not {describe(value)}.")


def describe(value: Any) -> str:
    """Describe any value briefly, for an error message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return f"the text {reprlib.repr(value)}"
    if value is None or isinstance(value, bool):
        return say(str(value))
    if isinstance(value, float):
        return "NA (NaN)" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, int):
        return str(value) if value.bit_length() < 64 else "a number that large"
    if is_vector(value):
        return say("a list of values") if list(islice(value, 1)) else "an empty list"
    return f"an object of type {type(value).__name__}"
