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
from pylpcm.plots.marks import SHAPES, Entry
from pylpcm.plots.style import INK, cluster_colour, cluster_core

CORE_RADIUS = 0.45
# A thinner slice of a pie would be hidden by the outline.
THINNEST_SLICE = 0.002
CLEAR = "#00000000"


def draw_actors(
    ax: Axes,
    xy: Array,
    memberships: Array,
    pie: bool,
    shapes: NDArray[np.intp],
    radii: Array,
    colours: NDArray[np.str_] | None = None,
) -> None:
    """Draw each actor as a pie, or whole in its own colour or else its likeliest cluster's."""
    owners, paths, faces, edges = [], [], [], []
    # The smallest and then the least certain actors go on top, where they can be read.
    for actor in np.lexsort((-memberships.max(axis=1), -radii)):
        parts = _parts(memberships[actor], pie, int(shapes[actor]))
        if colours is not None:
            parts = iter([(outline(int(shapes[actor])), colours[actor], INK)])
        for path, face, edge in parts:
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


def entry_key(entry: Entry, radius: float) -> tuple[Artist, ...]:
    """Return the mark of a legend's entry, where the usual actor has this radius."""
    path = outline(entry.shape)
    return (_key(path, 2 * radius * entry.size * np.abs(path.vertices).max(), entry.colour, INK),)


def _key(marker: Any, size: float, face: str, edge: str) -> Line2D:
    colours: dict[str, Any] = {"markerfacecolor": face, "markeredgecolor": edge}
    return Line2D([], [], ls="", marker=marker, markersize=size, markeredgewidth=0.6, **colours)


def _parts(shares: Array, pie: bool, shape: int) -> Iterator[tuple[Path, str, str]]:
    """Yield one actor's shapes from the bottom up, each with its face and edge colours."""
    likeliest = int(shares.argmax())
    if not pie or shares[likeliest] > 1 - THINNEST_SLICE:
        yield outline(shape, 1), cluster_colour(likeliest), INK
        if core := cluster_core(likeliest):
            yield outline(shape, CORE_RADIUS), core, CLEAR
        return
    yield outline(shape, 1), "white", CLEAR
    ends = np.cumsum(shares)
    for cluster in np.flatnonzero(shares >= THINNEST_SLICE).tolist():
        start, end = ends[cluster] - shares[cluster], ends[cluster]
        yield _slice(start, end, shape, 1), cluster_colour(cluster), CLEAR
        if core := cluster_core(cluster):
            yield _slice(start, end, shape, CORE_RADIUS), core, CLEAR
    yield outline(shape, 1), CLEAR, INK


@cache
def outline(shape: int, radius: float = 1) -> Path:
    """Return one of the `SHAPES`, with the area of a circle of that radius."""
    sides, corner = SHAPES[shape]
    if not sides:
        return Path.circle(radius=radius)
    return Path(radius * _rim(shape, corner + np.arange(sides + 1) / sides), closed=True)


def _slice(start: float, end: float, shape: int, radius: float) -> Path:
    """Return the slice between two fractions of a turn, clockwise from the top."""
    steps = np.arange(121) / 120  # includes every shape's corners
    rim = _rim(shape, np.r_[start, steps[(steps > start) & (steps < end)], end])
    return Path(np.vstack([(0, 0), radius * rim, (0, 0)]), closed=True)


def _rim(shape: int, turns: Array) -> Array:
    (sides, corner), reach = SHAPES[shape], np.ones(len(turns))
    if sides:
        from_a_side = 2 * np.pi * ((turns - corner) % (1 / sides)) - np.pi / sides
        reach = np.sqrt(np.pi / (sides * np.tan(np.pi / sides))) / np.cos(from_a_side)
    return reach[:, None] * np.column_stack([np.sin(2 * np.pi * turns), np.cos(2 * np.pi * turns)])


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
