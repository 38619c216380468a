"""Posterior predictions of any dyads' values."""

from collections.abc import Iterator, Mapping

import numpy as np

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array, design
from pylpcm.model.predictor import Point, dispersion_of, linear_predictor
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw

DYADS_AT_ONCE = 4096

Parameters = Mapping[str, ByDraw]


def expected_values(model: Model, draws: Parameters, i: Actors, j: Actors) -> Array:
    """Return each ordered dyad's expected value, averaged over the draws on the first axis."""
    total = np.zeros(len(i))
    for dyads, _, eta in _predictors(model, draws, i, j):
        trials = model.family.trials_at(i[dyads], j[dyads])
        total[dyads] += model.family.mean(eta, trials).sum(axis=0)
    return total / len(draws["beta"])


def log_predictive_densities(
    model: Model, draws: Parameters, i: Actors, j: Actors, y: Array
) -> Array:
    """Return the log of each value's density, averaged over the draws."""
    total, family = np.full(len(i), -np.inf), model.family
    for dyads, some, eta in _predictors(model, draws, i, j):
        trials = family.trials_at(i[dyads], j[dyads])
        densities = family.log_density(y[dyads], eta, trials, dispersion_of(some))
        top = densities.max(axis=0)
        total[dyads] = np.logaddexp(total[dyads], top + np.log(np.exp(densities - top).sum(axis=0)))
    return total - np.log(len(draws["beta"]))


def expected_matrix(model: Model, draws: Parameters) -> Array:
    """Return every dyad's expected value, (n, n), with NaN where there is no dyad."""
    matrix = np.full((model.network.n,) * 2, np.nan)
    for i, j in model.responses.blocks():
        matrix[i, j] = expected_values(model, draws, i, j)
        if not model.responses.directed:
            matrix[j, i] = matrix[i, j]
    return matrix


def _predictors(
    model: Model, draws: Parameters, i: Actors, j: Actors
) -> Iterator[tuple[slice, Point, Array]]:
    """Yield blocks of dyads and of draws, with their linear predictors, until all are covered."""
    # Reading a draw takes time in n, which enough dyads must share.
    step = max(DYADS_AT_ONCE, 2 * model.network.n)
    for first in range(0, len(i), step):
        dyads = slice(first, first + step)
        X = design(model.covariates, i[dyads], j[dyads])
        for block in blocks(len(draws["beta"]), 8 * max(len(X), model.network.n)):
            some = {name: values[block] for name, values in draws.items()}
            yield dyads, some, linear_predictor(model, some, i[dyads], j[dyads], X)
