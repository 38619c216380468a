"""Posterior predictions of any dyads' values."""

from collections.abc import Iterator, Mapping

import numpy as np

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array, design
from pylpcm.model.predictor import Point, given_for, linear_predictor, ties_back
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw

DYADS_AT_ONCE = 4096

Parameters = Mapping[str, ByDraw]


def expected_values(model: Model, draws: Parameters, i: Actors, j: Actors) -> Array:
    """Return each ordered dyad's expected value, averaged over the draws on the first axis.

    Under `mutual`, an unobserved dyad's is given the tie back, if that is observed.
    """
    total, returned = np.zeros(len(i)), known_ties_back(model, i, j)
    for dyads, some, eta in predictors(model, draws, i, j):
        given = given_for(model, some, i[dyads], j[dyads], returned[dyads])
        total[dyads] += model.family.mean(eta, given).sum(axis=0)
    return total / len(draws["beta"])


def known_ties_back(model: Model, i: Actors, j: Actors) -> Array:
    """Return the `ties_back` of the unobserved dyads, and NaN for the others."""
    if model.mutual is None:
        return np.full(len(i), np.nan)
    return np.where(np.isnan(model.responses.at(i, j)), ties_back(model, i, j), np.nan)


def log_predictive_densities(
    model: Model, draws: Parameters, i: Actors, j: Actors, y: Array
) -> Array:
    """Return the log of each value's own density, averaged over the draws."""
    total = np.full(len(i), -np.inf)
    for dyads, some, eta in predictors(model, draws, i, j):
        densities = model.family.log_density(
            y[dyads], eta, given_for(model, some, i[dyads], j[dyads])
        )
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


def predictors(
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
