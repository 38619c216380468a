"""Several methods' positions for one network, a panel each."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from pylpcm.plots.panels import checked_panels
from pylpcm.plots.positions import plot_positions
from pylpcm.plots.style import mark_unreliable

PANEL_SIZE = (4.8, 4.2)


def plot_side_by_side(
    scenes: Sequence[Mapping[str, Any]], *, ax: Any = None, figure: Figure | None = None
) -> Figure:
    """Draw each scene, which holds the arguments of `plot_positions` and perhaps `unreliable`.

    `ax` has an Axes for each. Without it they fill `figure`, by default a new one.
    """
    ax = _new_panels(len(scenes), figure) if ax is None else ax
    panels = checked_panels(ax, 1, len(scenes), ", one for each method with positions")
    for scene, panel in zip(scenes, panels, strict=True):
        arguments = dict(scene)
        unreliable = arguments.pop("unreliable", False)
        plot_positions(**arguments, ax=panel)
        if unreliable:
            mark_unreliable(panel)
    return panels[0].figure


def _new_panels(count: int, figure: Figure | None) -> list[Any]:
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure()
    figure.set_size_inches(PANEL_SIZE[0] * columns, PANEL_SIZE[1] * rows)
    figure.set_layout_engine("constrained")
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
