"""The log-likelihood of each pair of actors in each draw.

A pair's two dyads count as one observation. Under `mutual` they depend on each other, and in any
model one of them gives the other away, since they share their distance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.predictor import Point, given_for, is_possible, linear_predictor
from pylpcm.posterior.blocks import BLOCK_ELEMENTS
from pylpcm.posterior.prediction import Parameters


class PairValues(NamedTuple):
    """Pairs i <= j, with the values `there` from i and `back` to i. NaN is no observed dyad."""

    i: Actors
    j: Actors
    there: Array
    back: Array


def observed_pairs(model: Model) -> Iterator[PairValues]:
    """Yield in blocks the pairs that have an observed dyad, and could have a tie there."""
    responses = model.responses
    for i, j in responses.blocks():
        i, j = i[i <= j], j[i <= j]
        there, back = responses.at(i, j), np.full(len(i), np.nan)
        if responses.directed:
            back[i < j] = responses.at(j[i < j], i[i < j])
        counts = (~np.isnan(there) & is_possible(model, i, j)) | (
            ~np.isnan(back) & is_possible(model, j, i)
        )
        yield PairValues(i[counts], j[counts], there[counts], back[counts])


def pair_log_predictive_densities(model: Model, draws: Parameters, pairs: PairValues) -> Array:
    """Return the log of each pair's joint density, averaged over the draws."""
    points = {name: values[:] for name, values in draws.items()}
    sums = [logsumexp(block, axis=0) for block in pair_log_likelihoods(model, points, pairs)]
    return np.concatenate(sums) - np.log(len(points["beta"]))


def pair_log_likelihoods(model: Model, points: Point, pairs: PairValues) -> Iterator[Array]:
    """Yield (draw, pair) arrays for a few of the pairs at a time."""
    step = max(BLOCK_ELEMENTS // len(points["beta"]), 1)
    for first in range(0, len(pairs.i), step):
        some = slice(first, first + step)
        i, j, there, back = pairs.i[some], pairs.j[some], pairs.there[some], pairs.back[some]
        total = np.zeros((len(points["beta"]), len(i)))
        for sender, receiver, y, returned in (
            (i, j, there, there * np.nan),
            (j, i, back, np.sign(there)),
        ):
            if (known := ~np.isnan(y)).any():
                ends = sender[known], receiver[known]
                eta, given = (
                    linear_predictor(model, points, *ends),
                    given_for(model, points, *ends, returned[known]),
                )
                total[:, slice(None) if known.all() else known] += model.family.log_density(
                    y[known], eta, given
                )
        yield total
