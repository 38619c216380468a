"""Actors in the latent space, with their ties and clusters."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle
from numpy.typing import NDArray

from pylpcm.plots.glyphs import cluster_key, draw_actors, draw_arrowheads, mode_key
from pylpcm.plots.labels import Labeller
from pylpcm.plots.style import (
    COLOURS,
    CORES,
    FONT_SIZE,
    GREY,
    Labels,
    actors_to_label,
    cluster_colour,
    prepare_axes,
)

MOST_LABELS = 70


def plot_positions(
    positions: pd.DataFrame,
    *,
    ties: NDArray[np.integer] | None = None,
    directed: bool = False,
    second_mode: NDArray[np.bool_] | None = None,
    memberships: pd.DataFrame | None = None,
    pie: bool = False,
    centres: NDArray[np.float64] | None = None,
    radii: NDArray[np.float64] | None = None,
    sizes: NDArray[np.float64] | None = None,
    tie_colours: Any = None,
    labels: Labels = None,
    zoom_on: Any = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the first two columns of `positions`, whose index names the actors.

    With a single column, the actors are stacked in order of position.

    ties            pairs of row numbers, (m, 2), from the sender to the receiver
    second_mode     which actors of a bipartite network to draw as squares
    memberships     probabilities, with a row for each actor and a column for each cluster
    pie             show them all, where the default shows each actor's likeliest cluster
    centres, radii  a circle for each cluster, (G, d) and (G,); a band if d = 1; none for NaN
    sizes           each actor's radius, as a multiple of the usual one
    tie_colours     one colour, or one for each tie
    labels          True, False or the names to show; by default all, in a small network
    zoom_on         the names of the actors to frame
    """
    n, d = positions.shape
    named = actors_to_label(labels, positions.index, MOST_LABELS)
    framed = actors_to_label(False if zoom_on is None else zoom_on, positions.index, 0, "zoom_on")
    ax = prepare_axes(ax, (7, 5.4), title)
    xy = on_page(positions.to_numpy(dtype=float))
    shares = np.ones((n, 1)) if memberships is None else memberships.to_numpy(dtype=float)
    square = np.zeros(n, dtype=bool) if second_mode is None else second_mode
    radius = float(np.clip(38 / np.sqrt(n), 1, 6.5)) * (1 if pie else 0.72)
    own_radii = radius * (np.ones(n) if sizes is None else sizes)

    ax.update_datalim(xy)
    if centres is not None and radii is not None:
        _draw_clusters(ax, centres, radii, d)
    if ties is not None and len(ties):
        _draw_ties(ax, xy[ties], directed, own_radii[ties[:, 1]], tie_colours)
    draw_actors(ax, xy, shares, pie, square, own_radii)
    if len(framed):
        slack = 0.02 * np.ptp(xy)
        ax.ignore_existing_data_limits = True
        ax.update_datalim([xy[framed].min(axis=0) - slack, xy[framed].max(axis=0) + slack])
    frame_space(ax, d, margin=max(0.08 if len(named) else 0.05, own_radii.max() / 250))
    clusters = [] if memberships is None else [str(name) for name in memberships.columns]
    add_legend(ax, clusters, second_mode is not None)

    labeller = Labeller(ax, xy, own_radii)
    if len(clusters) > len(COLOURS):
        likeliest = shares.argmax(axis=1)
        for cluster in np.unique(likeliest):
            middle = np.median(xy[likeliest == cluster], axis=0)
            labeller.add(clusters[cluster], middle, FONT_SIZE + 1, bold=True)
    for actor in named:
        labeller.add(str(positions.index[actor]), xy[actor], 8 if len(named) <= 40 else 6.5)
    return ax


def on_page(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    if positions.shape[1] > 1:
        return positions[:, :2]
    x = positions[:, 0]
    rank = np.argsort(np.argsort(x, kind="stable"))
    # Scaled to the x axis, since arrowheads rely on an aspect of 1.
    return np.column_stack([x, 0.75 * (np.ptp(x) or 1) * rank / len(x)])


def _draw_clusters(
    ax: Axes, centres: NDArray[np.float64], radii: NDArray[np.float64], d: int
) -> None:
    for cluster, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        if np.isnan(radius):
            continue
        colour = cluster_colour(cluster)
        face = to_rgba(colour, 0.09)
        if d == 1:
            ax.axvspan(centre[0] - radius, centre[0] + radius, fc=face, ec="none", zorder=0.5)
        else:
            ax.add_patch(Circle(tuple(centre[:2]), radius, fc=face, ec=colour, lw=1, zorder=0.5))


def _draw_ties(
    ax: Axes,
    segments: NDArray[np.float64],
    directed: bool,
    radii: NDArray[np.float64],
    colours: Any,
) -> None:
    alpha = float(np.clip(4 / np.sqrt(len(segments)), 0.02, 0.45))
    colours, alpha, width = (GREY, alpha, 0.6) if colours is None else (colours, 2 * alpha, 0.9)
    lines = LineCollection(list(segments), colors=colours, alpha=alpha, linewidths=width)
    lines.set(zorder=1, gid="ties", rasterized=len(segments) > 20_000)
    ax.add_collection(lines, autolim=False)
    if directed:
        draw_arrowheads(ax, segments, radii, facecolors=colours, alpha=min(1, 2 * alpha))


def frame_space(ax: Axes, d: int, margin: float) -> None:
    ax.margins(margin)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    if d == 1:
        ax.set_yticks([])
        x_label, y_label = "Latent position", "Actors in order of position"
    else:
        of = f" of {d}" if d > 2 else ""
        x_label, y_label = f"Latent dimension 1{of}", f"Latent dimension 2{of}"
    ax.set_xlabel(x_label, fontsize=FONT_SIZE)
    ax.set_ylabel(y_label, fontsize=FONT_SIZE)


def add_legend(ax: Axes, clusters: list[str], bipartite: bool) -> None:
    # Once the marks repeat, only the numbers on the plot tell clusters apart.
    keyed = clusters if 1 < len(clusters) <= len(COLOURS) * len(CORES) else []
    keys, texts = [cluster_key(g) for g in range(len(keyed))], list(keyed)
    if bipartite:
        keys += [mode_key(square=False), mode_key(square=True)]
        texts += ["first mode", "second mode"]
    if not keys:
        return
    legend = ax.legend(
        keys,
        texts,
        title="Cluster" if keyed else None,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        alignment="left",
        frameon=False,
        fontsize=FONT_SIZE,
        title_fontsize=FONT_SIZE,
        handletextpad=0.3,
        borderaxespad=0.2,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
