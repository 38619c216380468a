"""The matrix of how often two actors share a cluster."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from pylpcm.plots.style import (
    FONT_SIZE,
    INK,
    LITERAL,
    Labels,
    actors_to_label,
    drawable,
    prepare_axes,
)

MOST_LABELS = 70
# About the matrix's side in the default figure, in points.
SIDE = 400


def plot_coclustering(
    together: pd.DataFrame,
    *,
    clusters: pd.Series | None = None,
    labels: Labels = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the matrix in the order given, and box each run of actors with one cluster."""
    n = len(together)
    named = np.sort(actors_to_label(labels, together.index, MOST_LABELS))
    own_figure = ax is None
    ax = prepare_axes(ax, (7.4, 6.6), title)
    image = ax.imshow(together.to_numpy(), cmap="Blues", vmin=0, vmax=1, interpolation="nearest")
    ax.grid(False)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)

    if clusters is not None:
        values = clusters.to_numpy()
        starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
        lengths = np.diff(starts, append=n)
        for start, size in zip(starts, lengths, strict=True):
            box = Rectangle((start - 0.5, start - 0.5), size, size, fill=False, ec=INK, lw=1)
            ax.add_patch(box).set_clip_on(False)
        middles = starts + (lengths - 1) / 2
        top = ax.secondary_xaxis("top")
        top.set_xticks(middles, [str(cluster) for cluster in values[starts]], **LITERAL)
        top.set_xlabel("Cluster", fontsize=FONT_SIZE)
        top.tick_params(length=0, labelsize=FONT_SIZE)
        top.spines[:].set_visible(False)

    side = SIDE if own_figure else 0.85 * min(ax.bbox.size) * 72 / ax.figure.dpi
    closest = np.diff(named).min() if len(named) > 1 else n
    size = float(np.clip(0.9 * side * closest / n, 2, FONT_SIZE - 1))
    names = [str(name) for name in together.index[named]]
    upright = max(map(len, names), default=0) * 0.65 * size < side * closest / n
    names = list(map(drawable, names))
    ax.set_xticks(named, names, fontsize=size, rotation=0 if upright else 90, **LITERAL)
    ax.set_yticks(named, names, fontsize=size, **LITERAL)

    bar = ax.figure.colorbar(image, ax=ax, shrink=0.6, aspect=28, pad=0.03)
    bar.set_label("Probability of sharing a cluster", fontsize=FONT_SIZE)
    bar.ax.tick_params(labelsize=FONT_SIZE)
    bar.ax.spines[:].set_visible(False)
    return ax
