"""R-hat and effective sample sizes of (chain, draw) arrays (Vehtari et al. 2021).

They equal arviz-stats', whose import would take longer than a small fit.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from pylpcm.model.covariates import Array

# Fewer draws in a chain than this say nothing about its mixing.
FEWEST_DRAWS = 8


def rhat(series: NDArray[Any]) -> float:
    """Return the rank-normalised split R-hat. One chain is halved first."""
    if _says_nothing(series):
        return np.nan
    if len(series) == 1:
        series = series[0, series.shape[1] % 2 :].reshape(2, -1)
    halves = _halves(series)
    with np.errstate(divide="ignore", invalid="ignore"):
        return max(_rhat(_normal_scores(x)) for x in (halves, abs(halves - np.median(halves))))


def describe_rhat(value: float) -> str:
    """Format an R-hat. It is huge by rounding alone if each chain stands at its own value."""
    return f"{value:.3f}" if value < 100 else "over 100"


def bulk_ess(series: NDArray[Any]) -> float:
    return np.nan if _says_nothing(series) else _ess(_normal_scores(_halves(series)))


def mcse(series: NDArray[Any]) -> float:
    """Return the Monte Carlo error of the mean."""
    if series.shape[1] < FEWEST_DRAWS:
        return np.nan
    return float(series.std(ddof=1, dtype=float) / np.sqrt(_ess(_halves(series))))


def autocovariance(series: Array) -> Array:
    """Return each chain's autocovariance at every lag, as a mean over all its draws."""
    draws = series.shape[1]
    size = 1 << (2 * draws - 1).bit_length()
    spectrum = np.fft.rfft(series - series.mean(axis=1, keepdims=True), size)
    return np.fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[:, :draws] / draws


def _says_nothing(series: NDArray[Any]) -> bool:
    return series.shape[1] < FEWEST_DRAWS or bool(series.min() == series.max())


def _halves(series: NDArray[Any]) -> Array:
    half = series.shape[1] // 2
    return np.concatenate([series[:, :half], series[:, -half:]], dtype=float)


def _normal_scores(series: Array) -> Array:
    """Replace each value by the normal quantile of its rank. Ties share their mean rank."""
    _, places, counts = np.unique(series, return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (series.size + 1 / 4))[places].reshape(series.shape))


def _rhat(series: Array) -> float:
    between, within = series.mean(axis=1).var(ddof=1), series.var(axis=1, ddof=1).mean()
    return float(np.sqrt(1 - 1 / series.shape[1] + between / within))


def _ess(series: Array) -> float:
    """Sum the autocorrelations in pairs while positive, and let none rise (Geyer 1992)."""
    if np.ptp(series) < np.finfo(float).resolution:
        return series.size
    draws, covariances = series.shape[1], autocovariance(series).mean(axis=0)
    variance = covariances[0] + series.mean(axis=1).var(ddof=1)
    correlations = 1 - (covariances[0] * draws / (draws - 1) - covariances) / variance
    correlations[0] = 1
    pairs = correlations[: (draws - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    count = int(np.r_[pairs[:-1] <= 0, True].argmax())
    # Half of the next pair lessens the noise for a chain whose draws alternate.
    last = max(correlations[2 * count], 0) if pairs[count] < 0 else correlations[2 * count]
    time = 2 * np.minimum.accumulate(pairs[:count]).sum() - 1 + last
    return float(series.size / max(time, 1 / np.log10(series.size)))
