"""The values that a formula can hold and Python has no type for."""

from dataclasses import dataclass
from typing import Any

from pylpcm.formula.nodes import Node


@dataclass(frozen=True)
class Quoted:
    """`~ x` or `x ~ y` in an argument. The term evaluates its sides among the attributes."""

    sides: tuple[Node, ...]


@dataclass(frozen=True)
class AsIs:
    """`I(x)`, which makes numbers mean the levels of that value, not the levels' positions."""

    value: Any


@dataclass(frozen=True)
class Extreme:
    """ergm's LARGEST or SMALLEST level, or with a minus sign all the others."""

    largest: bool
    dropped: bool = False
