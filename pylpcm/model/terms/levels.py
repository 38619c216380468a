"""An attribute's categories, in R's order, and ergm's ways of choosing among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import is_vector
from pylpcm.formula.values import AsIs, Extreme
from pylpcm.messages import examples, quote
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Actors
from pylpcm.model.terms.attributes import Attribute


@dataclass(frozen=True, eq=False)
class Factor:
    """A categorical attribute. `codes` has each actor's level's index, or len(levels) for none."""

    name: str
    levels: list[str]
    codes: Actors

    def keeping(self, places: Sequence[int]) -> "Factor":
        recoded = np.full(len(self.levels) + 1, len(places))
        recoded[list(places)] = np.arange(len(places))
        return Factor(self.name, [self.levels[place] for place in places], recoded[self.codes])

    def chosen(
        self, arguments: Arguments, parameter: str, *, base: str | None = None, first: bool = True
    ) -> "Factor":
        """Keep the levels that the term selects, as `select` finds them."""
        sizes = np.bincount(self.codes, minlength=len(self.levels) + 1)[:-1]
        return self.keeping(select(arguments, parameter, self.levels, base, first, sizes))


def r_text(value: Any) -> str:
    """Write a value as R's paste() does."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    return f"{value:.15g}" if isinstance(value, float | np.floating) else str(value)


def factor_of(attributes: list[Attribute]) -> Factor:
    """Make a factor of one attribute, or of the combinations of several."""
    first, *others = attributes
    values = first.values
    if others or (
        values.dtype.kind not in "biuf" and not isinstance(values.dtype, pd.CategoricalDtype)
    ):
        texts = zip(*(map(r_text, attribute.values) for attribute in attributes), strict=True)
        joined = [".".join(parts) for parts in texts]
        # R sorts by the locale, which in most puts "a" before "B".
        order = sorted(set(joined), key=lambda text: (text.casefold(), text.swapcase()))
        values = pd.Series(pd.Categorical(joined, order))
    categories = pd.Categorical(values).remove_unused_categories()
    codes = np.full(first.n, len(categories.categories))
    codes[first.actors] = categories.codes
    name = ".".join(attribute.name for attribute in attributes)
    return Factor(name, list(map(r_text, categories.categories)), codes)


def select(
    arguments: Arguments,
    parameter: str,
    levels: list[str],
    base: str | None = None,
    first: bool = True,
    sizes: Any = None,
) -> list[int]:
    """Return the indices of the levels that `parameter` keeps; NULL keeps all.

    Without it, the older argument `base` names those to drop. Without either, `first` says
    whether the first level stays.
    """
    everything = list(range(len(levels)))
    read = partial(_places, levels=levels, sizes=sizes)
    if arguments.is_written(parameter):
        chosen = arguments.get(parameter, read)
        return everything if chosen is None else chosen
    if base and arguments.is_written(base):
        dropped = arguments.get(base, read)
        return [place for place in everything if place not in (dropped or [])]
    return everything if first else everything[1:]


def _places(name: str, value: Any, levels: list[str], sizes: Any) -> list[int]:
    if isinstance(value, Extreme) and sizes is not None:
        place = int(sizes.argmax() if value.largest else sizes.argmin())
        return [k for k in range(len(levels)) if (k == place) != value.dropped]
    literal = isinstance(value, AsIs)
    value = value.value if literal else value
    values = list(value) if is_vector(value) else [value]
    if literal or (values and all(isinstance(element, str) for element in values)):
        for text in map(r_text, values):
            if text not in levels:
                raise InputError(f"There is no level {quote(text)}, only {examples(levels, 12)}.")
        return list(dict.fromkeys(levels.index(r_text(element)) for element in values))
    if values and all(isinstance(element, bool | np.bool_) for element in values):
        if len(values) not in (1, len(levels)):
            raise InputError(
                f"{name} needs one truth value, or one for each of {len(levels)} levels."
            )
        return np.flatnonzero(np.resize(values, len(levels))).tolist()
    numbers = [checks.as_number(element) for element in values]
    if not all(number.is_integer() and abs(number) <= len(levels) for number in numbers):
        raise InputError(
            f"{name} must name levels, or count their places from 1 to {len(levels)}, with a minus "
            f"sign to drop one. The levels are {examples(levels, 12)}; write numbers among them "
            "as I(c(7, 8))."
        )
    if min(numbers, default=0) >= 0:
        return list(dict.fromkeys(int(number) - 1 for number in numbers if number))
    if max(numbers) > 0:
        raise InputError(f"{name} cannot both keep and drop levels. Use one sign.")
    return [place for place in range(len(levels)) if -place - 1 not in numbers]
