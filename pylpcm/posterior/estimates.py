"""Point estimates and intervals from the draws."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.sample import Sample, SampleGivenG


def mean_positions(given: SampleGivenG) -> Array:
    """Return the posterior mean of the aligned positions, (n, d)."""
    return given._mean_positions.copy()


def membership_probabilities(given: SampleGivenG) -> Array:
    """Return the share of the relabelled draws that put each actor in each cluster, (n, G)."""
    return given._relabelling.counts / len(given)


def cluster_circles(given: SampleGivenG) -> tuple[Array, Array]:
    """Return each cluster's centre, (G, d), and standard deviation, (G,); NaN if it is empty.

    Neither is a plain mean, since an empty component draws from a prior that may have none.
    The centre comes from the mean positions of the actors it holds: a median of `Z_mean`
    would part from them wherever the posterior has several modes.
    """
    centres, _ = clusters_among(mean_positions(given), membership_probabilities(given))
    sd = np.sqrt(np.median(given.Z_var, axis=0))
    return centres, np.where(np.isnan(centres[:, 0]), np.nan, sd)


def clusters_among(Z: NDArray[np.floating], shares: Array) -> tuple[Array, Array]:
    """Return the centre and variance of the actors likeliest in each cluster; NaN for none."""
    likeliest = shares.argmax(axis=1)
    weights = shares * (likeliest[:, None] == np.arange(shares.shape[1]))
    weights /= np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
    centres = weights.T @ Z
    weights *= np.square(Z - centres[likeliest]).mean(axis=1)[:, None]
    return centres, weights.sum(axis=0)


def interval_table(
    draws: NDArray[np.floating], names: Sequence[str], quantiles: Sequence[float] = (0.025, 0.975)
) -> pd.DataFrame:
    """Return the mean, sd and quantiles of each column of (draw, quantity)."""
    ends = np.quantile(draws, quantiles, axis=0).reshape(len(quantiles), len(names))
    sd = draws.std(axis=0, ddof=1) if len(draws) > 1 else np.full(len(names), np.nan)
    intervals = {f"{100 * quantile:g}%": end for quantile, end in zip(quantiles, ends, strict=True)}
    return pd.DataFrame({"mean": draws.mean(axis=0), "sd": sd, **intervals}, index=list(names))


def coefficient_table(
    beta: NDArray[np.floating], names: Sequence[str], quantiles: Sequence[float]
) -> pd.DataFrame:
    """Summarise the coefficients' draws.

    `tail` is twice the probability of the less likely sign.
    """
    tail = 2 * np.minimum((beta <= 0).mean(axis=0), (beta >= 0).mean(axis=0))
    return interval_table(beta, names, quantiles).assign(tail=tail).rename_axis("coefficient")


def spread_of_positions(sample: Sample) -> Array:
    """Return the actors' root mean square distance from their centroid, (chain, draw)."""
    Z = sample._pooled(sample._draws.Z)
    squares = np.empty(len(Z))
    for block in blocks(len(Z), Z[0].size):
        aligned = sample._alignment[block].apply(Z[block])
        squares[block] = np.einsum("tij,tij->t", aligned, aligned)
    return np.sqrt(squares / Z.shape[1]).reshape(sample.lpY.shape)


def cluster_table(memberships: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each cluster's number of actors who are likeliest in it, and its mean size."""
    shares = memberships.to_numpy()
    actors = np.bincount(shares.argmax(axis=1), minlength=shares.shape[1])
    sizes = {"actors": actors, "mean_size": shares.sum(axis=0)}
    return pd.DataFrame(sizes, index=memberships.columns)
