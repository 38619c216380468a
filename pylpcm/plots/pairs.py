"""A layout of several dimensions, as a grid with a panel for each pair of axes."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.plots import crowds
from pylpcm.plots.glyphs import outline
from pylpcm.plots.legends import add_legend
from pylpcm.plots.marks import Key
from pylpcm.plots.page import left_out
from pylpcm.plots.panels import panels
from pylpcm.plots.positions import shapes_and_keys
from pylpcm.plots.style import (
    FONT_SIZE,
    LITERAL,
    label_axes,
    mark_unreliable,
    palette,
    prepare_axes,
)

MOST_AXES = 6


def plot_pairs(
    Z: Array,
    clusters: NDArray[np.intp],
    G: int,
    *,
    title: str,
    second_mode: NDArray[np.bool_] | None = None,
    sizes: Array | None = None,
    colours: NDArray[np.str_] | None = None,
    shapes: NDArray[np.intp] | None = None,
    keys: Sequence[Key] = (),
    apart: NDArray[np.bool_] | None = None,
    unreliable: bool = False,
    ax: Any = None,
) -> Figure:
    """Plot the first few columns of Z in pairs, on one scale, coloured by clusters from 0.

    `ax` is a square grid with one row fewer than there are axes. Its upper panels are blanked.
    The marks are as in `plot_positions`, and the actors that are set `apart` are left out.
    """
    n, shown = len(Z), min(Z.shape[1], MOST_AXES)
    side = max(2.2 * (shown - 1), 5)
    grid = np.reshape(panels(ax, shown - 1, shown - 1, (side + 1, side + 0.5)), (shown - 1, -1))
    shapes, keys = shapes_and_keys(n, shapes, keys, second_mode)
    faces = palette(G)[clusters] if colours is None else to_rgba_array(colours)
    radius = float(np.sqrt(np.clip(400 / n, 0.15, 8)))
    areas = np.square(2 * radius * (np.ones(n) if sizes is None else sizes))
    if apart is not None:
        Z, shapes, faces, areas = Z[~apart], shapes[~apart], faces[~apart], areas[~apart]
        title += f"\n{left_out(apart)}"
    middles, reach = (Z.max(axis=0) + Z.min(axis=0)) / 2, 0.55 * np.ptp(Z, axis=0).max() or 1
    for panel in grid[np.triu_indices(shown - 1, 1)]:
        panel.set_axis_off()
    for x, y in combinations(range(shown), 2):
        panel = prepare_axes(grid[y - 1, x], (0, 0), None)
        points = panel.scatter(Z[:, x], Z[:, y], areas, faces)
        points.set(paths=[outline(shape, 0.5) for shape in shapes.tolist()], gid="actors")
        points.set(lw=0 if crowds.is_crowd(n) else 0.2, ec="black", rasterized=crowds.is_crowd(n))
        panel.set(
            xlim=(middles[x] - reach, middles[x] + reach),
            ylim=(middles[y] - reach, middles[y] + reach),
        )
        panel.set_aspect("equal", adjustable="box")
        label_axes(panel, f"Dimension {x + 1}" * (y == shown - 1), f"Dimension {y + 1}" * (x == 0))
        panel.tick_params(labelbottom=y == shown - 1, labelleft=x == 0)
    add_legend(grid[0, -1], [str(g + 1) for g in range(G)] * (colours is None), keys, radius)
    if unreliable:
        mark_unreliable(grid[0, 0])
        grid[0, 0].texts[-1].set_in_layout(False)  # or it would widen its column
        title += "\n"
    if ax is None:
        grid[0, 0].figure.suptitle(title, x=0.01, ha="left", fontsize=FONT_SIZE + 2, **LITERAL)
    return grid[0, 0].figure
