"""A network's statistics over boxes of the same in simulated networks."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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
from pylpcm.posterior.gof_panels import Panel

BOX, MISSED = "#CBD5E0", "#1A202C"


def plot_gof(statistics: Sequence[Panel], *, unreliable: bool = False, ax: Any = None) -> Figure:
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
        keys = _draw(panel, statistic)
    if unreliable:
        mark_unreliable(axes[0])
    if ax is None:
        texts = ["observed", "simulated: middle 50% and 95%"]
        axes[0].figure.legend(
            keys, texts, loc="outside upper right", ncols=2, frameon=False, fontsize=FONT_SIZE
        )
    return axes[0].figure


def _draw(ax: Axes, panel: Panel) -> list[Any]:
    prepare_axes(ax, (4, 3), None)
    observed, x = panel.observed, np.arange(len(panel.levels))
    low, lower, middle, upper, high = np.quantile(
        panel.simulated, [0.025, 0.25, 0.5, 0.75, 0.975], axis=0
    )
    ax.vlines(x, low, high, color=GREY, linewidth=0.7, zorder=1)
    boxes = ax.bar(x, upper - lower, 0.7, lower, color=BOX, edgecolor=GREY, linewidth=0.5, zorder=2)
    ax.hlines(middle, x - 0.35, x + 0.35, color=GREY, linewidth=0.9, zorder=3)
    ax.use_sticky_edges = False
    (line,) = ax.plot(x, observed, "o", color=COLOURS[5], markersize=3.5, zorder=4, gid="observed")
    ax.plot(x[: panel.ordered], observed[: panel.ordered], color=COLOURS[5], lw=1.1, zorder=4)
    if panel.missed.any():
        (rings,) = ax.plot(x[panel.missed], observed[panel.missed], "o", gid="missed")
        rings.set(color=MISSED, markersize=8, fillstyle="none", zorder=5)
        ax.set_title("missed where ringed", loc="right", color=MISSED, fontsize=FONT_SIZE)
    crowded = sum(len(level) + 1 for level in panel.levels) > 42
    ax.set_xticks(x, list(map(drawable, panel.levels)), rotation=90 * crowded, **LITERAL)
    ax.tick_params(axis="x", labelsize=FONT_SIZE - crowded)
    ax.set_yticks(panel.ticks, panel.tick_labels)
    label_axes(ax, panel.x_label, panel.y_label)
    return [line, boxes]
