"""Parameters that a user gives: to start from, predict with or simulate from."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import did_you_mean, examples, say
from pylpcm.model import checks
from pylpcm.model.covariates import Variables
from pylpcm.model.dyad_matrices import actor_order
from pylpcm.model.mixtures.base import COMPONENTS
from pylpcm.model.model import LARGEST_MUTUAL, Model

# An estimate holds these beside its parameters, so they are accepted and ignored.
_BY_PRODUCTS = ("lpY", "Z_pZK", "beta_se", "G", "gamma", "kappa", "mbc", "cov", "cor", "coef_table")
SLIGHT_WEIGHT = 1e-6


def read_given(argument: str, given: Any, model: Model, as_stated: bool = False) -> Variables:
    """Check the user's parameters, and return them under the sample's names in actors' order.

    An estimate has no centre, variance or weight for a cluster with too few members. Those get
    typical values, unless they are wanted `as_stated`.
    """
    what = say(argument)
    if not isinstance(given, Mapping):
        example = say.either('{"beta": [1.0]}', r="list(beta = 1)")
        raise checks.refusal(what, f"a {say:dict} of parameters, such as {example}", given)
    named = {str(key).replace(".", "_"): value for key, value in given.items() if value is not None}
    shapes, point = _shapes(model, named), {}
    stated = _of_sparse_clusters(what, named, shapes, model)
    for name, value in (named | {name: _filled(name, x) for name, x in stated.items()}).items():
        if name in shapes:
            point[name] = read_values(f"{what}[{say(name)!r}]", name, value, shapes[name], model)
        elif name not in _BY_PRODUCTS:
            raise InputError(
                f"{what} has {say(name)!r}, which is not a parameter of this model."
                f"{did_you_mean(name, map(say, shapes))} It has {', '.join(map(say, shapes))}."
            )
    _check_family(what, point, model)
    if "Z_pK" in point:
        point["Z_pK"] /= point["Z_pK"].sum()
    G = min((len(point[name]) for name in COMPONENTS if name in point), default=np.inf)
    if "Z_K" in point and point["Z_K"].max() > G:
        raise InputError(f"{what}['{say:Z_K}'] has labels above the {G} clusters it describes.")
    return point | stated if as_stated else point


def _of_sparse_clusters(
    what: str, named: Mapping[str, Any], shapes: Mapping[str, tuple[int, ...]], model: Model
) -> Variables:
    """Return the components that are undefined only for clusters of at most one member."""
    if "Z_K" not in named or "Z_K" not in shapes:
        return {}
    labels = read_values(f"{what}[{say('Z_K')!r}]", "Z_K", named["Z_K"], shapes["Z_K"], model)
    found = {}
    for name in set(COMPONENTS) & named.keys():
        with contextlib.suppress(TypeError, ValueError, OverflowError):  # `read_values` says why
            values = np.array(named[name], float).reshape(shapes[name])
            gaps = _gaps(name, values)
            sizes = np.bincount(labels - 1, minlength=len(gaps))[: len(gaps)]
            if gaps.any() and not gaps.all() and (sizes[gaps] <= 1).all():
                found[name] = values
    return found


def _gaps(name: str, values: NDArray[Any]) -> NDArray[np.bool_]:
    gaps = np.isnan(values) | ((values == 0) & (name != "Z_mean"))
    return np.asarray(gaps.reshape(len(values), -1).any(axis=1))


def _filled(name: str, values: NDArray[Any]) -> NDArray[Any]:
    gaps, filled = _gaps(name, values), values.copy()
    filled[gaps] = SLIGHT_WEIGHT if name == "Z_pK" else np.median(values[~gaps], axis=0)
    return filled


def _check_family(what: str, point: Variables, model: Model) -> None:
    """Check the family's own parameters, and `mutual`, against the limits of their priors."""
    for p in model.family.parameters:
        if p.name in point and p.anchor and p.anchor not in point:
            raise InputError(f"{what} has {say(p.name)}, so it needs {say(p.anchor)} too. Add it.")
        if p.name in point and not p.lowest <= p.free(point) <= p.highest:
            low, high = sorted(float(p.value(u, point)) for u in (p.lowest, p.highest))
            raise InputError(f"{what}[{say(p.name)!r}] must lie between {low:.7g} and {high:.7g}.")
    if (
        model.mutual is not None
        and "beta" in point
        and abs(point["beta"][model.mutual]) > LARGEST_MUTUAL
    ):
        raise InputError(f"In {what}, mutual must lie within {LARGEST_MUTUAL:g} of 0.")


def read_values(
    what: str, name: str, value: Any, shape: tuple[int, ...], model: Model
) -> NDArray[Any]:
    by_actor = name in ("Z", "Z_K", "sender", "receiver", "sociality")
    try:
        array = np.array(value, float)
    except (TypeError, ValueError, OverflowError):
        raise checks.refusal(what, "numbers", value) from None
    if array.squeeze().shape != np.empty(shape).squeeze().shape:
        raise InputError(f"{what} has shape {array.shape}, but this model needs {shape}.")
    array = array.reshape(shape)
    if by_actor and isinstance(value, pd.Series | pd.DataFrame):
        array = array[actor_order(what, value.index, model.network.names)]
    elif name == "beta" and isinstance(value, pd.Series) and value.index.inferred_type == "string":
        names = [coefficient.name for coefficient in model.coefficients]
        if set(value.index) != set(names):
            raise InputError(f"{what} must name the coefficients {examples(names, 10)}.")
        array = value[names].to_numpy(float)
    if not (abs(array) <= checks.LARGEST).all():
        raise InputError(f"{what} must hold numbers from -1e8 to 1e8, with none missing.")
    if (name.endswith("_var") or name in ("dispersion", "Z_pK")) and not (array > 0).all():
        raise InputError(f"{what} must be positive.")
    if name != "Z_K":
        return array
    if ((array < 1) | (array > model.mixture.G_max) | (array != np.round(array))).any():
        raise InputError(f"{what} must hold whole numbers from 1 to {model.mixture.G_max}.")
    return array.astype(int)


def _shapes(model: Model, given: Mapping[str, Any]) -> dict[str, tuple[int, ...]]:
    n, mixture = model.network.n, model.mixture
    shapes: dict[str, tuple[int, ...]] = {
        name: (place.stop - place.start,) if isinstance(place, slice) else ()
        for name, place in model.effect_places.items()
    }
    if not model.d:
        return shapes
    sizes = (len(given[name]) for name in COMPONENTS if hasattr(given.get(name), "__len__"))
    G = min(max(next(sizes, 1), mixture.G_min), mixture.G_max)
    shapes |= {"Z": (n, model.d), "Z_var": (max(G, 1),)}
    return shapes | ({"Z_K": (n,), "Z_mean": (G, model.d), "Z_pK": (G,)} if G else {})
