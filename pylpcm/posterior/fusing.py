"""Fuse the clusters that only tile one group, as normal ones must if the group is not normal.

Two clusters are fused unless their actors thin out between the centres, as in Hennig's (2010)
methods for merging components. The actors are counted, because the normal densities of two even
tiles would show a valley that the actors do not have.
"""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array

# A gap has less than this share of the actors that are around the emptier centre. Two like
# normal clusters have one from 3.9 standard deviations apart.
GAP = 0.4
# With the centres at 0 and 1, these bound three equal windows: around each, and between them.
EDGES = np.array([-1, 1, 2, 4, 5, 7]) / 6


def fused_partition(Z: NDArray[Any], partition: NDArray[np.intp]) -> NDArray[np.intp]:
    """Join the clusters that have no gap in the draws of Z, (draw, n, d), the fullest link first.

    A link is judged by the peaks of the groups joined so far, so that a few actors in a gap do
    not bridge it.
    """
    clusters = [Z[:, partition == k] for k in range(partition.max() + 1)]
    groups, peaks, links = np.arange(len(clusters)), np.zeros(len(clusters)), []
    for pair in map(list, combinations(range(len(clusters)), 2)):
        densities = _densities(clusters[pair[0]], clusters[pair[1]])
        peaks[pair] = np.maximum(peaks[pair], densities[[0, 2]])
        links.append((densities.min(), pair))
    for lowest, pair in sorted(links, reverse=True):
        first, second = (groups == group for group in groups[pair])
        if lowest >= GAP * min(peaks[first].max(), peaks[second].max()):
            groups[second] = groups[pair[0]]
    return groups[partition]


def _densities(first: NDArray[Any], second: NDArray[Any]) -> Array:
    """Return two clusters' actors for a unit of length: at one centre, midway, and at the other."""
    origin = first.mean(axis=1, keepdims=True)
    axis = second.mean(axis=1, keepdims=True) - origin
    squares = np.maximum(np.square(axis).sum(axis=2), 1e-30)
    along = ((np.concatenate([first, second], axis=1) - origin) * axis).sum(axis=2)
    return np.asarray(np.histogram(along / squares, EDGES)[0][::2] / np.sqrt(squares).sum())


def fused_labels(labels: NDArray[np.int16], fused: NDArray[np.intp]) -> NDArray[np.int16]:
    """Give each cluster of each draw the fused cluster that most of its members are in."""
    width, count = int(labels.max()) + 1, int(fused.max()) + 1
    tables = (
        np.bincount(count * row.astype(int) + fused, minlength=width * count) for row in labels
    )
    winners = np.array([table.reshape(width, count).argmax(axis=1) for table in tables], np.int16)
    return np.take_along_axis(winners, labels, axis=1)
