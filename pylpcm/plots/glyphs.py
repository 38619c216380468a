"""Actors and arrowheads. Their sizes are in points, so they keep their shape at any zoom."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.plots.style import GREY, INK, cluster_colour, cluster_core

CORE_RADIUS = 0.45
# Half the side of the square that has the area of the unit circle.
SQUARE_RADIUS = 0.886
# A thinner slice of a pie would be hidden by the outline.
THINNEST_SLICE = 0.002
CLEAR = "#00000000"


def draw_actors(
    ax: Axes,
    xy: Array,
    memberships: Array,
    pie: bool,
    square: NDArray[np.bool_],
    radii: Array,
) -> None:
    """Draw each actor as a pie of its memberships, or whole in its likeliest cluster's colour."""
    owners, paths, faces, edges = [], [], [], []
    # The smallest and then the least certain actors go on top, where they can be read.
    for actor in np.lexsort((-memberships.max(axis=1), -radii)):
        for path, face, edge in _parts(memberships[actor], pie, bool(square[actor])):
            owners.append(actor)
            paths.append(path)
            faces.append(face)
            edges.append(edge)
    style = {"facecolors": faces, "edgecolors": edges, "linewidths": min(0.5, radii.mean() / 10)}
    _stamp(ax, paths, xy[owners], radii[owners], zorder=3, gid="actors", **style)


def draw_arrowheads(ax: Axes, segments: Array, radii: Array, **style: Any) -> None:
    """Put a head on each segment, touching the actor at its end. The axes' aspect must be 1."""
    steps = segments[:, 1] - segments[:, 0]
    heading = np.exp(1j * np.arctan2(steps[:, 1], steps[:, 0]))
    length = min(5.5, 1.2 * np.median(radii))
    head = -(radii[:, None] + 0.4) + length * np.array([0, -1 + 0.3j, -0.8, -1 - 0.3j, 0])
    corners = heading[:, None] * head
    paths = [Path(np.column_stack([c.real, c.imag]), closed=True) for c in corners]
    _stamp(ax, paths, segments[:, 1], 1, zorder=2, gid="arrowheads", linewidths=0, **style)


def cluster_key(cluster: int) -> tuple[Artist, ...]:
    """Return a cluster's mark in a legend."""
    disc = _key("o", 8, cluster_colour(cluster), INK)
    core = cluster_core(cluster)
    return (disc, _key("o", 8 * CORE_RADIUS, core, CLEAR)) if core else (disc,)


def mode_key(square: bool) -> tuple[Artist, ...]:
    """Return a bipartite mode's mark in a legend."""
    return (_key("s", 8 * SQUARE_RADIUS, "white", GREY) if square else _key("o", 8, "white", GREY),)


def _key(marker: str, size: float, face: str, edge: str) -> Line2D:
    colours: dict[str, Any] = {"markerfacecolor": face, "markeredgecolor": edge}
    return Line2D([], [], ls="", marker=marker, markersize=size, markeredgewidth=0.6, **colours)


def _parts(shares: Array, pie: bool, square: bool) -> Iterator[tuple[Path, str, str]]:
    """Yield one actor's shapes from the bottom up, each with its face and edge colours."""
    likeliest = int(shares.argmax())
    if not pie or shares[likeliest] > 1 - THINNEST_SLICE:
        yield _whole(square, 1), cluster_colour(likeliest), INK
        if core := cluster_core(likeliest):
            yield _whole(square, CORE_RADIUS), core, CLEAR
        return
    yield _whole(square, 1), "white", CLEAR
    ends = np.cumsum(shares)
    for cluster in np.flatnonzero(shares >= THINNEST_SLICE).tolist():
        start, end = ends[cluster] - shares[cluster], ends[cluster]
        yield _slice(start, end, square, 1), cluster_colour(cluster), CLEAR
        if core := cluster_core(cluster):
            yield _slice(start, end, square, CORE_RADIUS), core, CLEAR
    yield _whole(square, 1), CLEAR, INK


@cache
def _whole(square: bool, radius: float) -> Path:
    if not square:
        return Path.circle(radius=radius)
    corners = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)])
    return Path(corners * radius * SQUARE_RADIUS, closed=True)


def _slice(start: float, end: float, square: bool, radius: float) -> Path:
    """Return the slice between two fractions of a turn, clockwise from the top."""
    steps = np.arange(49) / 48  # includes a square's corners
    angles = 2 * np.pi * np.r_[start, steps[(steps > start) & (steps < end)], end]
    rim = np.column_stack([np.sin(angles), np.cos(angles)])
    if square:
        rim *= SQUARE_RADIUS / np.abs(rim).max(axis=1, keepdims=True)
    return Path(np.vstack([(0, 0), radius * rim, (0, 0)]), closed=True)


def _stamp(ax: Axes, paths: list[Path], xy: Array, scale: Any, **style: Any) -> None:
    """Draw each path at its place in the data, with one unit as `scale` points."""
    stamps = PathCollection(
        paths,
        np.square(scale, dtype=float).reshape(-1),
        offsets=xy,
        offset_transform=ax.transData,
        **style,
    )
    stamps.set_transform(IdentityTransform())
    # Beyond this a vector file becomes too heavy to open.
    stamps.set_rasterized(len(paths) > 20_000)
    ax.add_collection(stamps, autolim=False)
