"""A network's statistics over boxes of the same in simulated networks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pylpcm.plots.panels import panels
from pylpcm.plots.style import (
    COLOURS,
    FONT_SIZE,
    GREY,
    LITERAL,
    drawable,
    label_axes,
    mark_unreliable,
    prepare_axes,
)

MOST_TICKS = 16
BOX, MISSED = "#CBD5E0", "#1A202C"


@dataclass(frozen=True, eq=False)
class Panel:
    """One statistic, observed and simulated.

    `simulated` has a row for each network. `is_tally` says whether the values are counts.
    `missed` are the levels at which the model fails.
    """

    x_label: str
    y_label: str
    observed: pd.Series
    simulated: pd.DataFrame
    is_tally: bool
    missed: Sequence[Any] = ()


def plot_gof(
    statistics: Sequence[Panel], *, logodds: bool = False, unreliable: bool = False, ax: Any = None
) -> Figure:
    """Plot each statistic over boxes of the middle half of its simulations, with 95% whiskers."""
    count = len(statistics)
    if ax is None:
        columns = 2 if count == 4 else min(count, 3)
        rows = math.ceil(count / columns)
        axes = panels(None, rows, columns, (4 * columns, 3 * rows + 0.3))
        for spare in axes[count:]:
            spare.remove()
    else:
        axes = panels(ax, 1, count, (0, 0))
    for statistic, panel in zip(statistics, axes, strict=False):
        keys = _draw(panel, statistic, logodds and statistic.is_tally)
    if unreliable:
        mark_unreliable(axes[0])
    if ax is None:
        texts = ["observed", "simulated: middle 50% and 95%"]
        axes[0].figure.legend(
            keys, texts, loc="outside upper right", ncols=2, frameon=False, fontsize=FONT_SIZE
        )
    return axes[0].figure


def _draw(ax: Axes, statistic: Panel, logodds: bool) -> list[Any]:
    prepare_axes(ax, (4, 3), None)
    observed, simulated = statistic.observed.to_numpy(float), statistic.simulated.to_numpy(float)
    if logodds:
        observed, simulated = _log_odds(observed), _log_odds(simulated)
    levels = ["∞" if level == np.inf else str(level) for level in statistic.observed.index]
    x = np.arange(len(levels))
    low, lower, middle, upper, high = np.quantile(
        simulated, [0.025, 0.25, 0.5, 0.75, 0.975], axis=0
    )
    ax.vlines(x, low, high, color=GREY, linewidth=0.7, zorder=1)
    boxes = ax.bar(x, upper - lower, 0.7, lower, color=BOX, edgecolor=GREY, linewidth=0.5, zorder=2)
    ax.hlines(middle, x - 0.35, x + 0.35, color=GREY, linewidth=0.9, zorder=3)
    ax.use_sticky_edges = False
    (line,) = ax.plot(x, observed, "o", color=COLOURS[5], markersize=3.5, zorder=4, gid="observed")
    ordered = [
        at
        for at, level in enumerate(statistic.observed.index)
        if not isinstance(level, str) and level < np.inf
    ]
    ax.plot(x[ordered], observed[ordered], color=COLOURS[5], linewidth=1.1, zorder=4)
    if statistic.missed:
        at = statistic.observed.index.isin(statistic.missed)
        ax.plot(
            x[at],
            observed[at],
            "o",
            color=MISSED,
            markersize=8,
            fillstyle="none",
            zorder=5,
            gid="missed",
        )
        ax.set_title("missed where ringed", loc="right", color=MISSED, fontsize=FONT_SIZE)

    step = math.ceil(len(x) / MOST_TICKS * (1.5 if ordered else 1))
    ticks = (
        sorted({*x[: max(len(x) - step, 1) : step].tolist(), len(x) - 1}) if ordered else x.tolist()
    )
    crowded = sum(len(levels[tick]) + 1 for tick in ticks) > 42
    ax.set_xticks(
        ticks, [drawable(levels[tick]) for tick in ticks], rotation=90 * crowded, **LITERAL
    )
    label_axes(ax, statistic.x_label, statistic.y_label + (", log-odds" if logodds else ""))
    if statistic.is_tally and not logodds:
        ax.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    return [line, boxes]


def _log_odds(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the log-odds of each count's share, with half a count added to keep them finite."""
    return np.log((counts + 0.5) / (counts.sum(axis=-1, keepdims=True) - counts + 0.5))
