"""Planted networks of 150 actors, with a known dimension and a known number of clusters.

Each cluster is a spherical normal, so that even one cluster uses every dimension.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.spatial.distance import pdist, squareform
from scipy.special import expit

import pylpcm

ACTORS, MEAN_DEGREE = 150, 20
# The standard deviation of each coordinate, with no clusters and within one of several.
LONE_SD, CLUSTER_SD = 1.5, 1.0
# The two nearest centres are this many of the clusters' standard deviations apart.
SEPARATION = 5.0
ACTIVITY_SD = 0.8
TRIED_LAYOUTS = 2000


def planted(
    d: int,
    G: int,
    seed: int,
    varying_degrees: bool = False,
    *,
    scale: float = 1,
    uneven: bool = False,
) -> tuple[pylpcm.Network, NDArray[np.int64]]:
    """Return an undirected network with a mean degree near 20, and its labels, from 0.

    The clusters differ somewhat in size and spread. `varying_degrees` adds a normal effect for each
    actor, as `rsociality` describes. `scale` multiplies the positions. If `uneven`, the largest
    cluster is three times the size of the smallest, and the widest three times the narrowest.
    """
    rng = np.random.default_rng([d, G, seed])
    shares = rng.uniform(0.7, 1.3, G)
    shares = np.geomspace(1, 3, G) if uneven else shares
    labels = np.searchsorted(shares.cumsum() / shares.sum(), (np.arange(ACTORS) + 0.5) / ACTORS)
    labels = rng.permutation(labels)
    sds = CLUSTER_SD * rng.uniform(0.8, 1.2, G) if G > 1 else np.array([LONE_SD])
    sds = CLUSTER_SD * rng.permutation(np.geomspace(0.4, 1.2, G)) if uneven and G > 1 else sds
    Z = _centres(d, G, rng)[labels] + sds[labels, None] * rng.normal(size=(ACTORS, d))
    activity = ACTIVITY_SD * rng.normal(size=ACTORS) * varying_degrees
    i, j = np.triu_indices(ACTORS, 1)
    eta = activity[i] + activity[j] - scale * pdist(Z)
    beta = brentq(lambda b: expit(b + eta).mean() * (ACTORS - 1) - MEAN_DEGREE, -50, 50)
    ties = squareform(1.0 * (rng.random(len(eta)) < expit(beta + eta)))
    vertices = pd.DataFrame({"cluster": labels})
    return pylpcm.as_network(ties, directed=False, vertices=vertices), labels


def _centres(d: int, G: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Take the most even of many random layouts, so that ties between clusters hold it together."""
    if G == 1:
        return np.zeros((1, d))
    layouts = rng.normal(size=(TRIED_LAYOUTS, G, d))
    best = max(layouts, key=lambda centres: pdist(centres).min() / pdist(centres).max())
    return np.asarray(best * SEPARATION * CLUSTER_SD / pdist(best).min())
