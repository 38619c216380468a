"""The model as a regression on a set of observed dyads, for searches and curvatures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from pylpcm.model.covariates import Actors, Array, design
from pylpcm.model.model import Model
from pylpcm.model.predictor import Point, dispersion_of, linear_predictor
from pylpcm.model.spaces import Points


@dataclass(frozen=True, eq=False)
class Regression:
    """Dyads (i, j) with the values y. Each stands for `weight` of the model's dyads."""

    model: Model
    i: Actors
    j: Actors
    y: Array
    weight: float = 1.0

    @classmethod
    def of(cls, model: Model, most: int | None = None) -> "Regression":
        """On all observed dyads, or if they are more than `most` on a fixed sample of them."""
        responses = model.responses
        if most is None or responses.n_observed <= most:
            return cls(model, *responses.observed())
        i, j = np.random.default_rng(0).integers(responses.n, size=(2, most))
        i, j = responses.ordered(*(ends[responses.is_dyad(i, j)] for ends in (i, j)))
        y = responses.at(i, j)
        known = ~np.isnan(y)
        return cls(model, i[known], j[known], y[known], responses.n_observed / max(known.sum(), 1))

    @cached_property
    def X(self) -> Array:
        return design(self.model.covariates, self.i, self.j)

    @cached_property
    def trials(self) -> Any:
        return self.model.family.trials_at(self.i, self.j)

    @cached_property
    def random_design(self) -> sparse.csr_array:
        """A column for each actor of each random effect."""
        n, effects, rows = self.model.responses.n, self.model.random_effects, np.arange(len(self.y))
        columns = [
            k * n + actors
            for k, effect in enumerate(effects)
            for actors, counts in ((self.i, effect.sends), (self.j, effect.receives))
            if counts
        ]
        cells = np.tile(rows, len(columns)), np.array(columns, int).ravel()
        return sparse.csr_array((np.ones(len(cells[0])), cells), (len(rows), len(effects) * n))

    def eta(self, point: Point) -> Array:
        return linear_predictor(self.model, point, self.i, self.j, self.X)

    def information(self, point: Point) -> Array:
        """About each dyad's linear predictor."""
        family = self.model.family
        return self.weight * family.information(self.eta(point), self.trials, dispersion_of(point))

    def position_slopes(self, Z: Array) -> tuple[Points, Points]:
        """Of each dyad's linear predictor, (d, dyad), in the position of i and in that of j."""
        first, second = Z.T.take(self.i, axis=1), Z.T.take(self.j, axis=1)
        return self.model.space.slope(first, second), self.model.space.slope(second, first)

    def by_actor(self, at_i: Points, at_j: Points) -> Array:
        """Add up values that belong to each dyad's two ends."""
        n = self.model.responses.n
        return np.asarray(np.bincount(self.i, at_i, n) + np.bincount(self.j, at_j, n), np.float64)
