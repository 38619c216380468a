"""Intervals for the dyads' expected values, and for the values themselves."""

from typing import Any

import numpy as np

from pylpcm.fit.checks.predictive import POINTS_FOR_DISPERSION
from pylpcm.fit.record import FitRecord
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.predictor import given_for
from pylpcm.posterior.dispersion import for_simulation, is_fractional
from pylpcm.posterior.pooling import Pool
from pylpcm.posterior.prediction import known_ties_back, predictors

MOST_DRAWS, FEWEST_DRAWS, POINTS_TO_READ, DYADS_AT_ONCE = 1000, 100, 10_000_000, 4096


def intervals(fit: FitRecord, pool: Pool, i: Actors, j: Actors, ends: Any) -> dict[str, Array]:
    """Return `low` and `high`, and unless the ties are binary, `value_low` and `value_high`."""
    model, rng = fit.model, np.random.default_rng(fit.result.seed)
    size = min(max(POINTS_TO_READ // model.network.n, FEWEST_DRAWS), MOST_DRAWS)
    draws, is_valued = pool.spread_points(size), not model.family.is_binary or is_fractional(model)
    family = for_simulation(model, pool.spread_points(POINTS_FOR_DISPERSION)).family
    found = np.empty((1 + is_valued, 2, len(i)))
    for first in range(0, len(i), DYADS_AT_ONCE):
        block = slice(first, first + DYADS_AT_ONCE)
        dyads, means, values = (i[block], j[block]), [], []
        returned = known_ties_back(model, *dyads)
        for _, some, eta in predictors(model, draws, *dyads):
            means.append(family.mean(eta, given_for(model, some, *dyads, returned)))
            for t in range(len(eta) * is_valued):  # a family draws from one point at a time
                point = {name: x[t] for name, x in some.items()}
                values.append(family.draw(rng, eta[t], given_for(model, point, *dyads, returned)))
        found[0, :, block] = np.quantile(np.vstack(means), ends, axis=0)
        if is_valued:
            found[1, :, block] = np.quantile(values, ends, axis=0, method="inverted_cdf")
    return dict(
        zip(
            ("low", "high", "value_low", "value_high"),
            found.reshape(2 * len(found), len(i)),
            strict=False,
        )
    )
