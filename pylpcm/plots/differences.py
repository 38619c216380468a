"""How far each model's held-out score falls short of the best."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pylpcm.plots.style import COLOURS, FONT_SIZE, GREY, LITERAL, drawable, prepare_axes


def plot_differences(differences: pd.Series, errors: pd.Series, *, ax: Axes | None = None) -> Axes:
    """Plot a row for each model, from the top down, with two standard errors either way."""
    ax = prepare_axes(ax, (7.5, 1.2 + 0.45 * len(differences)), "Cross-validation")
    rows = np.arange(len(differences))
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.errorbar(
        differences, rows, xerr=2 * errors, fmt="o", color=COLOURS[0], markersize=5, linewidth=1.2
    )
    ax.set_yticks(
        rows,
        [textwrap.fill(drawable(name), 45, max_lines=2) for name in differences.index],
        **LITERAL,
    )
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_xlabel("Log predictive density, less the best model's", fontsize=FONT_SIZE)
    return ax
