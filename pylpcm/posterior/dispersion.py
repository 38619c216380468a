"""Pearson's dispersion of counts, and draws of the fractional values that it stands for."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families import Binomial, Family, Given, Poisson
from pylpcm.model.predictor import Point
from pylpcm.model.regression import Regression
from pylpcm.model.responses import Responses
from pylpcm.network import Network

MOST_DYADS = 200_000
# A Beta distribution's variance is below that of 0 and 1, so it can take only this much of that.
WIDEST_BETA = 0.98


class Dispersion(NamedTuple):
    """The values' variance over the model's, and about its standard error if the model is right."""

    ratio: float
    error: float


def is_fractional(model: Model) -> bool:
    """Test whether a quasi-likelihood is fitted to values that are not all whole."""
    return model.family.measure == "nothing" and bool((model.responses.values % 1).any())


def has_fixed_variance(model: Model) -> bool:
    """Test whether the family ties the variance to the mean, where the values need not do so."""
    family = model.family
    return isinstance(family, Binomial | Poisson) and (not family.is_binary or is_fractional(model))


def pearson_dispersion(model: Model, points: Point) -> Dispersion:
    """Average it over the `points`. A dyad whose variance is below 1 counts less.

    Otherwise a few unlikely ties would make up most of the sum.
    """
    is_small = model.responses.n_observed <= MOST_DYADS
    dyads = Regression.of(model) if is_small else Regression.case_control(model, MOST_DYADS)
    eta, given = dyads.eta(points), dyads.given(points)
    mean, variance = model.family.mean(eta, given), model.family.variance(eta, given)
    expected = max((dyads.weight * variance / (variance + 1)).sum(), 1e-300)
    squares = (dyads.weight * np.square(dyads.y - mean) / (variance + 1)).sum()
    spread = np.square(dyads.weight) * (variance + 2 * variance**2) / np.square(variance + 1)
    return Dispersion(float(squares / expected), float(np.sqrt(spread.sum() * len(eta)) / expected))


def for_simulation(model: Model, points: Point) -> Model:
    """Return the model, with a family that gives fractional values if it was fitted to such."""
    if not is_fractional(model):
        return model
    responses = model.responses
    least = responses.values.min() / 2 if len(responses.values) < responses.n_observed else 0
    family = _Fractional(model.family, max(pearson_dispersion(model, points).ratio, 1e-9), least)
    return replace(model, family=family)


@dataclass(frozen=True, eq=False)
class _Fractional(Family):
    """A quasi-likelihood states only a mean and a variance. This gives it a shape, to draw from.

    Values are Gamma, or Beta where they have a limit. One below `least` is recorded as 0.
    """

    base: Family
    dispersion: float
    least: float

    def trials_at(self, i: Actors, j: Actors) -> Any:
        return self.base.trials_at(i, j)

    def check(self, responses: Responses, network: Network) -> None:
        self.base.check(responses, network)

    def mean(self, eta: Array, given: Given) -> Array:
        return self.base.mean(eta, given)

    def variance(self, eta: Array, given: Given) -> Array:
        return self.dispersion * self.base.variance(eta, given)

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        return self.base.log_kernel(y, eta, given) / self.dispersion

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        mean = self.mean(eta, given)
        if isinstance(self.base, Poisson):
            y = rng.gamma(mean / self.dispersion, self.dispersion)
        else:
            trials = np.maximum(given.trials, 1)
            size = 1 / np.minimum(self.dispersion / trials, WIDEST_BETA) - 1
            share = np.clip(mean / trials, 1e-12, 1 - 1e-12)
            y = given.trials * rng.beta(size * share, size * (1 - share))
        return np.where(y < self.least, 0, y)
