"""Actors in the latent space, with their ties and clusters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.patches import Circle, Rectangle
from matplotlib.ticker import FuncFormatter
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.glyphs import draw_actors, draw_arrowheads
from pylpcm.plots.labels import Labeller
from pylpcm.plots.legends import MODES, add_legend, add_note
from pylpcm.plots.marks import Key
from pylpcm.plots.page import Tray, with_tray
from pylpcm.plots.style import (
    COLOURS,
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
# Close actors shrink, in points, until only this share overlap or they would be hard to read.
OVERLAPPING, LEGIBLE_DISC, LEGIBLE_PIE = 0.2, 2.8, 3.6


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
    colours: NDArray[np.str_] | None = None,
    shapes: NDArray[np.intp] | None = None,
    keys: Sequence[Key] = (),
    apart: NDArray[np.bool_] | None = None,
    notes: Sequence[str] = (),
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
    colours, shapes, keys
                    each actor's, in place of its cluster's and its mode's, and their legends
    apart           which actors to list in a box below, as their place is unknown
    notes           sentences to write under the plot
    tie_colours     one colour, or one for each tie
    labels          True, False or the names to show; by default all, in a small network
    zoom_on         the names of the actors to frame
    """
    n, d = positions.shape
    named = actors_to_label(labels, positions.index, MOST_LABELS)
    framed = actors_to_label(False if zoom_on is None else zoom_on, positions.index, 0, "zoom_on")
    xy, tray = with_tray(positions.to_numpy(dtype=float), apart)
    frame, in_frame = _frame(xy, framed)
    if is_crowd := crowds.is_crowd(n):
        named = named[in_frame[named]]
        crowds.check_labels(len(named))
    width, height = frame[1] - frame[0]
    rows = sum(len(key.entries) + 2 for key in keys)
    inches = max(1.8 + 5.6 * height / (width or 1), 1.4 + 0.24 * rows, 4.2)
    ax = prepare_axes(ax, (7.4, min(inches, 6.4)), title)
    shares = np.ones((n, 1)) if memberships is None else memberships.to_numpy(dtype=float)
    shapes, keys = shapes_and_keys(n, shapes, keys, second_mode)
    # The actors that are drawn in full. Of a crowd, that is only a few that are zoomed in on.
    full = np.arange(n)
    if is_crowd:
        full = full[:0] if crowds.is_crowd(in_frame.sum()) else full[in_frame]
    radius = crowds.point_radius(max(in_frame.sum(), 1))
    if len(full):
        radius = _glyph_radius(ax, xy[in_frame], frame, pie)
    own_radii = radius * (np.ones(n) if sizes is None else sizes)

    ax.update_datalim(xy)
    if centres is not None and radii is not None:
        _draw_clusters(ax, centres, radii, d, on_top=is_crowd, coloured=colours is None)
    ties, tie_note = np.empty((0, 2), int) if ties is None else ties, ""
    if is_crowd:
        ties, tie_colours, tie_note = crowds.sample_ties(ties, tie_colours, in_frame)
    if len(ties):
        _draw_ties(ax, xy[ties], directed and len(full) > 0, own_radii[ties[:, 1]], tie_colours)
    if len(full):
        faces = None if colours is None else colours[full]
        draw_actors(ax, xy[full], shares[full], pie, shapes[full], own_radii[full], faces)
    if is_crowd:
        rest, shrunk = np.delete(np.arange(n), full), 0.6 if len(full) else 1
        rgb = crowds.point_colours(shares, pie) if colours is None else to_rgba_array(colours)
        crowds.draw_points(ax, xy[rest], rgb[rest], shrunk * own_radii[rest], shapes=shapes[rest])
    if tray:
        _draw_tray(ax, tray)
    add_note(ax, *notes, tie_note, "Colours are mixed by membership." * (pie and not len(full)))
    if len(framed):
        ax.ignore_existing_data_limits = True
        ax.update_datalim(frame)
    frame_space(ax, d, margin=max(0.07 if len(named) else 0.04, own_radii.max() / 250))
    clusters = [] if memberships is None else [str(name) for name in memberships.columns]
    keyed = clusters if len(full) else crowds.keyed_clusters(clusters)
    add_legend(ax, keyed if colours is None else [], keys, radius)

    middles = {}
    if len(clusters) > (len(COLOURS) if colours is None else 1):
        placed = slice(None) if apart is None else ~apart
        middles = _middles(xy[placed], shares[placed].argmax(axis=1))
    if len(clusters) <= len(COLOURS) and d > 1 and centres is not None and radii is not None:
        # So few are named in words on their circles, lest a number be taken for an actor's name.
        middles = {g: centres[g, :2] + [0, radii[g]] for g in middles}
        clusters = [f"Cluster {name}" for name in clusters]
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
        size = FONT_SIZE - 2 if is_crowd and len(middles) > MANY_CLUSTERS else FONT_SIZE
        labeller.add(clusters[cluster], middle, size, bold=True)
    for actor in named:
        labeller.add(str(positions.index[actor]), xy[actor], 7.5 if len(named) <= 40 else 6.5)
    return ax


def shapes_and_keys(
    n: int, shapes: NDArray[np.intp] | None, keys: Sequence[Key], second_mode: Any
) -> tuple[NDArray[np.intp], Sequence[Key]]:
    """Unless shapes are given, draw a second mode as squares, with a key that says so."""
    if shapes is not None:
        return shapes, keys
    if second_mode is None:
        return np.zeros(n, np.intp), keys
    return second_mode.astype(np.intp), [*keys, MODES._replace(title="Mode" * bool(keys))]


def _glyph_radius(ax: Axes, xy: Array, frame: Array, pie: bool) -> float:
    usual = float(np.clip(42 / np.sqrt(len(xy)), 1, 7)) * (1 if pie else 0.72)
    # The legend and the margins take about a fifth of the room.
    room = 0.8 * np.array(ax.bbox.size) * 72 / ax.figure.dpi
    scale = (room / np.maximum(frame[1] - frame[0], 1e-300)).min()
    gaps = KDTree(xy).query(xy, [2])[0] if len(xy) > 1 else np.ones(1)
    clear = scale * np.quantile(gaps, OVERLAPPING) / 2
    return float(min(usual, max(clear, LEGIBLE_PIE if pie else LEGIBLE_DISC)))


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


def _draw_tray(ax: Axes, tray: Tray) -> None:
    (left, bottom), (right, top) = tray.corners
    box = Rectangle((left, bottom), right - left, top - bottom, fc="#F1F1F1", ec="none", gid="tray")
    ax.add_patch(box).set_zorder(0.9)
    caption = ax.text(left, top, f" {tray.caption}", va="top", color=GREY, fontsize=8)
    caption.set(clip_on=True, in_layout=False, gid="tray caption")
    numbers = FuncFormatter(lambda y, _: f"{y:z.6g}".replace("-", "−") if y > top else "")
    ax.yaxis.set_major_formatter(numbers)  # the box is no part of the space


def _draw_clusters(
    ax: Axes, centres: Array, radii: Array, d: int, on_top: bool, coloured: bool
) -> None:
    for cluster, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        if np.isnan(radius):
            continue
        colour = cluster_colour(cluster) if coloured else GREY
        face = to_rgba(colour, 0.09 if coloured or d == 1 else 0.04)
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
