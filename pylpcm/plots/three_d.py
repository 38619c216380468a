"""Actors in the first three dimensions of the latent space."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.positions import add_legend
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
    tie_colours: Any = None,
    labels: Labels = None,
    title: str | None = None,
    ax: Any = None,
) -> Axes3D:
    """Plot as `plot_positions` does, with a sphere for each cluster, and no pies or arrowheads."""
    named = actors_to_label(labels, positions.index, MOST_LABELS)
    crowds.check_labels(len(named))
    ax, xyz, n = _prepare(ax, title), positions.to_numpy(float)[:, :3], len(positions)
    shares = np.ones((n, 1)) if memberships is None else memberships.to_numpy(float)
    square = np.zeros(n, bool) if second_mode is None else second_mode
    areas = np.square(np.ones(n) if sizes is None else sizes)
    if is_crowd := crowds.is_crowd(n):
        areas *= (2 * crowds.point_radius(n)) ** 2
        style: dict[str, Any] = {"alpha": 0.6, "lw": 0, "depthshade": False, "rasterized": True}
        colours = crowds.point_colours(shares, False, square)
        ax.scatter(*xyz.T, s=areas, c=colours, gid="actors", **style)
        ties, tie_colours, note = crowds.sample_ties(ties, tie_colours)
        crowds.add_note(ax, note, "the second mode darker" * (second_mode is not None))
    else:
        _draw_actors(ax, xyz, shares.argmax(axis=1), square, np.clip(1200 / n, 4, 60) * areas)
    if len(ties):
        alpha = float(np.clip(4 / np.sqrt(len(ties)), 0.02, 0.45))
        tie_colours = GREY if tie_colours is None else tie_colours
        ax.add_collection(
            Line3DCollection(xyz[ties], colors=tie_colours, alpha=alpha, lw=0.6, gid="ties")
        )
    if centres is not None and radii is not None:
        for cluster in np.flatnonzero(~np.isnan(radii)).tolist():
            _draw_sphere(ax, centres[cluster, :3], radii[cluster], cluster_colour(cluster))
    for actor in named:
        ax.text(*xyz[actor], f"  {drawable(positions.index[actor])}", fontsize=7, **LITERAL)
    G = 0 if memberships is None else memberships.shape[1]
    _frame(ax, G, second_mode is not None and not is_crowd)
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
    _frame(ax, G, bipartite=False)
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


def _draw_actors(
    ax: Axes3D,
    xyz: Array,
    clusters: NDArray[np.intp],
    square: NDArray[np.bool_],
    areas: Array,
) -> None:
    for marker, actors in (("o", ~square), ("s", square)):
        colours = [cluster_colour(cluster) for cluster in clusters[actors]]
        if actors.any():
            style = {"marker": marker, "ec": INK, "lw": 0.4, "gid": "actors"}
            ax.scatter(*xyz[actors].T, s=areas[actors], c=colours, **style)


def _draw_sphere(ax: Axes3D, centre: Array, radius: float, colour: str) -> None:
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
    unit = np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)
    surface = (middle + radius * axis for middle, axis in zip(centre, unit, strict=True))
    ax.plot_surface(*surface, color=colour, alpha=0.1, linewidth=0, shade=False)


def _frame(ax: Axes3D, G: int, bipartite: bool) -> None:
    ax.set_aspect("equal")
    ax.set_box_aspect(ax.get_box_aspect(), zoom=0.9)
    ax.tick_params(labelsize=FONT_SIZE - 1)
    for number, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis), 1):
        axis.set_label_text(f"Dimension {number}", fontsize=FONT_SIZE)
        axis.set_major_locator(MaxNLocator(4))
    add_legend(ax, [str(g + 1) for g in range(G)], bipartite)
