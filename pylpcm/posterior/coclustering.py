"""How often two actors share a cluster. It needs no relabelling, so it spans every G."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.posterior.blocks import blocks


def coclustering(labels: NDArray[np.int16]) -> NDArray[np.float64]:
    """Return the share of the draws, (draw, n), in which each pair has the same label, (n, n)."""
    draws, n = labels.shape
    together = np.zeros((n, n))
    # Beside an n x n result, a few hundred draws at a time are small however large n is.
    for block in blocks(draws, min(n, 1024)):
        for component in range(int(labels[block].max()) + 1):
            member = labels[block] == component
            indicator = member[member.any(axis=1)].astype(np.float32)
            together += indicator.T @ indicator
    together /= draws
    return together


def order_by_cluster(
    together: NDArray[np.float64], clusters: NDArray[np.int64]
) -> NDArray[np.intp]:
    """Sort the actors by cluster, and within one so that frequent companions are neighbours."""
    # Slow to import, and needed only for a plot.
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    tree = linkage(squareform(1 - together, checks=False), method="average")
    return np.lexsort((np.argsort(leaves_list(tree)), clusters))
