"""The linear predictor of any dyads, in double precision, for one draw or many."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Actors, Array, Variables, design
from pylpcm.model.families.family import Given, softplus
from pylpcm.model.model import IMPOSSIBLE, Model

# Values under the sample's names: `Z`, `beta`, `sender` and so on. Leading axes count draws.
Point: TypeAlias = Mapping[str, NDArray[Any]]


def linear_predictor(model: Model, point: Point, i: Actors, j: Actors, X: Any = None) -> Array:
    """Compute the linear predictor of the ordered dyads (i, j), along the last axis.

    `X` is their design matrix, if it is at hand.
    """
    eta = point["beta"] @ (design(model.covariates, i, j) if X is None else X).T
    if model.d:
        coordinates = np.moveaxis(point["Z"], -1, 0)
        eta += model.space.effect(coordinates.take(i, axis=-1), coordinates.take(j, axis=-1))
    for effect in model.random_effects:
        if effect.sends:
            eta += point[effect.name].take(i, axis=-1)
        if effect.receives:
            eta += point[effect.name].take(j, axis=-1)
    if model.offsets:
        eta += total_offset(model, i, j)
    return eta


def total_offset(model: Model, i: Actors, j: Actors) -> Array:
    return sum(
        (offset.covariate.at(i, j) for offset in model.offsets),
        np.zeros(np.broadcast_shapes(i.shape, j.shape)),
    )


def is_possible(model: Model, i: Actors, j: Actors) -> NDArray[np.bool_]:
    """Test whether the offsets leave each dyad any chance of a tie."""
    return (total_offset(model, i, j) > IMPOSSIBLE / 2) | model.family.is_signed


def given_for(model: Model, point: Point, i: Actors, j: Actors, returned: Any = np.nan) -> Given:
    """Gather what the family needs beside the predictors of the dyads (i, j).

    Under `mutual`, their distribution is given the ties back from j to i, which `returned` has as
    1 or 0. Where it has NaN, that tie is summed over.
    """
    trials = model.family.trials_at(i, j)
    if model.mutual is None:
        return Given(point, trials)
    mutual, is_open = point["beta"][..., model.mutual, None], np.isnan(returned) & (i != j)
    lift = mutual * np.where(is_open | (i == j), 0, returned)
    back = linear_predictor(model, point, j[is_open], i[is_open])
    lift[..., is_open] = _lift_summed_over(mutual, back)
    return Given(point, trials, lift)


def lift_of_mutual(mutual: Any, returned: Array, back: Array) -> Any:
    """Do as `given_for` does, where the predictors of the ties `back` are at hand."""
    return np.where(np.isnan(returned), _lift_summed_over(mutual, back), mutual * returned)


def _lift_summed_over(mutual: Any, back: Array) -> Array:
    return softplus(back + mutual) - softplus(back)


def ties_back(model: Model, i: Actors, j: Actors) -> Array:
    """Return 1 where j has a tie to i and 0 where it has none, or NaN if that is unobserved."""
    return np.sign(model.responses.at(j, i))


def earlier_ties_back(model: Model, i: Actors, j: Actors) -> Any:
    """Return those of the `ties_back` that come first in their pair, with NaN for the others.

    Given these, the dyads' densities multiply to the likelihood.
    """
    return np.nan if model.mutual is None else np.where(i > j, ties_back(model, i, j), np.nan)


def actor_predictor(model: Model, point: Point) -> Array:
    """Return what each actor adds to the linear predictor, (2, n): as sender and as receiver.

    The two share the constants equally. Positions, offsets and covariates of pairs are left out,
    and so is any effect that the point, which is one draw, lacks.
    """
    ends = np.zeros((2, model.network.n))
    for beta, x in zip(point.get("beta", ()), model.covariates, strict=False):
        for end, part in enumerate((x.sender, x.receiver)):
            ends[end] += beta * (x.constant / 2 + (0 if part is None else part))
    for effect in model.random_effects:
        ends += np.outer([effect.sends, effect.receives], point.get(effect.name, 0))
    return ends


def named_effects(model: Model, effects: NDArray[Any]) -> Variables:
    """Split a chain's vector of effects, which is the last axis, into its named parts."""
    return {name: effects[..., place] for name, place in model.effect_places.items()}
