"""The autocorrelation of each chain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.sampler.stopping.statistics import autocovariance

FEWEST_LAGS = 20
FORGOTTEN = 0.05


def autocorrelation(series: NDArray[Any]) -> NDArray[np.float64]:
    """Compute each chain's autocorrelation, from lag 0 to well past its decay.

    `series` is (chain, draw) and the result (chain, lag), with NaN for a chain that never moves.
    """
    chains, draws = series.shape
    # Later lags rest on too few pairs to mean much.
    correlation = np.full((chains, draws // 2 + 1), np.nan)
    moves = np.ptp(series, axis=1) > 0
    last = FEWEST_LAGS
    if moves.any():
        covariance = autocovariance(series[moves].astype(float))
        correlation[moves] = covariance[:, : draws // 2 + 1] / covariance[:, :1]
        forgotten = np.flatnonzero(correlation[moves].mean(axis=0) < FORGOTTEN)
        last = max(last, 2 * int(forgotten[0])) if forgotten.size else draws
    return correlation[:, : last + 1]
