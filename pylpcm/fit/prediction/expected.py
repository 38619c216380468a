"""Predict the expected value of each dyad."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates.points import chosen_point
from pylpcm.fit.options import interval_ends
from pylpcm.fit.prediction.intervals import intervals
from pylpcm.fit.record import FitRecord
from pylpcm.messages import examples, quote, say
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.dyad_matrices import MOST_ACTORS
from pylpcm.model.predictor import Point
from pylpcm.network.draft import positions
from pylpcm.posterior.prediction import Parameters, expected_matrix, expected_values
from pylpcm.posterior.sizes import check_predictions


def predict(fit: FitRecord, type: Any, G: int | None, pairs: Any, interval: Any = None) -> Any:
    """Return the expected values as a matrix, a Series for `pairs`, or a table with intervals."""
    model, names = fit.model, fit.model.network.names
    ends = None if pairs is None else _dyads(model, pairs)
    if ends is None and len(names) > MOST_ACTORS:
        raise InputError(
            f"This network is too large for a whole matrix: it has {len(names):,} actors, and "
            f"the limit is {MOST_ACTORS:,}. Name the dyads that you want in pairs."
        )
    quantiles = None if interval is None else interval_ends(interval)
    if isinstance(type, str) and type == "post":
        pool = fit.pool(G)
        size, average = pool.size, pool.average
    elif quantiles:
        raise InputError("One set of parameters gives no interval. Leave out type or interval.")
    else:
        point = chosen_point(fit.at(G=G), "type", type, G, ("post",))
        size, average = 1, partial(_at_point, point)
    if ends is None:
        check_predictions(model, size)
    if ends is None and quantiles:
        i, j = map(np.concatenate, zip(*model.responses.blocks(), strict=True))
        ends = i, j
    if ends is None:
        matrix = average(partial(expected_matrix, model))
        return pd.DataFrame(matrix, names.rename("from"), names.rename("to"), copy=False)
    index = pd.MultiIndex.from_arrays([names[end] for end in ends], names=["from", "to"])
    i, j = model.responses.ordered(*ends)
    values = average(partial(expected_values, model, i=i, j=j))
    if quantiles:
        return pd.DataFrame({"expected": values, **intervals(fit, pool, i, j, quantiles)}, index)
    return pd.Series(values, index, name="expected")


def _at_point(point: Point, measure: Callable[[Parameters], Array]) -> Array:
    return measure({name: np.asarray(values)[None] for name, values in point.items()})


def _dyads(model: Model, pairs: Any) -> tuple[Actors, Actors]:
    names = model.network.names
    try:
        codes, named = _flattened(pairs).factorize(use_na_sentinel=False)
    except TypeError:
        example = tuple(names[[0, -1]].tolist())
        wanted = say.either(f"pairs of actors' names, as in [{example}]", r="two columns of names")
        raise checks.refusal("pairs", wanted, pairs) from None
    found = positions(pd.Index(named), names)
    if (found < 0).any():
        raise InputError(
            f"pairs names {examples(named[found < 0])}, but the actors are {examples(names)}."
        )
    i, j = found[codes].reshape(-1, 2).T
    if not (possible := model.responses.is_dyad(i, j)).all():
        first, second = (quote(names[end[~possible][0]]) for end in (i, j))
        why = "are in the same mode" if model.responses.first_mode else "are one actor"
        raise InputError(
            f"{first} and {second} {why}, so the model has no such dyad. Leave it out."
        )
    return i, j


def _flattened(pairs: Any) -> pd.Series:
    """Flatten the pairs to sender, receiver, sender and so on, or raise a TypeError."""
    if isinstance(pairs, pd.DataFrame):
        pairs = (pairs[["from", "to"]] if {"from", "to"} <= set(pairs) else pairs).to_numpy(object)
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        return pd.Series(np.ravel(pairs), dtype=object)
    rows = [() if isinstance(pair, str) else tuple(pair) for pair in pairs]
    if any(len(row) != 2 for row in rows):
        raise TypeError
    return pd.Series([name for row in rows for name in row], dtype=object)
