"""The values that a formula can hold and Python has no type for."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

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


def _missing_level(levels: Any) -> str:
    """Name the level of the missing values, apart from any real level called NA."""
    name = "NA"
    while name in levels:
        name = f"<{name}>"
    return name


def with_missing_level(values: pd.Series) -> pd.Series:
    if not isinstance(values.dtype, pd.CategoricalDtype):
        known = values.dropna().unique()
        # Numbers come first. Text is sorted as R does in most locales, with "a" before "B".
        texts = sorted(
            (x for x in known if isinstance(x, str)), key=lambda x: (x.casefold(), x.swapcase())
        )
        numbers = sorted(x for x in known if not isinstance(x, str))
        values = values.astype(pd.CategoricalDtype(pd.Index([*numbers, *texts], dtype=object)))
    name = _missing_level(list(values.cat.categories))
    return values.cat.add_categories([name]).fillna(name)
