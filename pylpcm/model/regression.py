"""The model as a regression on a set of observed dyads, for searches and curvatures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.special import expit

from pylpcm.model.covariates import Actors, Array, design
from pylpcm.model.families import Given
from pylpcm.model.model import Model
from pylpcm.model.predictor import Point, earlier_ties_back, given_for, linear_predictor, ties_back
from pylpcm.model.responses import Responses
from pylpcm.model.spaces import Points


@dataclass(frozen=True, eq=False)
class Regression:
    """Dyads (i, j) with the values y. Each stands for `weight` of the model's dyads."""

    model: Model
    i: Actors
    j: Actors
    y: Array
    weight: float | Array = 1.0

    @classmethod
    def of(cls, model: Model, most: int | None = None) -> Self:
        """Regress on all observed dyads, or on a fixed sample if there are more than `most`."""
        responses = model.responses
        if most is None or responses.n_observed <= most:
            return cls(model, *responses.observed())
        i, j, y = _random_dyads(responses, most, np.random.default_rng(0))
        return cls(model, i, j, y, responses.n_observed / max(len(y), 1))

    @classmethod
    def case_control(cls, model: Model, most: int) -> Self:
        """Regress on weighted samples of ties and of non-ties, as a plain sample has few ties."""
        responses, rng = model.responses, np.random.default_rng(0)
        count = len(responses.pairs)
        ties = np.sort(rng.choice(count, min(count, most // 4), replace=False))
        i, j, y = _random_dyads(responses, most - len(ties), rng)
        pairs = np.r_[responses.pairs[ties], np.c_[i, j][y == 0]]
        sizes = np.array([len(ties), len(pairs) - len(ties)])
        weights = np.array([count, responses.n_observed - count]) / np.maximum(sizes, 1)
        y = np.r_[responses.values[ties], np.zeros(sizes[1])]
        return cls(model, pairs[:, 0], pairs[:, 1], y, np.repeat(weights, sizes))

    @cached_property
    def X(self) -> Array:
        return design(self.model.covariates, self.i, self.j)

    @cached_property
    def trials(self) -> Any:
        return self.model.family.trials_at(self.i, self.j)

    @cached_property
    def random_design(self) -> sparse.csr_array:
        """The random effects' design matrix, with a column for each actor of each effect."""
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

    @cached_property
    def returned(self) -> Any:
        return earlier_ties_back(self.model, self.i, self.j)

    @cached_property
    def reverse(self) -> "Regression":
        """The dyads (j, i). Only their predictors are of use."""
        return Regression(self.model, self.j, self.i, self.y)

    def given(self, point: Point) -> Given:
        """Return what else the values' densities need, so that those multiply to the likelihood."""
        if self.model.mutual is None:
            return Given(point, self.trials)
        return given_for(self.model, point, self.i, self.j, self.returned)

    def information(self, point: Point) -> Array:
        """Return the weighted Fisher information about each dyad's linear predictor."""
        return self.weight * self.model.family.information(self.eta(point), self.given(point))

    def position_gradients(self, Z: Array) -> tuple[Points, Points]:
        """Return the linear predictor's gradients, (d, dyad), in the positions of i and of j."""
        first, second = Z.T.take(self.i, axis=1), Z.T.take(self.j, axis=1)
        return self.model.space.gradient(first, second), self.model.space.gradient(second, first)

    def by_actor(self, at_i: Points, at_j: Points) -> Array:
        """Sum over each actor's dyads, taking `at_i` where it is i and `at_j` where it is j."""
        n = self.model.responses.n
        return np.asarray(np.bincount(self.i, at_i, n) + np.bincount(self.j, at_j, n), np.float64)


class PseudoRegression(Regression):
    """A regression that takes the tie back as the covariate of `mutual`.

    That is the pseudo-likelihood, which is close enough for starts and curvatures.
    """

    @cached_property
    def X(self) -> Array:
        X = design(self.model.covariates, self.i, self.j)
        if self.model.mutual is not None:
            X[:, self.model.mutual] = (ties_back(self.model, self.i, self.j) == 1) & (
                self.i != self.j
            )
        return X

    def given(self, point: Point) -> Given:
        return Given(point, self.trials)


class TieRegression(PseudoRegression):
    """A regression on a binary network's ties alone, which reaches every actor that has one.

    A dyad is a tie with probability p, so the sum of 1 - p over ties estimates the sum of the
    information p (1 - p) over all dyads.
    """

    def information(self, point: Point) -> Array:
        return expit(-self.eta(point))


def _random_dyads(
    responses: Responses, count: int, rng: np.random.Generator
) -> tuple[Actors, Actors, Array]:
    """Draw up to `count` observed dyads at random. Returns i, j and their values."""
    i, j = rng.integers(responses.n, size=(2, count))
    if responses.first_mode and responses.is_large:  # where one mode may be tiny
        i = rng.integers(responses.first_mode, size=count)
        j = rng.integers(responses.first_mode, responses.n, size=count)
    i, j = responses.ordered(*(ends[responses.is_dyad(i, j)] for ends in (i, j)))
    y = responses.at(i, j)
    known = ~np.isnan(y)
    return i[known], j[known], y[known]
