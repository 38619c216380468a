"""Actors in the first three dimensions of the latent space."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.glyphs import outline
from pylpcm.plots.legends import add_legend, add_note
from pylpcm.plots.marks import Key
from pylpcm.plots.page import left_out
from pylpcm.plots.positions import shapes_and_keys
from pylpcm.plots.style import (
    FONT_SIZE,
    GREY,
    INK,
    LITERAL,
    Labels,
    actors_to_label,
    cluster_colour,
    drawable,
    palette,
)

MOST_LABELS = 25


def plot_positions_3d(
    positions: pd.DataFrame,
    *,
    ties: NDArray[np.integer],
    second_mode: NDArray[np.bool_] | None = None,
    memberships: pd.DataFrame | None = None,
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
    title: str | None = None,
    ax: Any = None,
) -> Axes3D:
    """Plot as `plot_positions` does, with a sphere for each cluster, and no pies or arrowheads.

    The actors that are set `apart` are left out.
    """
    named = actors_to_label(labels, positions.index, MOST_LABELS)
    crowds.check_labels(len(named))
    ax, xyz, n = _prepare(ax, title), positions.to_numpy(float)[:, :3], len(positions)
    shares = np.ones((n, 1)) if memberships is None else memberships.to_numpy(float)
    shapes, keys = shapes_and_keys(n, shapes, keys, second_mode)
    faces = crowds.point_colours(shares, False) if colours is None else to_rgba_array(colours)
    shown, tie_note = np.ones(n, bool) if apart is None else ~apart, ""
    radius = float(np.sqrt(np.clip(300 / n, 1, 15)))
    style: dict[str, Any] = {"ec": INK, "lw": 0.4}
    if crowds.is_crowd(n):
        radius = crowds.point_radius(n)
        style = {"alpha": 0.6, "lw": 0, "depthshade": False, "rasterized": True}
        ties, tie_colours, tie_note = crowds.sample_ties(ties, tie_colours)
    areas = np.square(2 * radius * (np.ones(n) if sizes is None else sizes))
    for shape in np.unique(shapes[shown]).tolist():
        some, marker = shown & (shapes == shape), outline(shape)
        ax.scatter(*xyz[some].T, s=areas[some], c=faces[some], marker=marker, gid="actors", **style)
    if len(ties):
        alpha = float(np.clip(4 / np.sqrt(len(ties)), 0.02, 0.45))
        tie_colours = GREY if tie_colours is None else tie_colours
        ax.add_collection(
            Line3DCollection(xyz[ties], colors=tie_colours, alpha=alpha, lw=0.6, gid="ties")
        )
    if centres is not None and radii is not None:
        for cluster in np.flatnonzero(~np.isnan(radii)).tolist():
            colour = cluster_colour(cluster) if colours is None else GREY
            _draw_sphere(ax, centres[cluster, :3], radii[cluster], colour)
    for actor in named[shown[named]]:
        ax.text(*xyz[actor], f"  {drawable(positions.index[actor])}", fontsize=7, **LITERAL)
    add_note(ax, *notes, left_out(apart), tie_note)
    _frame(ax, 0 if memberships is None or colours is not None else shares.shape[1], keys, radius)
    return ax


def plot_cloud_3d(
    Z: NDArray[np.floating],
    labels: NDArray[np.integer],
    G: int,
    *,
    title: str | None = None,
    ax: Any = None,
) -> Axes3D:
    """Plot the draws as `plot_cloud` does, in three dimensions."""
    ax = _prepare(ax, title)
    colours = palette(G)[labels.ravel()]
    ax.scatter(
        *Z[..., :3].reshape(-1, 3).T, s=3, c=colours, alpha=0.25, lw=0, rasterized=True, gid="cloud"
    )
    _frame(ax, G)
    return ax


def _prepare(ax: Any, title: str | None) -> Axes3D:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(7.5, 6), layout="constrained").add_subplot(projection="3d")
    elif not isinstance(ax, Axes3D):
        raise InputError(
            'three_d needs 3D Axes. Make them with figure.add_subplot(projection="3d").'
        )
    ax.set_title(drawable(title), loc="left", fontsize=FONT_SIZE + 2, **LITERAL)
    return ax


def _draw_sphere(ax: Axes3D, centre: Array, radius: float, colour: str) -> None:
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
    unit = np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)
    surface = (middle + radius * axis for middle, axis in zip(centre, unit, strict=True))
    ax.plot_surface(*surface, color=colour, alpha=0.1, linewidth=0, shade=False)


def _frame(ax: Axes3D, G: int, keys: Sequence[Key] = (), radius: float = 4) -> None:
    ax.set_aspect("equal")
    ax.set_box_aspect(ax.get_box_aspect(), zoom=0.9)
    ax.tick_params(labelsize=FONT_SIZE - 1)
    for number, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis), 1):
        axis.set_label_text(f"Dimension {number}", fontsize=FONT_SIZE)
        axis.set_major_locator(MaxNLocator(4))
    add_legend(ax, [str(g + 1) for g in range(G)], keys, radius)
