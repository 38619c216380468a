"""Fuse the clusters that only tile one group, as normal ones must if the group is not normal.

Two clusters are fused unless their actors thin out between the centres, as in Hennig's (2010)
methods for merging components. The actors are counted, because the normal densities of two even
tiles would show a valley that the actors do not have.
"""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from pylpcm.model.covariates import Array

# A gap has less than this share of the actors that are around the emptier centre. Two like
# normal clusters have one from 3.9 standard deviations apart.
GAP = 0.4
# With the centres at 0 and 1, these bound three equal windows: around each, and between them.
EDGES = np.array([-1, 1, 2, 4, 5, 7]) / 6


def fused_partition(Z: NDArray[Any], partition: NDArray[np.intp]) -> NDArray[np.intp]:
    """Join each chain of clusters that have no gaps in the draws of Z, (draw, n, d)."""
    clusters = [Z[:, partition == k] for k in range(partition.max() + 1)]
    joined = np.zeros((len(clusters),) * 2, bool)
    for first, second in combinations(range(len(clusters)), 2):
        joined[first, second] = fullness_between(clusters[first], clusters[second]) >= GAP
    return np.asarray(connected_components(joined)[1], np.intp)[partition]


def fullness_between(first: NDArray[Any], second: NDArray[Any]) -> float:
    """Count two clusters' actors midway between the centres, over those at the emptier centre."""
    origin = first.mean(axis=1, keepdims=True)
    axis = second.mean(axis=1, keepdims=True) - origin
    along = ((np.concatenate([first, second], axis=1) - origin) * axis).sum(axis=2)
    counts: Array = np.histogram(along / np.maximum(np.square(axis).sum(axis=2), 1e-30), EDGES)[0]
    return float(counts[2] / max(min(counts[0], counts[4]), 1))


def fused_labels(labels: NDArray[np.int16], fused: NDArray[np.intp]) -> NDArray[np.int16]:
    """Give each cluster of each draw the fused cluster that most of its members are in."""
    width, count = int(labels.max()) + 1, int(fused.max()) + 1
    tables = (
        np.bincount(count * row.astype(int) + fused, minlength=width * count) for row in labels
    )
    winners = np.array([table.reshape(width, count).argmax(axis=1) for table in tables], np.int16)
    return np.take_along_axis(winners, labels, axis=1)
