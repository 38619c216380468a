"""The Axes of a plot that has several."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pylpcm.errors import InputError


def panels(ax: Any, rows: int, columns: int, size: tuple[float, float], **layout: Any) -> list[Any]:
    """Return the caller's Axes, row by row, or new ones in a figure of that size in inches."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(rows, columns, figsize=size, layout="constrained", **layout)[1]
    return checked_panels(ax, rows, columns)


def checked_panels(ax: Any, rows: int, columns: int, detail: str = "") -> list[Any]:
    found = np.asarray(ax, dtype=object).ravel().tolist()
    if len(found) != rows * columns or not all(isinstance(panel, Axes) for panel in found):
        raise InputError(
            f"This plot needs {rows * columns} Axes{detail}. "
            f"Make them with `figure, ax = matplotlib.pyplot.subplots({rows}, {columns})`."
        )
    return found
