"""Wording shared by the errors and warnings about network data."""

import sys
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from pylpcm.errors import DataWarning, PylpcmWarning

LONGEST_QUOTE = 60


def count(number: int, noun: str) -> str:
    """'1 tie', '1,200 ties'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quote(value: Any) -> str:
    """A user's value as Python would write it, cut short if it is long."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "..."


def examples(values: Iterable[Any], most: int = 3) -> str:
    """The first few values, quoted."""
    first = [quote(value) for value in islice(values, most + 1)]
    return ", ".join(first[:most] + ["..."] * (len(first) > most)) or "none"


def warn(message: str, category: type[PylpcmWarning] = DataWarning) -> None:
    """Give a warning that points at the user's line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pylpcm."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
