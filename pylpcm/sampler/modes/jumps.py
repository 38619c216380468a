"""Plans a jump between two modes, and gives the ratio of its chances there and back.

A jump starts from the mode nearest to the chain, and must end nearest to its target. The centres
are turned to face the chain by a Procrustes rotation with some noise. The way back must draw the
same noisy rotation, so its density enters the Metropolis-Hastings ratio.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.rotations import nearest_orthogonal
from pylpcm.sampler.modes.modes import (
    ANYWHERE,
    MOST_MODES,
    Modes,
    best_turn,
    centre_of,
    matched,
)

# Two modes need no jumps if a chain passed between them this often in burn-in.
ENOUGH_CROSSINGS = 3


class Pair(NamedTuple):
    """Two centres in one frame, the actors' weights in a rotation, and the sd of its noise."""

    origin: Array
    target: Array
    weights: Array
    noise: float


class Plan(NamedTuple):
    """A jump. The log ratio of its chances is `log_odds` less its `cost_of_return`."""

    origin: int
    target: int
    noisy_turn: Array
    log_odds: float


class Jumps:
    """Plans one chain's jumps.

    `crossings` is the chain's tuning: how often in burn-in it passed by itself between two modes.
    """

    def __init__(self, model: Model, modes: Modes, crossings: Array) -> None:
        self._modes, self._can_shift = modes, model.space.can_shift
        self._has_means = model.mixture.G_max > 0
        self._crossings = crossings.reshape(MOST_MODES, MOST_MODES)
        self._is_placed = modes.variances[0] < ANYWHERE
        self._pairs: dict[tuple[int, int], Pair] = {}

    def watch(self, Z: NDArray[np.float32], last: int) -> int:
        """Return the mode of Z, and count a crossing if that is not the `last`, which may be -1."""
        mode = self._nearest(Z)
        if last not in (mode, -1):
            self._crossings[[mode, last], [last, mode]] += 1
        return mode

    def plan(self, Z: NDArray[np.float32], rng: np.random.Generator) -> Plan | None:
        """Choose a target by the modes' chances. Return None if it needs no jump."""
        chances, origin = self._modes.chances, self._nearest(Z)
        target = int(rng.choice(len(chances), p=chances / chances.sum()))
        if target == origin or self._crossings[origin, target] >= ENOUGH_CROSSINGS:
            return None
        pair, noise = self._pair(origin, target), rng.normal(size=(Z.shape[1],) * 2)
        turn = best_turn(pair.origin, Z, pair.weights, self._can_shift) + pair.noise * noise
        log_odds = np.log(chances[origin] / chances[target]) + np.square(noise).sum() / 2
        return Plan(origin, target, turn, log_odds)

    def cost_of_return(self, plan: Plan, Z: NDArray[np.float32]) -> float:
        """Return minus the log density, but for a constant, of the same turn from the layout Z."""
        if self._nearest(Z) != plan.target:
            return np.inf
        pair = self._pair(plan.origin, plan.target)
        turn = best_turn(pair.target, Z, pair.weights, self._can_shift)
        return float(np.square((plan.noisy_turn - turn) / pair.noise).sum() / 2)

    def ends(
        self, plan: Plan, labels: NDArray[np.intc], count: int, shape: float, rate: float
    ) -> Iterator[tuple[Array, Array, Array, Array]]:
        """Yield the origin's and the target's positions, means, precisions and effects.

        The means and precisions are those that suit the chain's `count` clusters, whose precisions
        have a Gamma(shape, rate) prior.
        """
        pair, turn = self._pair(plan.origin, plan.target), nearest_orthogonal(plan.noisy_turn)
        members = (labels == np.arange(count)[:, None]) * self._is_placed.astype(float)
        sizes, d = members.sum(axis=1), len(turn)
        for Z, mode in (pair.origin @ turn, plan.origin), (pair.target @ turn, plan.target):
            means = members @ Z / np.maximum(sizes, 1)[:, None] * self._has_means
            squares = np.square(Z - means[labels]).sum(axis=1) + d * self._modes.variances[mode]
            precisions = (sizes * d + 2 * shape) / (members @ squares + 2 * rate)
            yield Z, means, precisions, np.ascontiguousarray(self._modes.effects[mode])

    def _nearest(self, Z: NDArray[np.float32]) -> int:
        return int(self._modes.nearest(Z, self._can_shift))

    def _pair(self, origin: int, target: int) -> Pair:
        """Match two centres, always in the same order so that both ways see the same."""
        if (origin, target) not in self._pairs:
            (i, j), modes, shift = sorted((origin, target)), self._modes, self._can_shift
            variances = modes.variances[i] + modes.variances[j]
            first, second = (
                Z - centre_of(Z, 1 / variances, shift)
                for Z in (modes.Z[i], matched(modes.Z[j], modes.Z[i], variances, shift))
            )
            second[~self._is_placed] = first[~self._is_placed]
            # This much noise misplaces the actors that move by about one sd, all told.
            noise = 1 / np.sqrt(1 + (np.square(second - first).sum(axis=1) / variances).sum())
            self._pairs[i, j] = Pair(first, second, 1 / variances, noise)
            self._pairs[j, i] = Pair(second, first, 1 / variances, noise)
        return self._pairs[origin, target]
