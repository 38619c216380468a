"""The clusters' make-up by an attribute, over the draws of who is in each."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pylpcm.errors import InputError
from pylpcm.fit.estimates.variables import actor_variable
from pylpcm.fit.options import interval_ends
from pylpcm.fit.record import FitRecord, require_clusters
from pylpcm.messages import quote, say
from pylpcm.model import checks
from pylpcm.model.covariates import Array
from pylpcm.network.categories import categories, is_quantity

MOST_DRAWS, FEWEST_DRAWS, LABELS_TO_READ, MOST_CATEGORIES = 2000, 100, 5_000_000, 200
SIZE, PARTS = "actors", ("mean", "low", "high")


def profile(
    fit: FitRecord, attribute: Any, G: int | None, interval: Any, categorical: Any
) -> pd.DataFrame:
    require_clusters(fit.model, "profile")
    ends, given = interval_ends(interval), fit.given(G)
    values = actor_variable(fit, "attribute", attribute, G)
    names, columns, is_known = _columns(values, categorical)
    wanted = min(max(LABELS_TO_READ // len(values), FEWEST_DRAWS), MOST_DRAWS)
    labels = given._labels(slice(None, None, -(-len(given) // wanted)))
    (draws, n), G = labels.shape, given._G
    cells = (labels + G * np.arange(draws)[:, None]).ravel(), np.tile(np.arange(n), draws)
    members = sparse.csr_array((np.ones(labels.size), cells), (draws * G, n))
    known = np.asarray(members @ is_known)
    means = members @ columns / np.where(known > 0, known, np.nan)[:, None]
    table = summarised(np.c_[members.sum(axis=1), means].reshape(draws, G, -1), ends)
    headings = [SIZE, *(f"{values.name} = {name}" if name == SIZE else name for name in names)]
    return pd.DataFrame(
        np.moveaxis(table, 0, 2).reshape(G, -1),
        pd.RangeIndex(1, G + 1, name="cluster"),
        pd.MultiIndex.from_product([headings, PARTS], names=[values.name, None]),
    )


def summarised(draws: Array, ends: Any) -> Array:
    """Return the mean and the interval's ends over the first axis, skipping NaN."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # an empty cluster
        quantiles = np.nanquantile(draws, ends, axis=0, method="inverted_cdf")
        return np.stack([np.nanmean(draws, axis=0), *quantiles])


def _columns(values: pd.Series, categorical: Any) -> tuple[list[str], Array, Array]:
    """Return some names, the actors' numbers to average for each, and who counts in that."""
    categorical = not is_quantity(values) if categorical is None else categorical
    if not checks.flag("categorical", categorical):
        if not pd.api.types.is_numeric_dtype(values):
            raise InputError(f"{quote(values.name)} has no mean. Leave {say:categorical} out.")
        x = values.to_numpy(float, na_value=np.nan)
        name = "value" if values.name is None else str(values.name)
        return [name], np.where(np.isfinite(x), x, 0)[:, None], 1.0 * np.isfinite(x)
    codes, names = categories(values)
    if len(names) > MOST_CATEGORIES:
        raise InputError(
            f"{quote(values.name)} has {len(names):,} values, and a profile takes at most "
            f"{MOST_CATEGORIES}. Group them first."
        )
    names += ["(missing)"] * bool((codes < 0).any())
    return names, np.eye(len(names))[codes], np.ones(len(codes))
