"""The slowest change in the actors' layout, which can hide behind the noise in other series."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pylpcm.sampler.stopping import statistics

PAIRS, STRETCHES = 100, 10


class SlowestChange:
    """The slowest change in the layouts Z, (chain, draw, n, d), worked out on first use."""

    def __init__(self, Z: NDArray[np.float32]) -> None:
        self._Z = Z

    @cached_property
    def series(self) -> NDArray[np.float64]:
        """The linear combination of distances that differs most between stretches of the chains.

        It is standardised, (chain, draw), and all zeros if there are few draws or nothing moves.
        """
        Z = self._Z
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

    @cached_property
    def mcse(self) -> float:
        return statistics.mcse(self.series)

    def mcse_of(self, values: NDArray[np.float64]) -> float:
        """Return the Monte Carlo error of a mean, also judging apart what this change explains.

        An autocorrelation is summed until it sinks into noise, which cuts off a faint, long tail.
        """
        whole, slope = statistics.mcse(values), np.mean(values * self.series)
        if slope == 0:
            return whole
        apart = np.hypot(statistics.mcse(values - slope * self.series), slope * self.mcse)
        return max(whole, float(apart))
