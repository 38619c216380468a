"""A balanced k-d tree as flat arrays, so that NumPy can walk many of its nodes at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array

FEWEST_IN_A_LEAF = 2


@dataclass(frozen=True, eq=False)
class BoxTree:
    """A k-d tree in which the children of node k are 2k + 1 and 2k + 2.

    Node k holds the points `order[start[k] : start[k] + size[k]]`. `low` and `high`, (coordinate,
    node), are the corners of its box. `width` is the box's diagonal, or -1 for a leaf.
    """

    order: NDArray[np.intp]
    start: NDArray[np.int64]
    size: NDArray[np.int64]
    low: Array
    high: Array
    width: Array


def box_tree(points: Array) -> BoxTree:
    """Build the tree of `points`, (point, coordinate), halving each box across its longest side."""
    n, levels = len(points), []
    order, depth = np.arange(n), max((n // FEWEST_IN_A_LEAF).bit_length(), 1)
    for level in range(depth):
        ends = np.arange(2**level + 1) * n >> level
        start, size, placed = ends[:-1], np.diff(ends), points.take(order, axis=0)
        low, high = np.minimum.reduceat(placed, start), np.maximum.reduceat(placed, start)
        width = np.linalg.norm(high - low, axis=1)
        if level == depth - 1:
            width[:] = -1
        else:
            node = np.repeat(np.arange(2**level), size)
            axis = (high - low).argmax(axis=1)[node]
            along = (placed[np.arange(n), axis] - low[node, axis]) / (2 * width[node] + 1)
            order = order[np.argsort(node + along)]  # along < 1/2, so each stays in its node
        levels.append((start, size, low.T, high.T, width))
    return BoxTree(order, *(np.concatenate(part, axis=-1) for part in zip(*levels, strict=True)))
