"""In burn-in, dissolves a small cluster of actors who have few ties, and hardly any to each other.

A start scatters actors with few ties all round the layout, and they gather on several sides of it.
Their partners adapt to that, so a cluster on the wrong side would dwindle only over hundreds of
sweeps. Where no other cluster suits its members, they drift out and form it again.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.responses import pair_matrix
from pylpcm.sampler.approximation.audit import actor_effects
from pylpcm.sampler.state.chain import Parameters

# A cluster is loose if it has less than this share of the actors, and its members have on average
# fewer ties than these, in all and within it.
SMALL_SHARE, FEW_TIES, FEW_TIES_WITHIN = 0.1, 10, 1
HOSTS_OF_A_CLUSTER = 24


def without_strays(model: Model, point: Parameters, rng: np.random.Generator) -> Parameters:
    """Move such clusters' members to other clusters. The approximation must cover the model."""
    n, pairs = model.network.n, model.responses.pairs
    labels = np.unique(point.labels, return_inverse=True)[1]
    sizes, tied = np.bincount(labels), labels[pairs]
    degrees, within = (
        np.bincount(ends.ravel(), minlength=len(sizes)) / sizes
        for ends in (tied, tied[tied[:, 0] == tied[:, 1]])
    )
    is_faint = (sizes < SMALL_SHARE * n) & (degrees < max(FEW_TIES, tied.size / n))
    is_loose = is_faint & (within < FEW_TIES_WITHIN)
    kept = np.flatnonzero(~is_loose)
    if not is_loose.any() or len(kept) < model.mixture.G_min:
        return point
    # A cluster's members stand for its distribution.
    hosts = np.ravel([rng.choice(np.flatnonzero(labels == g), HOSTS_OF_A_CLUSTER) for g in kept])
    strays, Z = np.flatnonzero(is_loose[labels]), point.Z.copy()
    scores = _rows_at(model, point, strays, Z[hosts].astype(float)) + np.log(sizes[labels[hosts]])
    chosen = hosts[(scores + rng.gumbel(size=scores.shape)).argmax(axis=1)]
    Z[strays], labels[strays] = Z[chosen] + rng.normal(0, 0.1, Z[chosen].shape), labels[chosen]
    return replace(point, Z=Z, labels=np.searchsorted(kept, labels).astype(np.intc), G=len(kept))


def _rows_at(model: Model, point: Parameters, actors: NDArray[np.intp], places: Array) -> Array:
    """Approximate each actor's log-likelihood at each place, up to a constant for each actor."""
    from scipy.spatial.distance import cdist  # slow to import

    responses, distances = model.responses, cdist(point.Z, places)
    sends, receives = np.exp(actor_effects(model, point.effects).clip(-30, 30))
    if responses.first_mode:
        sends[responses.first_mode :] = receives[: responses.first_mode] = 0
    # In a sparse network, the non-ties cost about the number of ties expected.
    falloff = np.exp(-distances)
    expected = np.c_[sends, receives][actors] @ np.array([receives @ falloff, sends @ falloff])
    if not (responses.directed or responses.first_mode):
        expected /= 2
    ties = pair_matrix(model.network.n, responses.pairs)
    return -expected - sparse.csr_array(ties + ties.T)[actors] @ distances
