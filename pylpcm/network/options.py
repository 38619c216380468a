"""The options that `as_network` and `read_network` share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import quote, say

LAYOUTS = ("edgelist", "matrix", "nominations", "adjlist")


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read a table. `layout` is one of `LAYOUTS`, and the rest are the user's keywords."""

    bipartite: bool | int | None = None
    layout: str | None = None
    ends: Sequence[str | int] | None = None
    missing: Any = None
    name_sep: str | None = None
    weight: Any = None
    has_vertices: bool = False

    def __post_init__(self) -> None:
        are_ends = isinstance(self.ends, list | tuple) and len(self.ends) >= 2
        are_codes = all(isinstance(code, str | Real | None) for code in listed(self.missing))
        is_column = isinstance(self.weight, str | Integral | None) and self.weight is not True
        require(
            self,
            ends=(self.ends is None or are_ends, "two or more headings, or numbers from 1"),
            missing=(are_codes, "a code such as 99, or several"),
            name_sep=(isinstance(self.name_sep, str | None), "text, such as ';', or '' for none"),
            weight=(is_column, f"a column's heading or number, or {say:False}"),
        )

    @property
    def codes(self) -> frozenset[str]:
        """The user's codes for a missing name or value, as text."""
        return frozenset(map(text_of, listed(self.missing))) - {""}

    @property
    def value_codes(self) -> frozenset[str]:
        """The codes for an unobserved value. A 0 may stand for nobody, but as a value is no tie."""
        return self.codes - {"0"}

    @property
    def guesses_codes(self) -> bool:
        return self.missing is None or bool(self.codes)

    def literal(self) -> Self:
        """Return the options under which every cell of names holds one name, as it stands."""
        missing = "" if self.missing is None else self.missing
        return replace(self, missing=missing, name_sep=self.name_sep or "")

    def refuse_unused(self, source: str, *used: str) -> None:
        """Refuse the options for a table of ties, other than those `used` by this `source`."""
        for name in ("ends", "missing", "name_sep", "weight"):
            if getattr(self, name) is not None and name not in used:
                raise InputError(
                    f"{say(name)} is for a table of ties, and this is {source}. Leave it out."
                )


@dataclass(frozen=True, kw_only=True)
class TieOptions:
    """Which ties to keep, what to do with their repeats, and who answered."""

    where: Mapping[Any, Any] | None = None
    repeats: str | None = None
    respondents: Any = None
    nonrespondents: Any = None

    def __post_init__(self) -> None:
        example = where_text("wave", 1)
        is_rule = self.repeats is None or str(self.repeats) in ("first", "sum", "count")
        require(
            self,
            where=(isinstance(self.where, Mapping | None), f"a column and its value: {example}"),
            repeats=(is_rule, "'first', 'sum' or 'count'"),
        )
        if self.respondents is not None and self.nonrespondents is not None:
            raise InputError(
                f"{say:respondents} and {say:nonrespondents} say the same. Leave one out."
            )

    @property
    def are_given(self) -> bool:
        return any(value is not None for value in vars(self).values())


def require(options: Any, **checks: tuple[bool, str]) -> None:
    """Refuse the first option that is not valid. Each check also says what was expected."""
    for name, (valid, expected) in checks.items():
        if not valid:
            found = quote(getattr(options, name))
            raise InputError(f"{say(name)} must be {expected}, not {found}.")


def listed(value: Any) -> list[Any]:
    """Return the elements of a list, or a lone value as a list."""
    return list(value) if pd.api.types.is_list_like(value) else [value]


def text_of(value: Any) -> str:
    """Write a cell as a file would hold it: blank if it is missing, and 3 for 3.0."""
    if isinstance(value, str):
        return str(value)
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    is_whole = isinstance(value, float | np.floating) and float(value).is_integer()
    return str(int(value) if is_whole else value)


def where_text(column: Any, value: Any) -> str:
    """Write the option that keeps the rows with this value, in the user's language."""
    name, text = quote(column), quote(value)
    shell = f"--where {f'{column}={text_of(value)}'!r}"
    return say.either(f"where={{{name}: {text}}}", f"where = list({name} = {text})", shell)
