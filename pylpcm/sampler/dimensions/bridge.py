"""The odds of d + 1 dimensions against d, from passages in both directions."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_expit, ndtr, softmax

from pylpcm.model.covariates import Array

# The log odds are sought on a grid of so many points, and this far beyond the log weights.
POINTS, MARGIN = 400, 10
# A log weight beyond this only says that its end is impossible.
LARGEST_LOG_WEIGHT = 1e6


@dataclass(frozen=True, eq=False)
class Bridge:
    """As many passages up as down, between two neighbouring dimensions.

    lengths      (passage,): the sweeps of each, which never fall
    log_weights  (2, passage): of those that go up, and of those that come down

    Bennett's (1976) acceptance ratio estimates the log odds. It maximises the likelihood of telling
    each passage's direction from its weight (Shirts and others 2003), and we keep that whole
    likelihood. If the two directions' weights do not overlap, it is flat between them.
    """

    lengths: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    log_weights: Array = field(default_factory=lambda: np.empty((2, 0)))

    @property
    def passages(self) -> int:
        return len(self.lengths)

    @property
    def steps(self) -> int:
        return int(self.lengths[-1])

    def with_passages(self, steps: int, log_weights: Array) -> "Bridge":
        most = LARGEST_LOG_WEIGHT
        bounded = np.nan_to_num(log_weights, nan=-most).clip(-most, most)
        lengths = np.r_[self.lengths, [steps] * log_weights.shape[1]]
        return Bridge(lengths, np.c_[self.log_weights, bounded])

    @property
    def log_odds(self) -> float:
        """The log of the upper model's evidence over the lower one's."""
        grid, chances = self._likelihood
        return float(grid @ chances)

    @cached_property
    def dissipation(self) -> float:
        """How far the longest passages' log weights fall short of the log odds, on average."""
        return -float(self.log_weights[:, self.lengths == self.steps].mean())

    def error(self, chains: int) -> float:
        """Return the standard error of the log odds.

        Passages start from the chains in turn. Those may be stuck apart, which a jackknife over
        chains shows. Or all may be unsettled, and then the dissipation can be negative.
        """
        # The directions were not drawn at random, which takes a known part off the variance.
        variance = max(self._spread**2 - 2 / self.passages, 0)
        groups = min(chains if chains > 1 else 4, self.passages)
        group = np.arange(self.passages) % groups
        without = [np.dot(*_likelihood(self.log_weights[:, group != k])) for k in range(groups)]
        return max(max(variance, float(np.var(without)) * (groups - 1)) ** 0.5, -self.dissipation)

    def standard_quantiles(self, scores: Array) -> Array:
        """Return how many errors from the estimate the log odds lie, at these normal scores.

        Weights that do not overlap leave a large error, but still bound the odds.
        """
        grid, chances = self._likelihood
        values = np.interp(ndtr(scores), chances.cumsum() - chances / 2, grid)
        return np.asarray((values - self.log_odds) / self._spread)

    @property
    def _spread(self) -> float:
        grid, chances = self._likelihood
        return float(np.sqrt(np.square(grid - self.log_odds) @ chances))

    @cached_property
    def _likelihood(self) -> tuple[Array, Array]:
        return _likelihood(self.log_weights)


def _likelihood(log_weights: Array) -> tuple[Array, Array]:
    """Return a grid of log odds, which closes in on the likely ones, and their shares."""
    up, down = log_weights[0], -log_weights[1]
    low, high = min(up.max(), down.min()) - MARGIN, max(up.max(), down.min()) + MARGIN
    while True:
        grid = np.linspace(low, high, POINTS)
        logs = (log_expit(grid[:, None] - up) + log_expit(down - grid[:, None])).sum(axis=1)
        first, last = np.flatnonzero(logs > logs.max() - 2 * MARGIN)[[0, -1]]
        if last - first > POINTS // 4:
            return grid, softmax(logs)
        low, high = grid[max(first - 1, 0)], grid[min(last + 1, POINTS - 1)]
