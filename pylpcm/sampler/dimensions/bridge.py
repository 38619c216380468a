"""The odds of d + 1 dimensions against d, from passages in both directions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from pylpcm.model.covariates import Array

# The factor's range is cut into so many equal stretches, each with its own escort.
STRETCHES, DIRECTIONS = 8, 3
# Passages come in rounds of so many each way, which start from the chains in turn.
ROUND = 8
RIDGE = 0.05


@dataclass(frozen=True, eq=False)
class Bridge:
    """Passages of equal length between two neighbouring dimensions.

    steps        the sweeps of each
    escort       (stretch, direction): how far the parameters are carried, for a unit of the factor
    log_weights  (2, passage): of those that go up, and of those that come down
    scatter      (stretch, 4, 4): of the derivatives in all passages so far, shorter ones too
    """

    steps: int
    escort: Array
    log_weights: Array
    scatter: Array

    @classmethod
    def planned(cls, steps: int, like: "Bridge | None" = None) -> "Bridge":
        """Return one with no passages yet, whose escort is learnt from those of another."""
        scatter = np.zeros((STRETCHES, DIRECTIONS + 1, DIRECTIONS + 1))
        if like is not None:
            scatter = like.scatter / 2  # so that the latest passages count for most
        return cls(steps, _best_escort(scatter), np.empty((2, 0)), scatter)

    @property
    def passages(self) -> int:
        return int(self.log_weights.shape[1])

    def schedule(self) -> tuple[Array, Array]:
        """Return the factors on the way up, and the escort of each step between them."""
        return np.linspace(0, 1, self.steps + 1), self.escort[self._stretches] / self.steps

    def with_passages(self, log_weights: Array, derivatives: Array) -> "Bridge":
        """Add a round, whose arrays have the direction and the passage as their first axes."""
        centred = np.nan_to_num(derivatives - derivatives.mean(axis=1, keepdims=True))
        scatter = self.scatter.copy()
        np.add.at(scatter, self._stretches, np.einsum("wpsi,wpsj->sij", centred, centred))
        return replace(self, log_weights=np.c_[self.log_weights, log_weights], scatter=scatter)

    @cached_property
    def log_odds(self) -> float:
        """The log of the upper model's evidence over the lower one's."""
        return float(_estimates(self.log_weights).mean())

    @cached_property
    def dissipation(self) -> float:
        """How far a log weight falls short of the log odds, on average over both ways."""
        return -float(self.log_weights.mean())

    def error(self, chains: int) -> float:
        """Return the standard error of the log odds.

        The way up tends to understate them, and the way down to overstate them. So the error
        counts all values between the two as equally likely, beside the jackknife's noise. That is
        taken over whole chains too, which may be stuck apart.
        """
        up, down = _estimates(self.log_weights)
        groupings = {self.passages, min(chains, self.passages)} - {1}
        return float(np.sqrt(max(map(self._jackknife, groupings)) + (down - up) ** 2 / 12))

    def _jackknife(self, groups: int) -> float:
        group = np.arange(self.passages) % groups
        without = [_estimates(self.log_weights[:, group != k]).mean() for k in range(groups)]
        return float(np.var(without) * (groups - 1))

    @property
    def _stretches(self) -> NDArray[np.intp]:
        return np.arange(self.steps) * STRETCHES // self.steps


def _estimates(log_weights: Array) -> Array:
    """Return the log odds by the way up, and by the way down."""
    return np.asarray((logsumexp(log_weights, axis=1) - np.log(log_weights.shape[1])) * [1, -1])


def _best_escort(scatter: Array) -> Array:
    """Regress the derivative in the factor on those in the directions, which have a mean of 0."""
    products = scatter[:, :-1, :-1] * (1 + RIDGE * np.eye(DIRECTIONS)) + 1e-9 * np.eye(DIRECTIONS)
    return np.asarray(-np.linalg.solve(products, scatter[:, :-1, -1:])[..., 0])
