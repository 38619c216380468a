"""The joint posterior of the dimension and the number of clusters."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from pylpcm.plots.posterior_G import BAR, NEGLIGIBLE, TALLEST_BAR, weighty_rows
from pylpcm.plots.style import FONT_SIZE, GREY, INK, label_axes, prepare_axes

MOST_NUMBERED = 14
# A margin's gap from the map and its longest bar, as shares of the map's side.
GAP, LONGEST = 0.03, 0.24


def plot_posterior_dG(
    joint: pd.DataFrame,
    of_d: pd.DataFrame,
    of_G: pd.DataFrame,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw `joint` as a heat map, with G across and d upwards, and its margins as bars.

    The margins' frames have `probability` and `mcse`, and their error bars are twice that either
    way. The map runs to one step beyond the values that have any weight.
    """
    ax = prepare_axes(ax, (6, 4.6), title)
    of_d, of_G = weighty_rows(of_d), weighty_rows(of_G)
    d, G = of_d.index.to_numpy(), of_G.index.to_numpy()
    cells = joint.loc[d, G].to_numpy()
    left, right, bottom, top = G[0] - 0.5, G[-1] + 0.5, d[0] - 0.5, d[-1] + 0.5
    ax.pcolormesh(
        np.arange(left, right + 1),
        np.arange(bottom, top + 1),
        cells,
        cmap=colormaps["Blues"],
        vmin=0,
        edgecolors="white",
        lw=1,
        gid="joint",
    )
    size = FONT_SIZE - (len(G) > 6) - (len(G) > 10)
    if max(cells.shape) <= MOST_NUMBERED:
        for row, column in np.argwhere(cells >= NEGLIGIBLE):
            p = cells[row, column]
            ink = "white" if p > 0.55 * cells.max() else INK
            ax.text(G[column], d[row], _written(p), ha="center", va="center", color=ink, size=size)
    _add_margin(ax, of_G, top, len(d), size, is_upright=True)
    _add_margin(ax, of_d, right, len(G), size, is_upright=False)

    reach = GAP + LONGEST + 0.1  # with room for the bars' numbers
    ax.set(xlim=(left, right + reach * len(G)), ylim=(bottom, top + reach * len(d)))
    ax.set_xticks(G[:: -(-len(G) // MOST_NUMBERED)])
    ax.set_yticks(d[:: -(-len(d) // MOST_NUMBERED)])
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    label_axes(ax, "Number of clusters, G", "Dimension, d")
    ax.xaxis.label.set_x(0.5 / (1 + reach))
    ax.yaxis.label.set_y(0.5 / (1 + reach))
    note = "Bars: P(G) and\nP(d), ± 2 Monte\nCarlo errors"
    ax.text(1, 0.97, note, transform=ax.transAxes, ha="right", va="top", color=GREY, size=7)
    return ax


def _add_margin(
    ax: Axes, posterior: pd.DataFrame, edge: float, side: int, size: float, *, is_upright: bool
) -> None:
    """Draw a margin's bars beyond the `edge` of a map that is `side` cells deep."""
    at, p = posterior.index.to_numpy(), posterior["probability"].to_numpy()
    error = 2 * np.nan_to_num(posterior["mcse"].to_numpy())
    low, high = np.maximum(p - error, 0), np.minimum(p + error, 1)
    base, scale = edge + GAP * side, LONGEST * side / high.max()
    bars, lines = (ax.bar, ax.vlines) if is_upright else (ax.barh, ax.hlines)
    colours = np.where(p == p.max(), TALLEST_BAR, BAR)
    bars(at, scale * p, 0.72, base, color=colours, gid="P(G)" if is_upright else "P(d)")
    lines(at, base + scale * low, base + scale * high, color=INK, lw=0.9)
    if len(at) > MOST_NUMBERED:
        return
    for k in np.flatnonzero(p >= NEGLIGIBLE):
        end = base + scale * high[k]
        place, shift = ((at[k], end), (0, 2)) if is_upright else ((end, at[k]), (3, 0))
        label = ax.annotate(_written(p[k]), place, shift, textcoords="offset points")
        ha, va = ("center", "bottom") if is_upright else ("left", "center")
        label.set(color=INK, fontsize=size, ha=ha, va=va)


def _written(probability: float) -> str:
    return ">0.99" if probability >= 0.995 else f"{probability:.2f}"
