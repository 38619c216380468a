"""The chance of a tie within each cluster, and between each two."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.fit.clusters.profiles import PARTS, summarised
from pylpcm.fit.options import interval_ends
from pylpcm.fit.record import FitRecord, require_clusters
from pylpcm.messages import say
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.predictor import given_for, linear_predictor

MOST_DRAWS, FEWEST_DRAWS, DYADS_TO_VISIT = 1000, 100, 20_000_000
# Of a larger network each draw takes about this many actors, equally from its clusters.
MOST_ACTORS = 500


def tie_chances(fit: FitRecord, G: int | None, interval: Any, values: Any) -> pd.DataFrame:
    model = fit.model
    require_clusters(model, "chances of a tie between clusters")
    ends, given = interval_ends(interval), fit.given(G)
    if not checks.flag("values", values) and model.family.is_signed:
        raise InputError(f"Under this family every dyad has a value. Give {say:values=True}.")
    G, rng = given._G, np.random.default_rng(fit.result.seed)
    wanted = DYADS_TO_VISIT // min(model.network.n, MOST_ACTORS) ** 2
    rows = slice(None, None, -(-len(given) // min(max(wanted, FEWEST_DRAWS), MOST_DRAWS)))
    draws, labels = {k: x[rows] for k, x in given._parameters().items()}, given._labels(rows)
    means = np.empty((len(labels), G * G))
    for t, clusters in enumerate(labels.astype(np.intp)):
        i, j = _dyads(model, _some_actors(model, clusters, rng))
        point = {name: x[t] for name, x in draws.items()}
        eta, law = linear_predictor(model, point, i, j), given_for(model, point, i, j)
        if values:
            each = model.family.mean(eta, law)
        else:
            each = -np.expm1(model.family.log_density(np.zeros(len(i)), eta, law))
        cells = _cells(model, clusters, G, i, j)
        means[t] = _ratio(np.bincount(cells, each, G * G), np.bincount(cells, None, G * G))
    index = pd.MultiIndex.from_product([range(1, G + 1)] * 2, names=["from", "to"])
    table = pd.DataFrame(summarised(means, ends).T, index, PARTS)
    table["observed"] = _observed(model, given._relabelling.counts.argmax(axis=1), G, values)
    is_ordered = model.network.directed or bool(model.network.bipartite)
    return table[(np.tri(G).T.ravel() > 0) | is_ordered]


def _some_actors(model: Model, clusters: NDArray[np.intp], rng: np.random.Generator) -> Actors:
    if len(clusters) <= MOST_ACTORS:
        return np.arange(len(clusters))
    strata = pd.Series(2 * clusters + (np.arange(len(clusters)) < model.responses.first_mode))
    chosen = strata.sample(frac=1, random_state=rng).groupby(strata)
    return np.sort(chosen.head(max(MOST_ACTORS // strata.nunique(), 2)).index)


def _dyads(model: Model, actors: Actors) -> tuple[Actors, Actors]:
    i, j = actors[:, None], actors
    i, j = np.nonzero(
        model.responses.is_dyad(i, j) & ((i != j) if model.network.directed else i < j)
    )
    return actors[i], actors[j]


def _cells(model: Model, clusters: NDArray[np.intp], G: int, i: Actors, j: Actors) -> Any:
    first, second = clusters[i], clusters[j]
    if not (model.network.directed or model.network.bipartite):
        first, second = np.minimum(first, second), np.maximum(first, second)
    return first * G + second


def _observed(model: Model, clusters: NDArray[np.intp], G: int, values: bool) -> Array:
    """Average over the observed dyads, with each actor in its likeliest cluster."""
    responses, first = model.responses, model.responses.first_mode
    if first:
        dyads = np.outer(*(np.bincount(x, None, G) for x in np.split(clusters, [first])))
    else:
        sizes = np.bincount(clusters, None, G)
        dyads = np.outer(sizes, sizes) - np.diag(sizes)
        dyads //= 1 + np.eye(G, dtype=int) * (not responses.directed)

    def total(pairs: Any, weights: Any) -> Array:
        i, j = pairs.T
        cells = _cells(model, clusters, G, i, j)
        return np.bincount(cells, weights * (i != j), G * G).astype(float)

    tied = total(responses.pairs, responses.values if values else 1.0 * (responses.values != 0))
    return _ratio(tied, dyads.ravel() - total(responses.unobserved, 1.0))


def _ratio(sums: Any, counts: Any) -> Array:
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))
