"""The traces and autocorrelations of the quantities that must have mixed."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pylpcm.plots.panels import panels
from pylpcm.plots.style import (
    ALARM,
    FONT_SIZE,
    GREY,
    INK,
    LITERAL,
    add_corner_note,
    drawable,
    label_axes,
    mark_unreliable,
    prepare_axes,
)
from pylpcm.plots.traces import SHADES, plot_trace

WIDTH, ROW_HEIGHT, LINE_HEIGHT = 8.5, 1.9, 0.16
CHARACTERS_IN_A_LINE = 120
MOST_DOTTED_DRAWS = 30


@dataclass(frozen=True, eq=False)
class Mixing:
    """One quantity's (chain, draw) `values` and (chain, lag) `autocorrelation`, with a verdict."""

    name: str
    values: NDArray[Any]
    autocorrelation: NDArray[np.float64]
    verdict: str
    fails: bool


def plot_diagnostics(
    quantities: Sequence[Mixing],
    *,
    interval: int | None,
    problems: Sequence[str] = (),
    unreliable: bool = False,
    ax: Any = None,
) -> Figure:
    """Draw a trace and an autocorrelation for each quantity, with `problems` over a new figure.

    `interval` is the sweeps between draws, or None if that varies.
    """
    lines = [line for text in problems for line in textwrap.wrap(text, CHARACTERS_IN_A_LINE)]
    size = WIDTH, ROW_HEIGHT * len(quantities) + LINE_HEIGHT * len(lines) + 0.2
    axes = panels(ax, len(quantities), 2, size, width_ratios=(2, 1))
    for quantity, left, right in zip(quantities, axes[::2], axes[1::2], strict=True):
        _draw_trace(left, quantity)
        _draw_autocorrelation(right, quantity.autocorrelation, interval)
    if unreliable:
        mark_unreliable(axes[0])
    figure = axes[0].figure
    if ax is None and lines:
        figure.suptitle(
            drawable("\n".join(lines)),
            x=0.01,
            ha="left",
            color=ALARM,
            fontsize=FONT_SIZE,
            **LITERAL,
        )
    return figure


def _draw_trace(ax: Axes, quantity: Mixing) -> None:
    values = quantity.values
    plot_trace(values, title=quantity.name, ax=ax)
    ax.ticklabel_format(axis="y", useOffset=False)
    # A line through a single draw would not show at all.
    if values.shape[1] <= MOST_DOTTED_DRAWS and values.dtype.kind == "f":
        for line in ax.lines[-len(values) :]:
            line.set(marker="o", markersize=2)
    ax.set_title(
        quantity.verdict,
        loc="right",
        fontsize=FONT_SIZE,
        color=ALARM if quantity.fails else INK,
        fontweight="bold" if quantity.fails else "normal",
    )


def _draw_autocorrelation(ax: Axes, correlation: NDArray[np.float64], interval: int | None) -> None:
    prepare_axes(ax, (3, 2), None)
    unit, interval = ("sweeps", interval) if interval else ("draws", 1)
    lags = interval * np.arange(correlation.shape[1])
    ax.axhline(0, color=GREY, linewidth=0.5)
    for chain, values in enumerate(correlation):
        ax.plot(lags, values, color=SHADES[chain % 2], linewidth=0.9)
    if still := int(np.isnan(correlation[:, 0]).sum()):
        some = f"{still} of {len(correlation)} chains"
        note = "undefined" if still == len(correlation) else f"undefined in {some}"
        add_corner_note(ax, note)
    ax.set_xlim(0, max(lags[-1], interval))
    ax.set_ylim(np.nanmin(correlation, initial=-0.1) - 0.05, 1.05)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    label_axes(ax, f"Lag, in {unit}", "Autocorrelation")
