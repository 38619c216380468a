"""The posterior of the number of clusters under several priors."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pylpcm.plots.panels import panels
from pylpcm.plots.posterior_G import NEGLIGIBLE
from pylpcm.plots.style import (
    FONT_SIZE,
    INK,
    LITERAL,
    cluster_colour,
    drawable,
    label_axes,
    mark_unreliable,
    prepare_axes,
)

TITLES = {"gamma": "Prior mean of γ", "G": "Prior on G"}
PANEL_SIZE = (4.6, 3.6)
# Shapes tell the priors apart in print without colour.
MARKERS = "sv^DP<>X"


def plot_sensitivity(table: pd.DataFrame, *, ax: Any = None) -> Figure:
    """Draw a panel for each value of `varied`, and in it a line over `G` for each `prior`.

    Error bars are twice `mcse` either way. The `fitted` prior is black, and one that has not
    `converged` is dotted and hollow, and the legend gives its `status`.
    """
    groups = list(table.groupby("varied", sort=False))
    axes = panels(ax, 1, len(groups), (PANEL_SIZE[0] * len(groups), PANEL_SIZE[1]))
    top = min(1.0, (table["probability"] + 2 * table["mcse"].fillna(0)).max())
    for (varied, rows), panel in zip(groups, axes, strict=True):
        prepare_axes(panel, PANEL_SIZE, TITLES[str(varied)])
        _draw_priors(panel, rows, ordered=varied == "gamma")
        panel.set_ylim(-0.02 * top, 1.05 * top)
        if (rows["fitted"] & (rows["status"] == "unreliable")).any():
            mark_unreliable(panel)
    return axes[0].figure


def _draw_priors(ax: Axes, rows: pd.DataFrame, ordered: bool) -> None:
    weighty = rows["G"][rows["probability"] >= NEGLIGIBLE]
    rows = rows[rows["G"].between(weighty.min() - 1, weighty.max() + 1)]
    priors = list(rows.groupby("prior", sort=False))
    keys, names, others = [], [], 0
    for place, (name, fit) in enumerate(priors):
        fitted, converged = bool(fit["fitted"].all()), bool(fit["converged"].all())
        along = place / max(len(priors) - 1, 1)
        colour = colormaps["plasma"](0.1 + 0.72 * along) if ordered else cluster_colour(others)
        colour = INK if fitted else colour
        probability = fit["probability"].to_numpy()
        error = 2 * np.nan_to_num(fit["mcse"].to_numpy())
        key = ax.errorbar(
            # Side by side, so that one error bar does not hide another.
            fit["G"] + 0.24 * (along - 0.5),
            probability,
            [np.clip(probability, 0, error), np.clip(1 - probability, 0, error)],
            color=colour,
            linewidth=1.6 if fitted else 1,
            linestyle="-" if converged else ":",
            elinewidth=0.8,
            marker="o" if fitted else MARKERS[others % len(MARKERS)],
            markersize=4 if len(fit) <= 25 else 2,
            markerfacecolor=colour if converged else "white",
        )
        others += not fitted
        keys.append(key.lines[0])
        remarks = ["as fitted"] * (fitted and name != "as fitted")
        names.append(", ".join([str(name), *remarks, *[fit["status"].iloc[0]] * (not converged)]))
    # Named afterwards, since matplotlib may drop a label that starts with an underscore.
    legend = ax.legend(keys, [" "] * len(keys), frameon=False, fontsize=FONT_SIZE - 1)
    for text, label in zip(legend.get_texts(), names, strict=True):
        text.set(text=drawable(label), **LITERAL)
    ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]))
    ax.set_xlim(rows["G"].min() - 0.5, rows["G"].max() + 0.5)
    label_axes(ax, "Number of clusters, G", "Posterior probability ± 2 Monte Carlo errors")
