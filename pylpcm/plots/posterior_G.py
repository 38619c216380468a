"""The posterior of the number of clusters, or of dimensions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pylpcm.plots.style import FONT_SIZE, INK, add_corner_note, label_axes, prepare_axes

NEGLIGIBLE = 0.005
MOST_NUMBERED_BARS = 12
BAR, TALLEST_BAR = "#C5CDD6", "#52616F"


def weighty_rows(posterior: pd.DataFrame) -> pd.DataFrame:
    """Cut a posterior to one step beyond the values that have any weight."""
    weighty = np.flatnonzero(posterior["probability"] >= NEGLIGIBLE)
    return posterior.iloc[max(weighty[0] - 1, 0) : weighty[-1] + 2] if weighty.size else posterior


def plot_posterior_G(
    posterior: pd.DataFrame,
    *,
    title: str | None = None,
    quantity: str = "Number of clusters, G",
    ax: Axes | None = None,
) -> Axes:
    """Draw `probability`, indexed by the `quantity`, with error bars of twice `mcse` either way.

    The bars run to one step beyond the values that have any weight.
    """
    ax = prepare_axes(ax, (4.6, 3.6), title)
    shown = weighty_rows(posterior)
    G, probability = shown.index.to_numpy(), shown["probability"].to_numpy()
    error = 2 * np.nan_to_num(shown["mcse"].to_numpy())
    below, above = np.clip(probability, 0, error), np.clip(1 - probability, 0, error)

    colours = np.where(probability == probability.max(), TALLEST_BAR, BAR)
    ax.bar(G, probability, width=0.72, color=colours)
    if error.any():
        ax.errorbar(G, probability, [below, above], fmt="none", ecolor=INK, lw=0.9, capsize=2.5)
        add_corner_note(ax, "± 2 Monte Carlo errors")
    if len(G) <= MOST_NUMBERED_BARS:
        ax.set_xticks(G)
        for g, p, top in zip(G, probability, probability + above, strict=True):
            text = (
                "<0.01" if p < NEGLIGIBLE else ">0.99" if p >= 0.995 and len(G) > 1 else f"{p:.2f}"
            )
            label = ax.annotate(text, (g, top), (0, 3), textcoords="offset points", ha="center")
            label.set(color=INK, fontsize=FONT_SIZE - (len(G) > 5) - (len(G) > 8))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlim(G[0] - 0.7, G[-1] + 0.7)
    ax.set_ylim(0, 1.18 * (probability + above).max())
    ax.spines["left"].set_bounds(0, min(1, ax.get_ylim()[1]))
    ax.set_yticks([tick for tick in ax.get_yticks() if tick <= min(1.001, ax.get_ylim()[1])])
    label_axes(ax, quantity, "Posterior probability")
    return ax
