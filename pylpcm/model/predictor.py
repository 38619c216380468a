"""The linear predictor of any dyads, in double precision, for one draw or many."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Actors, Array, Variables, design
from pylpcm.model.model import Model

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
    return eta


def actor_predictor(model: Model, point: Point) -> Array:
    """Return what each actor adds to the linear predictor, (2, n): as sender and as receiver.

    The two share the constants equally. Positions and covariates of pairs are left out, and so is
    any effect that the point, which is one draw, lacks.
    """
    ends = np.zeros((2, model.network.n))
    for beta, x in zip(point.get("beta", ()), model.covariates, strict=False):
        for end, part in enumerate((x.sender, x.receiver)):
            ends[end] += beta * (x.constant / 2 + (0 if part is None else part))
    for effect in model.random_effects:
        ends += np.outer([effect.sends, effect.receives], point.get(effect.name, 0))
    return ends


def dispersion_of(point: Point) -> Any:
    """Return the dispersion, or 1 if there is none, shaped to broadcast against a predictor."""
    return np.asarray(point.get("dispersion", 1.0))[..., None]


def named_effects(model: Model, effects: NDArray[Any]) -> Variables:
    """Split a chain's vector of effects, which is the last axis, into its named parts."""
    return {name: effects[..., place] for name, place in model.effect_places.items()}
