"""Where the draws put the actors: as points, or as a density."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from numpy.typing import NDArray

from pylpcm.messages import count
from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.legends import add_legend, add_note
from pylpcm.plots.page import on_page
from pylpcm.plots.positions import frame_space
from pylpcm.plots.style import GREY, INK, cluster_colour, label_axes, palette, prepare_axes

# The shares of a cluster's draws that its contours enclose.
ENCLOSED = (0.9, 0.5)
SHADING = LinearSegmentedColormap.from_list("density", ["#F7F7F7", "#8A8A8A"])


def plot_cloud(
    Z: NDArray[np.floating],
    labels: NDArray[np.integer],
    G: int,
    *,
    crossed: NDArray[np.bool_] | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the draws `Z`, (draw, n, d), coloured by their labels from 0.

    A cross marks the mean of each actor, or of those that are to be `crossed`.
    """
    ax, d = prepare_axes(ax, (7, 5.4), title), Z.shape[2]
    means = on_page(Z.mean(axis=0, dtype=float))
    xy = Z[..., :2] if d > 1 else np.stack(np.broadcast_arrays(Z[..., 0], means[:, 1]), axis=-1)
    points, clusters = xy.reshape(-1, 2), [str(g + 1) for g in range(G)]
    colours = palette(G)[labels.ravel()]
    if crowds.is_crowd(n := Z.shape[1]):  # so many means would hide the draws
        radii = np.full(labels.size, crowds.point_radius(labels.size))
        crowds.draw_points(ax, points, colours, radii, gid="cloud")
        add_note(ax, f"Each of {n:,} actors has {count(len(Z), 'draw')} shown.")
        clusters = crowds.keyed_clusters(clusters)
    else:
        (x, y), alpha = points.T, float(np.clip(3000 / labels.size, 0.15, 0.8))
        ax.scatter(x, y, s=4, c=colours, alpha=alpha, lw=0, rasterized=True, gid="cloud")
        x, y = (means if crossed is None else means[crossed]).T
        ax.scatter(x, y, s=14, c=INK, marker="+", linewidths=0.8, gid="means")
        add_note(
            ax, "A cross is the mean of an actor" + " whose place is known" * (len(x) < n) + "."
        )
    frame_space(ax, d, margin=0.03)
    add_legend(ax, clusters)
    return ax


def plot_density(
    grid: list[Array],
    densities: Array,
    d: int,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot each cluster's part of the density, on a grid over one or two of the d dimensions."""
    ax, total = prepare_axes(ax, (7, 5.4), title), densities.sum(axis=0)
    if d == 1:
        ax.fill_between(grid[0], total, color=GREY, alpha=0.18, linewidth=0)
        for cluster, density in enumerate(densities):
            ax.plot(grid[0], density, color=cluster_colour(cluster), linewidth=1.4)
        ax.set_ylim(bottom=0)
        label_axes(ax, "Latent position", "Density")
    else:
        ax.contourf(*grid, total.T, levels=np.linspace(0, total.max(), 13)[1:], cmap=SHADING)
        for cluster, density in enumerate(densities):
            if density.any():
                colour = cluster_colour(cluster)
                ax.contour(*grid, density.T, _levels(density), colors=colour, linewidths=(0.8, 1.6))
        frame_space(ax, d, margin=0)
    add_legend(ax, [str(g + 1) for g in range(len(densities))])
    return ax


def _levels(density: Array) -> Array:
    heights = np.sort(density, axis=None)[::-1]
    return np.unique(
        heights[np.searchsorted(heights.cumsum(), np.multiply(ENCLOSED, heights.sum()))]
    )
