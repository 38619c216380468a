"""Where each actor goes on the page. Python, R and the HTML page all draw from this."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pylpcm.messages import count
from pylpcm.model.covariates import Array

FEWEST_COLUMNS, COLUMNS_TO_A_ROW = 16, 10


class Tray(NamedTuple):
    """The box, as two corners, that holds the actors whose place is unknown."""

    corners: Array
    caption: str


def on_page(positions: Array) -> Array:
    """Take the first two axes. If there is only one, stack the actors in order of position."""
    if positions.shape[1] > 1:
        return positions[:, :2]
    x = positions[:, 0]
    rank = np.argsort(np.argsort(x, kind="stable"))
    # Scaled to the x axis, since arrowheads rely on an aspect of 1.
    return np.column_stack([x, 0.75 * (np.ptp(x) or 1) * rank / len(x)])


def with_tray(positions: Array, apart: NDArray[np.bool_] | None) -> tuple[Array, Tray | None]:
    """Put the actors `on_page`, and those that are set `apart` in rows below the others."""
    if apart is None or not apart.any():
        return on_page(positions), None
    xy, size = np.empty((len(positions), 2)), int(apart.sum())
    xy[~apart] = placed = on_page(positions[~apart])
    low, high = placed.min(axis=0), placed.max(axis=0)
    width = max((high - low) * [1, 1.2]) or 1
    columns = max(math.ceil(math.sqrt(COLUMNS_TO_A_ROW * size)), FEWEST_COLUMNS)
    step, left = width / columns, (low[0] + high[0] - width) / 2
    top, heading = low[1] - 0.1 * width, 0.055 * width
    row, column = np.divmod(np.arange(size), columns)
    xy[apart] = np.c_[left + step * (column + 0.5), top - heading - step * (row + 0.5)]
    corners = np.array([[left, top - heading - step * (row[-1] + 1.1)], [left + width, top]])
    return xy, Tray(corners, f"Place unknown: {count(size, 'actor')}")


def left_out(apart: NDArray[np.bool_] | None) -> str:
    """Say how many actors a picture without a tray does not show."""
    size = 0 if apart is None else int(apart.sum())
    return f"Not shown: {count(size, 'actor')} whose place is unknown." * (size > 0)
