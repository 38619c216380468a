"""Turn a variable of the actors into colours, sizes or shapes, with the key that explains them."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import quote
from pylpcm.model.covariates import Array
from pylpcm.network.categories import categories, is_quantity
from pylpcm.plots.style import COLOURS

# After Okabe and Ito's come darker and paler colours, from Paul Tol's schemes.
CATEGORY_COLOURS = (
    *COLOURS,
    *("#332288", "#882255", "#999933", "#44AA99", "#EE3377", "#225522", "#AAAAFF", "#663333"),
)
OTHER, MISSING = "#777777", "#E3E3E3"
# Each shape is a regular polygon: its number of sides, or 0 for a circle, and the angle of one
# corner, in turns clockwise from the top.
SHAPES = ((0, 0), (4, 1 / 8), (3, 0), (4, 0), (3, 1 / 2), (5, 0), (3, 1 / 4), (3, 3 / 4))
# Radii, as multiples of the usual one.
SMALLEST_SIZE, LARGEST_SIZE = 0.45, 1.9
LONGEST_LABEL = 32


class Entry(NamedTuple):
    """A row of a key."""

    label: str
    colour: str = "#FFFFFF"
    size: float = 1.0
    shape: int = 0


class Key(NamedTuple):
    title: str
    entries: list[Entry]


def colours_of(values: pd.Series) -> tuple[NDArray[np.str_], Key]:
    """Give each category a colour, or a quantity a place on a scale."""
    if not is_quantity(values):
        codes, labels = categories(values)
        codes, labels, has_others = _commonest(codes, labels, len(CATEGORY_COLOURS))
        palette = [*CATEGORY_COLOURS[: len(labels) - has_others], *[OTHER] * has_others]
        entries = [Entry(*row) for row in zip(labels, palette, strict=True)]
        entries += [Entry("missing", MISSING)] * bool((codes < 0).any())
        return np.array([*palette, MISSING])[codes], _key(values, entries)
    x, ticks, low, high = _scale(values)
    # Values of both signs are effects or the like, whose zero matters.
    is_signed, reach = low < 0 < high, max(-low, high)
    low, high = (-reach, reach) if is_signed else (low, high)
    scheme = colormaps["RdBu_r" if is_signed else "viridis"]
    shades = np.array([*map(to_hex, scheme(np.linspace(0, 1, 101))), MISSING])

    def shade(numbers: Array) -> NDArray[np.str_]:
        steps = np.nan_to_num(100 * (numbers - low) / (high - low or 1), nan=101)
        return np.asarray(shades[steps.round().astype(int)])

    entries = [
        Entry(_number(t, high - low), str(c)) for t, c in zip(ticks, shade(ticks), strict=True)
    ]
    return shade(x), _key(values, entries + [Entry("missing", MISSING)] * bool(np.isnan(x).any()))


def sizes_of(values: pd.Series) -> tuple[Array, Key]:
    """Let the area grow evenly with a quantity, or with the order of some categories."""
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        x, ticks, low, high = _scale(values)
        labels = [_number(tick, high - low) for tick in ticks]
    else:
        codes, labels = _few_categories("size", values)
        x, ticks = np.where(codes < 0, np.nan, codes), np.arange(len(labels), dtype=float)
        low, high = 0, len(labels) - 1

    def radius(numbers: Array) -> Array:
        share = (numbers - low) / (high - low) if high > low else 0 * numbers + 0.25
        areas = SMALLEST_SIZE**2 + share * (LARGEST_SIZE**2 - SMALLEST_SIZE**2)
        return np.nan_to_num(np.sqrt(areas), nan=SMALLEST_SIZE / 2)

    entries = [Entry(a, size=b) for a, b in zip(labels, radius(ticks).tolist(), strict=True)]
    entries += [Entry("missing", size=SMALLEST_SIZE / 2)] * bool(np.isnan(x).any())
    return radius(x), _key(values, entries)


def shapes_of(values: pd.Series) -> tuple[NDArray[np.intp], Key]:
    """Give each category a place in `SHAPES`."""
    codes, labels = _few_categories("shape", values)
    shapes = np.where(codes < 0, len(labels), codes)
    labels = labels + ["missing"] * bool((codes < 0).any())
    return shapes, _key(values, [Entry(label, shape=k) for k, label in enumerate(labels)])


def _few_categories(option: str, values: pd.Series) -> tuple[NDArray[np.intp], list[str]]:
    codes, labels = categories(values)
    if (found := len(labels) + (codes < 0).any()) > len(SHAPES):
        raise InputError(
            f"{option} can tell {len(SHAPES)} categories apart, and {quote(values.name)} has "
            f"{found:,}. Give it as color, or group its values."
        )
    return codes, labels


def _commonest(
    codes: NDArray[np.intp], labels: list[str], most: int
) -> tuple[NDArray[np.intp], list[str], bool]:
    """Put all but the commonest categories together, and say whether there were any such."""
    if len(labels) <= most:
        return codes, labels, False
    kept = np.sort(np.argsort(-np.bincount(codes[codes >= 0]), kind="stable")[:most])
    places = np.r_[np.full(len(labels), most), -1]
    places[kept] = np.arange(most)
    rest = f"{len(labels) - most:,} other{'s' * (len(labels) > most + 1)}"
    return places[codes], [*(labels[k] for k in kept), rest], True


def _scale(values: pd.Series) -> tuple[Array, Array, float, float]:
    """Return the numbers, with NaN for any that is not finite; some to list in a key; the range."""
    x = values.to_numpy(float, na_value=np.nan)
    x = np.where(np.isfinite(x), x, np.nan)
    if not len(known := np.unique(x[~np.isnan(x)])):
        return x, known, 0, 0
    low, high = float(known[0]), float(known[-1])
    ticks: Any = known
    if len(known) > 5:
        ticks = np.array(MaxNLocator(4, integer=not (known % 1).any()).tick_values(low, high))
        clear = (ticks[1] - ticks[0]) / 3
        ticks = np.r_[low, ticks[(low + clear < ticks) & (ticks < high - clear)], high]
    return x, ticks, low, high


def _number(x: float, spread: float) -> str:
    """Write a number to about a hundredth of the spread of those beside it."""
    return f"{round(float(x), 2 - math.ceil(math.log10(spread or 1))) if x % 1 else x:z.10g}"


def _key(values: pd.Series, entries: list[Entry]) -> Key:
    title = "" if values.name is None else _short(str(values.name))
    return Key(title, [entry._replace(label=_short(entry.label)) for entry in entries])


def _short(text: str) -> str:
    text = " ".join(text.split())
    half = LONGEST_LABEL // 2
    return text if len(text) <= LONGEST_LABEL else f"{text[: half - 1]}...{text[2 - half :]}"
