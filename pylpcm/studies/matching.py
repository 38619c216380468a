"""Align two methods' positions and clusters, and measure how far they agree."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.posterior.procrustes import match


def adjusted_rand_index(first: NDArray[np.integer], second: NDArray[np.integer]) -> float:
    """Compute Hubert and Arabie's (1985) index: 1 for equal partitions, and 0 by chance."""

    def pairs_together(*labels: NDArray[np.integer]) -> int:
        sizes = np.unique(np.column_stack(labels), axis=0, return_counts=True)[1]
        return int((sizes * (sizes - 1) // 2).sum())

    pairs = len(first) * (len(first) - 1) // 2
    both, one, other = pairs_together(first, second), pairs_together(first), pairs_together(second)
    if both == one == other:  # this covers the trivial partitions, where the formula is 0 / 0
        return 1.0
    expected = one * other / pairs
    return (both - expected) / ((one + other) / 2 - expected)


def aligned(positions: NDArray[np.float64], reference: NDArray[np.float64]) -> NDArray[np.float64]:
    """Match the positions to the reference by a Procrustes fit without scaling."""
    d = positions.shape[1]
    target = np.pad(reference, ((0, 0), (0, d)))[:, :d]
    return match(positions[None], target).apply(positions[None])[0].astype(float)


def relabelled(shares: NDArray[np.float64], reference: NDArray[np.float64]) -> NDArray[np.float64]:
    """Order the clusters so that as many actors as possible keep the reference's number."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    G = shares.shape[1]
    overlap = np.pad(reference, ((0, 0), (0, G)))[:, :G].T @ shares
    return shares[:, linear_sum_assignment(overlap, maximize=True)[1]]
