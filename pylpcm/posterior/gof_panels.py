"""Bin and scale a statistic of `gof`, so that a plot of it shows where the model fails."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.posterior.structure import STATISTICS

MOST_BINS = 18
# These count things of unlike sizes, so that no one scale would show them all.
STANDARDISED = ("triadcensus", "model", "mutual")
# Where the tallest count is this many times the middle one, the axis is like a logarithm's.
WIDE_RANGE = 20


class Panel(NamedTuple):
    """One statistic, on the scale of its plot. `simulated` has a row for each network.

    The first `ordered` levels lie on a line. `ticks` are where the `tick_labels` go.
    """

    x_label: str
    y_label: str
    levels: list[str]
    ordered: int
    observed: Array
    simulated: Array
    missed: NDArray[np.bool_]
    ticks: Array
    tick_labels: list[str]


def panel_of(
    name: str, observed: pd.Series, simulated: pd.DataFrame, missed: Sequence[Any], logodds: bool
) -> Panel:
    counts = np.vstack([observed.to_numpy(float), simulated.to_numpy(float)])
    levels, is_missed = list(observed.index), observed.index.isin(missed)
    ordered = sum(not isinstance(level, str) and level < np.inf for level in levels)
    labels = ["∞" if level == np.inf else str(level) for level in levels]
    if ordered > MOST_BINS:
        starts = [*_bin_starts(np.array(levels[:ordered], int)), *range(ordered, len(levels))]
        spans = ((labels[a], labels[b - 1]) for a, b in pairwise([*starts, len(levels)]))
        labels = [low if low == high else f"{low}–{high}" for low, high in spans]
        ordered -= len(levels) - len(starts)
        counts, is_missed = (
            np.add.reduceat(counts, starts, 1),
            np.logical_or.reduceat(is_missed, starts),
        )
        # A bin that is out of range as a whole says more than one that has a stray level.
        beyond = (counts[0] < counts[1:].min(axis=0)) | (counts[0] > counts[1:].max(axis=0))
        is_missed = beyond if is_missed.any() and beyond.any() else is_missed
    values, ticks, numbers, of = _scaled(name, counts, logodds)
    texts = [f"{x:z,.10g}".replace("-", "−") for x in numbers]
    by = STATISTICS[name].by
    return Panel(by, of, labels, ordered, values[0], values[1:], is_missed, ticks, texts)


def _bin_starts(levels: NDArray[np.integer]) -> list[int]:
    """Return the first place of each bin. Their widths grow as the noise in a count does."""
    edges = np.linspace(np.sqrt(levels[0]), np.sqrt(levels[-1] + 1), MOST_BINS + 1)
    # Sorted, since a bin that rounding made narrower than the last would look like a dip.
    widths = np.sort(np.diff(np.square(edges).round()))
    return list(np.unique(np.searchsorted(levels, levels[0] + np.r_[0, widths[:-1].cumsum()])))


def _scaled(name: str, counts: Array, logodds: bool) -> tuple[Array, Array, Array, str]:
    """Return the counts on the plot's scale, its ticks, their numbers, and the axis's label."""
    of = STATISTICS[name].of
    if logodds and name != "model":  # half a count keeps them finite
        values = np.log((counts + 0.5) / (counts.sum(axis=1, keepdims=True) - counts + 0.5))
        ticks = _round_ticks(values.min(), values.max())
        return values, ticks, ticks, f"{of}, log-odds"
    if name in STANDARDISED:
        least = 1e-9 * (1 + abs(counts).max(axis=0)) if name == "model" else 1
        scores = (counts - counts[1:].mean(axis=0)) / np.maximum(counts[1:].std(axis=0), least)
        sizes = np.r_[2, np.outer(10.0 ** np.arange(12), [5, 20]).ravel()]
        numbers = np.r_[-sizes[::-1], 0, sizes]
        numbers = numbers[(min(scores.min(), -2) <= numbers) & (numbers <= max(scores.max(), 2))]
        label = f"{of}: SDs from the model's mean"
        return np.arcsinh(scores / 2), np.arcsinh(numbers / 2), numbers, label
    if counts.max() > WIDE_RANGE * max(np.median(counts.mean(axis=0)), 5):
        numbers = np.r_[0, 10.0 ** np.arange(int(np.log10(counts.max())) + 1)]
        return np.arcsinh(counts), np.arcsinh(numbers), numbers, f"{of}, log scale"
    ticks = _round_ticks(0, max(counts.max(), 4))
    return counts, ticks, ticks, of


def _round_ticks(low: float, high: float) -> Array:
    steps = np.outer(10.0 ** np.arange(-3, 19), [1, 2, 5]).ravel()
    step = steps[np.searchsorted(steps, (high - low) / 6)]
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1))
