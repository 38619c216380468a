"""Actors in the latent space, with their ties and clusters."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.glyphs import cluster_key, draw_actors, draw_arrowheads, mode_key
from pylpcm.plots.labels import Labeller
from pylpcm.plots.style import (
    COLOURS,
    CORES,
    FONT_SIZE,
    GREY,
    INK,
    Labels,
    actors_to_label,
    cluster_colour,
    label_axes,
    prepare_axes,
)

MOST_LABELS = 70
# In a crowd with more, their circles and numbers are drawn lighter.
MANY_CLUSTERS = 30
# How many others to frame with a single actor of a crowd.
NEIGHBOURS = 20


def plot_positions(
    positions: pd.DataFrame,
    *,
    ties: NDArray[np.integer] | None = None,
    directed: bool = False,
    second_mode: NDArray[np.bool_] | None = None,
    memberships: pd.DataFrame | None = None,
    pie: bool = False,
    centres: Array | None = None,
    radii: Array | None = None,
    sizes: Array | None = None,
    tie_colours: Any = None,
    labels: Labels = None,
    zoom_on: Any = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the first two columns of `positions`, whose index names the actors.

    With a single column, the actors are stacked in order of position. Of more than 1,000, each is
    a small point, and a sample of the ties is drawn.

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
    xy = on_page(positions.to_numpy(dtype=float))
    frame, in_frame = _frame(xy, framed)
    if is_crowd := crowds.is_crowd(n):
        named = named[in_frame[named]]
        crowds.check_labels(len(named))
    ax = prepare_axes(ax, (7, 5.4), title)
    shares = np.ones((n, 1)) if memberships is None else memberships.to_numpy(dtype=float)
    square = np.zeros(n, dtype=bool) if second_mode is None else second_mode
    # The actors that are drawn in full. Of a crowd, that is only a few that are zoomed in on.
    full = np.arange(n)
    if is_crowd:
        full = full[:0] if crowds.is_crowd(in_frame.sum()) else full[in_frame]
    radius = crowds.point_radius(max(in_frame.sum(), 1))
    if len(full):
        radius = float(np.clip(38 / np.sqrt(len(full)), 1, 6.5)) * (1 if pie else 0.72)
    own_radii = radius * (np.ones(n) if sizes is None else sizes)

    ax.update_datalim(xy)
    if centres is not None and radii is not None:
        _draw_clusters(ax, centres, radii, d, on_top=is_crowd)
    ties, tie_note = np.empty((0, 2), int) if ties is None else ties, ""
    if is_crowd:
        ties, tie_colours, tie_note = crowds.sample_ties(ties, tie_colours, in_frame)
    if len(ties):
        _draw_ties(ax, xy[ties], directed and len(full) > 0, own_radii[ties[:, 1]], tie_colours)
    if len(full):
        draw_actors(ax, xy[full], shares[full], pie, square[full], own_radii[full])
    if is_crowd:
        rest = np.delete(np.arange(n), full)
        colours = crowds.point_colours(shares, pie, square)
        shrunk = 0.6 if len(full) else 1
        crowds.draw_points(ax, xy[rest], colours[rest], shrunk * own_radii[rest])
        crowds.add_note(
            ax,
            tie_note,
            "colours mixed by membership" * (pie and not len(full)),
            "the second mode darker" * (second_mode is not None and not len(full)),
        )
    if len(framed):
        ax.ignore_existing_data_limits = True
        ax.update_datalim(frame)
    frame_space(ax, d, margin=max(0.08 if len(named) else 0.05, own_radii.max() / 250))
    clusters = [] if memberships is None else [str(name) for name in memberships.columns]
    if len(full):
        add_legend(ax, clusters, second_mode is not None)
    else:
        add_legend(ax, crowds.keyed_clusters(clusters), bipartite=False)

    middles = _middles(xy, shares.argmax(axis=1)) if len(clusters) > len(COLOURS) else {}
    if len(full):
        labeller = Labeller(ax, xy[full], own_radii[full])
    else:  # no label could keep clear of every point
        anchors = np.vstack([xy[named], *middles.values()])
        labeller = Labeller(ax, anchors, np.full(len(anchors), 2.0))
        ringed = np.union1d(named, framed) if len(framed) <= MOST_LABELS else named
        if len(ringed):
            x, y = xy[ringed].T
            ax.scatter(x, y, s=16, fc="none", ec=INK, lw=0.8, zorder=3.2, gid="named")
    for cluster, middle in middles.items():
        size = FONT_SIZE - 2 if is_crowd and len(middles) > MANY_CLUSTERS else FONT_SIZE + 1
        labeller.add(clusters[cluster], middle, size, bold=True)
    for actor in named:
        labeller.add(str(positions.index[actor]), xy[actor], 8 if len(named) <= 40 else 6.5)
    return ax


def _frame(xy: Array, framed: NDArray[np.intp]) -> tuple[Array, NDArray[np.bool_]]:
    """Return the corners of a box around the `framed` actors, or all, and a mask of those in it."""
    chosen = xy[framed] if len(framed) else xy
    slack = 0.02 * np.ptp(xy)
    if crowds.is_crowd(len(xy)):  # in a crowd, that much slack would take in many others
        wanted = 0.1 * np.ptp(chosen, axis=0).max()
        if not wanted:
            wanted = np.partition(abs(xy - chosen[0]).max(axis=1), NEIGHBOURS)[NEIGHBOURS]
        slack = min(slack, wanted) or slack
    corners = np.array([chosen.min(axis=0) - slack, chosen.max(axis=0) + slack])
    return corners, ((corners[0] <= xy) & (xy <= corners[1])).all(axis=1)


def _middles(xy: Array, clusters: NDArray[np.intp]) -> dict[int, Any]:
    return {int(g): np.median(xy[clusters == g], axis=0) for g in np.unique(clusters)}


def on_page(positions: Array) -> Array:
    if positions.shape[1] > 1:
        return positions[:, :2]
    x = positions[:, 0]
    rank = np.argsort(np.argsort(x, kind="stable"))
    # Scaled to the x axis, since arrowheads rely on an aspect of 1.
    return np.column_stack([x, 0.75 * (np.ptp(x) or 1) * rank / len(x)])


def _draw_clusters(ax: Axes, centres: Array, radii: Array, d: int, on_top: bool) -> None:
    for cluster, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        if np.isnan(radius):
            continue
        colour = cluster_colour(cluster)
        face = to_rgba(colour, 0.09)
        if d == 1:
            ax.axvspan(centre[0] - radius, centre[0] + radius, fc=face, ec="none", zorder=0.5)
        elif on_top:  # in black, since points of its own colour surround it
            width = 0.9 if len(radii) <= MANY_CLUSTERS else 0.4
            ax.add_patch(Circle(tuple(centre[:2]), radius, fc="none", ec=INK, lw=width, zorder=2.8))
        else:
            ax.add_patch(Circle(tuple(centre[:2]), radius, fc=face, ec=colour, lw=1, zorder=0.5))


def _draw_ties(
    ax: Axes,
    segments: Array,
    directed: bool,
    radii: Array,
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
        label_axes(ax, "Latent position", "Actors in order of position")
    else:
        of = f" of {d}" if d > 2 else ""
        label_axes(ax, f"Latent dimension 1{of}", f"Latent dimension 2{of}")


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
