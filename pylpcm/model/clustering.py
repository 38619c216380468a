"""k-means, and the two steps of EM for a mixture of spherical normals.

Positions are (actor, d). `shares` are (cluster, actor): the responsibilities, which sum to 1 for
each actor.
"""

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array

EMPTY = 1e-12  # the size that is given to a cluster with no members


def k_means(
    Z: Array, count: int, rng: np.random.Generator, steps: int = 5
) -> tuple[NDArray[np.intc], Array]:
    """Return labels and centres after Lloyd's steps from random actors. A cluster may be empty."""
    centres = Z[rng.choice(len(Z), count, replace=count > len(Z))].astype(float)
    for _ in range(steps):  # SciPy's takes longer to import than a small fit spends here
        labels = (np.square(centres).sum(axis=1) - 2 * Z @ centres.T).argmin(axis=1)
        sizes = np.bincount(labels, minlength=count)
        sums = np.column_stack([np.bincount(labels, z, count) for z in Z.T])
        centres[sizes > 0] = sums[sizes > 0] / sizes[sizes > 0, None]
    return labels.astype(np.intc), centres


def m_step(Z: Array, shares: Array) -> tuple[Array, Array, Array]:
    """Return each cluster's size, mean and variance."""
    sizes = np.maximum(shares.sum(axis=1), EMPTY)
    means = shares @ Z / sizes[:, None]
    squares = shares @ np.square(Z).sum(axis=1) / sizes - np.square(means).sum(axis=1)
    return sizes, means, squares / Z.shape[1]


def e_step(Z: Array, sizes: Array, means: Array, variances: Array) -> tuple[Array, float]:
    """Return the shares and the log-likelihood."""
    n, d = Z.shape
    squares = np.square(Z).sum(axis=1) - 2 * means @ Z.T + np.square(means).sum(axis=1)[:, None]
    heights = np.log(sizes / n) - d * np.log(2 * np.pi * variances) / 2
    logs = heights[:, None] - squares / (2 * variances[:, None])
    top = logs.max(axis=0)
    shares = np.exp(logs - top)
    totals = shares.sum(axis=0)
    return shares / totals, float((top + np.log(totals)).sum())
