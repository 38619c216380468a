"""Names beside their actors, placed so that they cover neither an actor nor each other."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation, Text
from matplotlib.transforms import IdentityTransform
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.plots.style import GREY, INK, LITERAL, drawable

# Distances in points from an actor's rim. Beyond the first, a line leads to the name.
GAPS = np.array([1.0, 7, 13, 20, 28, 37])
ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
DIRECTIONS = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
PADDING = 0.8
# Ties are solid and grey, so leader lines are dotted and of a colour that nothing else has.
LEADER = "#8B1A4F"


class Labeller(Artist):
    """Places its labels at each draw, when the figure's final size and limits are known."""

    zorder = 3.5

    def __init__(self, ax: Axes, actors: Array, radii: Array) -> None:
        super().__init__()
        self._ax, self._actors, self._radii = ax, actors, radii
        self._labels: list[Annotation] = []
        self._note = ax.text(1, 0.005, "", transform=ax.transAxes, ha="right", va="bottom")
        self._note.set(color=GREY, fontsize=7, in_layout=False, zorder=4)
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, text: str, xy: Array, size: float, bold: bool = False) -> None:
        """Label a point. Earlier labels have the first choice of place."""
        label = self._ax.annotate(
            drawable(text), tuple(xy), (0, 0), textcoords="offset points", **LITERAL
        )
        label.set(ha="center", va="center", color=INK, fontsize=size, zorder=4, in_layout=False)
        label.set_fontweight("bold" if bold else "normal")
        label.set_bbox({"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.55})
        self._labels.append(label)

    def draw(self, renderer: RendererBase) -> None:
        if not self._labels or not self.get_visible():
            return
        pixels = self._ax.figure.dpi / 72
        to_pixels = self._ax.transData.transform
        anchors = to_pixels([label.xy for label in self._labels]) / pixels
        sizes = []
        for label in self._labels:
            label.set_visible(True)
            sizes.append(np.divide(Text.get_window_extent(label, renderer).size, pixels))
        frame = self._ax.bbox.get_points() / pixels
        actors = to_pixels(self._actors) / pixels
        offsets, tips = place(anchors, np.array(sizes) / 2 + PADDING, actors, self._radii, frame)

        placed = ~np.isnan(offsets[:, 0])
        for label, offset, shown in zip(self._labels, offsets, placed, strict=True):
            label.set_visible(bool(shown))
            label.xyann = tuple(offset) if shown else (0, 0)
        missing = int((_inside(anchors, 0, frame) & ~placed).sum())
        self._note.set_text(f"no room for {missing} of the labels" if missing else "")

        led = ~np.isnan(tips[:, 0])
        rims = tips * np.median(self._radii) / np.linalg.norm(tips, axis=1, keepdims=True)
        segments = np.stack([anchors + rims, anchors + tips], axis=1)[led] * pixels
        leaders = LineCollection(list(segments), colors=LEADER, linewidths=0.7, linestyles=":")
        leaders.set(transform=IdentityTransform(), figure=self._ax.figure)
        leaders.draw(renderer)


def place(
    anchors: Array,
    half_sizes: Array,
    actors: Array,
    radii: Array | float,
    frame: Array,
) -> tuple[Array, Array]:
    """Return each label's offset from its anchor and the tip of its leader line, NaN for none.

    Every label tries the nearest ring before any tries the next, so that a label from inside
    a crowd does not take the place of one on its edge.
    """
    offsets, tips = np.full_like(anchors, np.nan), np.full_like(anchors, np.nan)
    centres = np.vstack([actors, offsets])
    radii = np.broadcast_to(radii, len(actors))
    halves = np.vstack([np.column_stack([radii, radii]) * 0.9, half_sizes])
    radius = float(np.median(radii))
    is_label = np.arange(len(centres)) >= len(actors)
    waiting = np.flatnonzero(_inside(anchors, 0, frame)).tolist()
    leader_points = np.empty((0, 2))
    for gap in GAPS:
        reach = (radius + gap) * DIRECTIONS
        for i in waiting.copy():
            anchor, half = anchors[i], half_sizes[i]
            # The side or corner of the label that faces the actor lies on the ring.
            spots = anchor + reach + half * np.clip(2 * DIRECTIONS, -1, 1)
            near = (np.abs(centres - anchor) < radius + gap + 2 * half + halves + 20).all(axis=1)
            free = _inside(spots, half, frame) & ~_hits(spots, centres[near], halves[near] + half)
            if gap == GAPS[0]:
                free &= ~_nearer_another(spots, half, anchor, centres[near & ~is_label])
            if not free.any():
                continue
            # Prefer open space, so that it is plain whose label it is.
            squared = ((spots[:, None] - centres[near]) ** 2).sum(axis=2)
            crowding = (1 / (squared + 1)).sum(axis=1)
            cost = crowding / (crowding.max() + 1e-12) + _hits(spots, leader_points, half)
            along = np.linspace(0.2, 1, 8)[:, None, None] * reach + anchor
            crossed = _hits(along, centres[near & is_label], halves[near & is_label]).any(axis=0)
            best = np.where(free, cost + 2 * crossed, np.inf).argmin()
            offsets[i], centres[len(actors) + i] = spots[best] - anchor, spots[best]
            if gap > GAPS[0]:
                tips[i] = reach[best]
                leader_points = np.vstack([leader_points, along[:, best]])
            waiting.remove(i)
    return offsets, tips


def _nearer_another(
    spots: Array,
    half: Array,
    anchor: Array,
    actors: Array,
) -> NDArray[np.bool_]:
    """Mark the spots at which a label without a leader line would seem to be another actor's."""
    outside = np.abs(spots[:, None] - np.vstack([anchor, actors])) - half
    distance = np.linalg.norm(np.maximum(outside, 0), axis=2)
    return distance.min(axis=1) < distance[:, 0] - 0.5


def _inside(points: Array, margin: Array | float, frame: Array) -> NDArray[np.bool_]:
    return np.all((points - margin >= frame[0]) & (points + margin <= frame[1]), axis=1)


def _hits(points: Array, centres: Array, halves: Array) -> NDArray[np.bool_]:
    """Test whether each point lies in any of the boxes."""
    within = np.abs(points[..., None, :] - centres) < halves
    return np.any(within[..., 0] & within[..., 1], axis=-1)
