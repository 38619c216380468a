"""Draw parameters from a model's prior, and networks from its parameters."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families import Normal
from pylpcm.model.families.parameters import in_order
from pylpcm.model.mixtures.base import draw_variances
from pylpcm.model.predictor import Point, given_for, linear_predictor
from pylpcm.model.responses import Responses
from pylpcm.network import Network
from pylpcm.network.draft import pair_keys
from pylpcm.network.network import Pairs
from pylpcm.posterior.thinning import can_thin, draw_ties

TRIAL_DYADS = 1 << 14
# At the peak, while a simulated network is sorted and copied.
BYTES_OF_A_TIE = 100


def draw_values(model: Model, point: Point, rng: np.random.Generator) -> tuple[Pairs, Array]:
    """Draw every dyad's value. Returns the sorted dyads whose value is not 0, and their values."""
    if model.responses.is_large:
        _check_room(model, point)
        if can_thin(model):
            ties = draw_ties(model, point, rng)
            return ties, np.ones(len(ties))
    pairs, values = [], []
    for i, j, y in _drawn_blocks(model, point, rng):
        pairs.append(np.column_stack([i[y != 0], j[y != 0]]))
        values.append(y[y != 0])
    ties = np.concatenate(pairs)
    order = np.argsort(pair_keys(ties, model.network.n), kind="stable")
    return ties[order], np.concatenate(values)[order]


def draw_responses(model: Model, point: Point, rng: np.random.Generator) -> Responses:
    """Draw the values of the dyads that the model's own responses observe."""
    pairs, values = draw_values(model, point, rng)
    drawn, unobserved = (
        replace(model.responses, pairs=pairs, values=values),
        model.responses.unobserved,
    )
    return drawn.hiding(unobserved) if len(unobserved) else drawn


def _drawn_blocks(
    model: Model, point: Point, rng: np.random.Generator
) -> Iterator[tuple[Actors, Actors, Array]]:
    """Yield blocks of dyads with their values. Under `mutual`, each tie back comes second."""
    for i, j in model.responses.blocks():
        if model.mutual is None:
            yield i, j, _draw_dyads(model, point, i, j, rng)
            continue
        i, j = i[i <= j], j[i <= j]
        yield i, j, (y := _draw_dyads(model, point, i, j, rng))
        i, j, returned = j[i < j], i[i < j], np.sign(y[i < j])
        yield i, j, _draw_dyads(model, point, i, j, rng, returned)


def _draw_dyads(
    model: Model,
    point: Point,
    i: Actors,
    j: Actors,
    rng: np.random.Generator,
    returned: Any = np.nan,
) -> Array:
    eta = linear_predictor(model, point, i, j)
    return model.family.draw(rng, eta, given_for(model, point, i, j, returned))


def expected_ties(model: Model, point: Point) -> float:
    """Estimate the number of ties from random dyads."""
    responses, rng = model.responses, np.random.default_rng(0)
    i = rng.integers(responses.first_mode or responses.n, size=TRIAL_DYADS)
    j = rng.integers(responses.first_mode, responses.n, size=TRIAL_DYADS)
    y = _draw_dyads(model, point, *responses.ordered(i[i != j], j[i != j]), rng)
    return float(np.mean(y != 0) * (responses.n_observed + len(responses.unobserved)))


def _check_room(model: Model, point: Point) -> None:
    ties = expected_ties(model, point)
    limits.check_memory(
        BYTES_OF_A_TIE * ties,
        f"A simulated network with about {ties:,.0f} ties",
        "Use fewer actors, or parameters that make it sparse, such as a lower intercept.",
    )


def draw_network(model: Model, point: Point, rng: np.random.Generator) -> Network:
    """Draw a network on the model's actors, with every dyad observed."""
    network, (pairs, values) = model.network, draw_values(model, point, rng)
    attribute = model.response or (None if model.family.is_binary else "weight")
    return Network(
        vertices=network.vertices,
        ties=pairs,
        tie_attributes=pd.DataFrame({attribute: values} if attribute else {}, range(len(values))),
        unobserved=pairs[:0],
        directed=network.directed,
        bipartite=network.bipartite,
        direction_note="Its direction is that of the model from which it was drawn.",
        loops=network.loops,
    )


def complete_from_prior(model: Model, given: Point, rng: np.random.Generator) -> Point:
    """Draw each parameter that is not given from its prior, given its hyperparameters."""
    point, n = dict(given), model.network.n
    point.setdefault(
        "beta", np.array([rng.normal(c.mean, np.sqrt(c.var)) for c in model.coefficients])
    )
    for effect in model.random_effects:
        variance = point.setdefault(
            f"{effect.name}_var", draw_variances(effect.var, effect.var_df, (), rng)
        )
        point.setdefault(effect.name, rng.normal(0, np.sqrt(variance), n))
    if isinstance(model.family, Normal):
        point.setdefault(
            "dispersion", draw_variances(model.family.var, model.family.var_df, (), rng)
        )
    for parameter in in_order(model.family.parameters):
        if parameter.name not in point:
            point[parameter.name] = np.asarray(parameter.value(parameter.draw(rng), point))
    if model.d and "Z" not in point:
        variances, spreads, concentration = model.mixture.prior_clusters(point, rng)
        point["Z_var"], G = variances, len(variances)
        point.setdefault("Z_mean", spreads[:, None] * rng.normal(size=(G, model.d)))
        point.setdefault("Z_pK", rng.dirichlet(np.full(G, concentration)))
        labels = point.setdefault("Z_K", 1 + rng.choice(G, n, p=point["Z_pK"])) - 1
        spreads = np.sqrt(point["Z_var"])[labels, None]
        point["Z"] = point["Z_mean"][labels] + spreads * rng.normal(size=(n, model.d))
    if not all(np.isfinite(values).all() for values in point.values()):
        raise InputError("This prior is too diffuse to draw from. Give the variances in par.")
    return point
