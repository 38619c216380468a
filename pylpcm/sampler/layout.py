"""The slowest change in the actors' layout, which can hide behind the noise in other series."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.sampler import statistics

PAIRS, STRETCHES = 100, 10


def slowest_change(Z: NDArray[np.float32]) -> NDArray[np.float64]:
    """The standardised (chain, draw) series of distances in which stretches of the run differ most.

    It is all zeros if there are too few draws, or nothing moves.
    """
    if Z.shape[1] < 2 * STRETCHES:
        return np.zeros(Z.shape[:2])
    first, second = np.random.default_rng(0).integers(Z.shape[2], size=(2, PAIRS))
    distances = np.array(
        [np.log1p(np.linalg.norm(z[:, first] - z[:, second], axis=-1)) for z in Z], float
    )
    distances -= distances.mean(axis=(0, 1))
    means = [stretch.mean(axis=1) for stretch in np.array_split(distances, STRETCHES, axis=1)]
    series = distances @ np.linalg.svd(np.concatenate(means), full_matrices=False).Vh[0]
    return series / (series.std() or 1)


def mcse_beside(series: NDArray[np.float64], slow: NDArray[np.float64]) -> float:
    """The Monte Carlo error of the mean, with the part that follows `slow` also judged apart.

    An autocorrelation is summed until it sinks into noise, which cuts off a faint, long tail.
    """
    whole, slope = statistics.mcse(series), np.mean(series * slow)
    if slope == 0:
        return whole
    apart = np.hypot(statistics.mcse(series - slope * slow), slope * statistics.mcse(slow))
    return max(whole, float(apart))
