"""R-hat and effective sample sizes of (chain, draw) arrays, from arviz-stats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Fewer draws in a chain than this say nothing about its mixing.
FEWEST_DRAWS = 8


def rhat(series: NDArray[Any]) -> float:
    """Return the rank-normalised split R-hat (Vehtari et al. 2021). One chain is halved first."""
    if _says_nothing(series):
        return np.nan
    if len(series) == 1:
        series = series[0, series.shape[1] % 2 :].reshape(2, -1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(_arviz().rhat(series.astype(float)))


def describe_rhat(value: float) -> str:
    """Format an R-hat. It is huge by rounding alone if each chain stands at its own value."""
    return f"{value:.3f}" if value < 100 else "over 100"


def bulk_ess(series: NDArray[Any]) -> float:
    return np.nan if _says_nothing(series) else float(_arviz().ess(series.astype(float)))


def mcse(series: NDArray[Any]) -> float:
    """Return the Monte Carlo error of the mean."""
    if series.shape[1] < FEWEST_DRAWS:
        return np.nan
    return float(_arviz().mcse(series.astype(float)))


def _says_nothing(series: NDArray[Any]) -> bool:
    return series.shape[1] < FEWEST_DRAWS or bool(series.min() == series.max())


def _arviz() -> Any:
    from arviz_stats.base import array_stats  # slow to import

    return array_stats
