"""Plotting a crowd, which is over 1,000 actors: small points, and a sample of their ties."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.model.covariates import Array
from pylpcm.plots.glyphs import outline
from pylpcm.plots.style import COLOURS, palette

MOST_GLYPHS = 1000
MOST_TIES = 3000


def is_crowd(actors: int) -> bool:
    return actors > MOST_GLYPHS


def point_radius(actors: int) -> float:
    """Return the radius, in points, that suits this many actors in the frame."""
    return float(np.clip(65 / np.sqrt(actors), 0.45, 2.5))


def point_colours(shares: Array, mixed: bool) -> Array:
    """Colour each actor by its likeliest cluster, or if `mixed` by a blend of its memberships."""
    rgb = palette(shares.shape[1])[:, :3]
    return np.asarray(np.clip(shares @ rgb, 0, 1) if mixed else rgb[shares.argmax(axis=1)])


def draw_points(
    ax: Axes,
    xy: NDArray[np.floating],
    colours: Array,
    radii: Array,
    gid: str = "actors",
    shapes: NDArray[np.intp] | None = None,
) -> None:
    # In the network's own order, the last cluster or mode would hide the others.
    order = np.random.default_rng(0).permutation(len(xy))
    style: dict[str, Any] = {"alpha": 0.75, "lw": 0, "zorder": 2.5, "rasterized": True}
    areas = np.square(2 * radii[order])
    points = ax.scatter(xy[order, 0], xy[order, 1], areas, colours[order], gid=gid, **style)
    if shapes is not None and shapes.any():
        points.set_paths([outline(shape, 0.5) for shape in shapes[order].tolist()])
        # Shapes this small all look round, so all but circles are also outlined.
        points.set(edgecolor="black", linewidth=0.25 * (shapes[order] > 0))


def sample_ties(
    ties: NDArray[np.integer], colours: Any, among: NDArray[np.bool_] | None = None
) -> tuple[NDArray[np.integer], Any, str]:
    """Sample the ties with an end `among` the actors. Returns them, their colours and a note."""
    rows = np.arange(len(ties)) if among is None else np.flatnonzero(among[ties].any(axis=1))
    note = ""
    if len(rows) > MOST_TIES:
        note = f"A random {MOST_TIES:,} of {len(rows):,} ties are shown."
        rows = np.sort(np.random.default_rng(0).choice(rows, MOST_TIES, replace=False))
    if colours is not None and len(each := to_rgba_array(colours)) == len(ties):
        colours = each[rows]
    return ties[rows], colours, note


def check_labels(named: int) -> None:
    if is_crowd(named):
        raise InputError(
            f"labels would name {named:,} actors, and a plot has room for at most {MOST_GLYPHS:,}. "
            "Give a list of a few, or frame fewer with zoom_on."
        )


def keyed_clusters(clusters: list[str]) -> list[str]:
    """Return the clusters for a legend of points, or none if there are more than colours."""
    return clusters if len(clusters) <= len(COLOURS) else []
