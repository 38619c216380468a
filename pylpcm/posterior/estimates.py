"""Point estimates and intervals from the draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.posterior.sample import Sample, SampleGivenG, pooled


def mean_positions(given: SampleGivenG) -> NDArray[np.float64]:
    """The posterior mean of the aligned positions, (n, d)."""
    return given.Z.mean(axis=0, dtype=np.float64)


def membership_probabilities(given: SampleGivenG) -> NDArray[np.float64]:
    """The share of the relabelled draws that put each actor in each cluster, (n, G)."""
    return given._relabelling.counts / len(given)


def cluster_circles(given: SampleGivenG) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each cluster's centre, (G, d), and standard deviation, (G,); NaN if it holds no actor.

    Neither is a plain mean, since an empty component draws from a prior that may have none.
    The centre comes from the mean positions of the actors it holds: a median of `Z_mean`
    would part from them wherever the posterior has several modes.
    """
    shares = membership_probabilities(given)
    weights = shares * (shares.argmax(axis=1)[:, None] == np.arange(shares.shape[1]))
    totals = np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
    sd = np.sqrt(np.median(given.Z_var, axis=0))
    return (weights / totals).T @ mean_positions(given), np.where(np.isnan(totals), np.nan, sd)


def coefficient_table(sample: Sample, names: Sequence[str]) -> pd.DataFrame:
    """Each coefficient's mean, sd and central 95% interval, over every G."""
    beta = pooled(sample.beta)
    lower, upper = np.quantile(beta, [0.025, 0.975], axis=0).reshape(2, len(names))
    sd = beta.std(axis=0, ddof=1) if len(beta) > 1 else np.full(len(names), np.nan)
    return pd.DataFrame(
        {"mean": beta.mean(axis=0), "sd": sd, "2.5%": lower, "97.5%": upper},
        index=pd.Index(names, name="coefficient"),
    )


def spread_of_positions(sample: Sample) -> NDArray[np.float64]:
    """The actors' root mean square distance from their centroid, (chain, draw)."""
    return np.sqrt(np.einsum("ctij,ctij->ct", sample.Z, sample.Z) / sample.Z.shape[2])


def cluster_table(memberships: pd.DataFrame) -> pd.DataFrame:
    """For each cluster, the actors for whom it is likeliest, and its posterior mean size."""
    shares = memberships.to_numpy()
    actors = np.bincount(shares.argmax(axis=1), minlength=shares.shape[1])
    sizes = {"actors": actors, "mean_size": shares.sum(axis=0)}
    return pd.DataFrame(sizes, index=memberships.columns)
