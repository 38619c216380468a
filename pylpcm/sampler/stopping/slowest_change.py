"""The slowest change in the layout or the partition, which other series' noise can hide."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.sampler.stopping import statistics

PAIRS, STRETCHES = 100, 10


def log_distances(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    squares = np.zeros(first.shape[:-1], first.dtype)
    for k in range(first.shape[-1]):  # NumPy is slow to sum along so short an axis
        squares += np.square(first[..., k] - second[..., k])
    return np.log1p(np.sqrt(squares))


class SlowestChange:
    """The slowest change in `values`, (chain, draw, actor, ...), worked out on first use.

    `compare` gives a number for each pair of actors' values, such as their distance.
    """

    def __init__(
        self, values: NDArray[Any], compare: Callable[..., NDArray[Any]] = log_distances
    ) -> None:
        self._values, self._compare = values, compare

    @cached_property
    def _pairs(self) -> NDArray[np.float64]:
        """The centred numbers of some random pairs, (chain, draw, pair)."""
        first, second = np.random.default_rng(0).integers(self._values.shape[2], size=(2, PAIRS))
        pairs = np.empty((*self._values.shape[:2], PAIRS))
        for chain, x in zip(pairs, self._values, strict=True):
            chain[:] = self._compare(x.take(first, axis=1), x.take(second, axis=1))
        pairs -= pairs.mean(axis=(0, 1))
        return pairs

    @cached_property
    def series(self) -> NDArray[np.float64]:
        """The linear combination of pairs that differs most between stretches of the chains.

        It is standardised, (chain, draw), and all zeros if there are few draws or nothing moves.
        """
        pairs = self._pairs
        if pairs.shape[1] < 2 * STRETCHES:
            return np.zeros(pairs.shape[:2])
        means = [stretch.mean(axis=1) for stretch in np.array_split(pairs, STRETCHES, axis=1)]
        series = pairs @ np.linalg.svd(np.concatenate(means), full_matrices=False).Vh[0]
        return series / (series.std() or 1)

    @cached_property
    def mcse(self) -> float:
        return statistics.mcse(self.series)

    def largest_error(self) -> float:
        """Return the largest Monte Carlo error that this change gives the mean of any pair."""
        slope = abs(np.tensordot(self.series, self._pairs, 2)).max() / self.series.size
        return float(slope and slope * self.mcse)

    def mcse_of(self, values: NDArray[np.float64]) -> float:
        """Return the Monte Carlo error of a mean, also judging apart what this change explains.

        An autocorrelation is summed until it sinks into noise, which cuts off a faint, long tail.
        """
        whole, slope = statistics.mcse(values), np.mean(values * self.series)
        if slope == 0:
            return whole
        apart = np.hypot(statistics.mcse(values - slope * self.series), slope * self.mcse)
        return max(whole, float(apart))
