"""The sufficient statistics of each cluster, draw by draw."""

import numpy as np

from pylpcm.model.mixtures.base import ClusterSums
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw


def cluster_sums(Z: ByDraw, labels: ByDraw, G: int) -> ClusterSums:
    """Return each cluster's size, sum of positions and sum of squared norms in each draw.

    Z must be as sampled: the prior on the centres is tied to the sampler's origin, which
    alignment moves.
    """
    draws, n, d = Z.shape
    size, total, squares = np.zeros(draws * G), np.zeros((draws * G, d)), np.zeros(draws * G)
    for block in blocks(draws, n * d):
        rows = slice(block.start * G, block.stop * G)
        count = rows.stop - rows.start
        cells = (labels[block] + np.arange(0, count, G)[:, None]).ravel()
        size[rows] = np.bincount(cells, minlength=count)
        points = Z[block]
        for axis in range(d):
            coordinate = points[..., axis].astype(np.float64).ravel()
            total[rows, axis] = np.bincount(cells, coordinate, minlength=count)
            squares[rows] += np.bincount(cells, coordinate**2, minlength=count)
    return size.reshape(draws, G), total.reshape(draws, G, d), squares.reshape(draws, G)
