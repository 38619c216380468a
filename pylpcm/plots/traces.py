"""A quantity's draws in the order of sampling."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pylpcm.plots.style import FONT_SIZE, prepare_axes

# Not the clusters' colours, which may be in the next panel.
SHADES = ("#3B4856", "#8493A3")
MOST_NUMBERED_CHAINS = 12


def plot_trace(values: NDArray[Any], *, title: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the chains, (chain, draw), end to end, so that one that differs stands out."""
    ax = prepare_axes(ax, (6, 3), title)
    chains, draws = values.shape
    is_count = np.issubdtype(values.dtype, np.integer)
    for chain, trace in enumerate(values):
        x, colour = chain * draws + np.arange(1, draws + 1), SHADES[chain % 2]
        if is_count:
            # A line between few levels fills the panel; faint marks show how often each occurs.
            alpha = float(np.clip(700 / values.size, 0.03, 1))
            ax.plot(x, trace, "|", color=colour, markersize=11, markeredgewidth=0.7, alpha=alpha)
        else:
            ax.plot(x, trace, color=colour, linewidth=0.4)
    if is_count:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.set_ylim(values.min() - 0.6, values.max() + 0.6)
    ax.set_xlim(0, values.size + 1)
    if 1 < chains <= MOST_NUMBERED_CHAINS:
        ax.set_xticks((np.arange(chains) + 0.5) * draws, [str(c + 1) for c in range(chains)])
        ax.tick_params(axis="x", length=0)
        ax.set_xlabel(f"Chain ({draws:,} draws each)", fontsize=FONT_SIZE)
    else:
        ax.set_xlabel("Draw", fontsize=FONT_SIZE)
    return ax
