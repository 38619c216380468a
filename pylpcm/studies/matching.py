"""Align two methods' positions and clusters, and measure how far they agree."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.posterior.partition import adjusted_rand_index as adjusted_rand_index
from pylpcm.posterior.procrustes import match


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
