"""Select a fit's point estimates and single draws, and compute its BIC."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.record import FitRecord
from pylpcm.messages import did_you_mean, say, warn
from pylpcm.model import Model, checks
from pylpcm.model.given import read_given
from pylpcm.model.predictor import Point, named_effects
from pylpcm.posterior.bic import BIC, bic, sample_size

ESTIMATES = ("mkl", "mle", "pmode", "pmean")
UNBOUNDED = (
    "The likelihood fits some dyads with certainty, so it may have no maximum, and this MLE is "
    'only where the search ended. Use the estimate "mkl" or "pmode" instead.'
)


def estimate(fit: FitRecord, kind: str, G: int | None) -> Point:
    """Return one of the `ESTIMATES`, with a warning for an MLE that seems not to exist."""
    estimates = fit.estimates(G)
    if kind == "mle" and estimates.is_unbounded(estimates.mle):
        warn(UNBOUNDED, ConvergenceWarning)
    return getattr(estimates, kind)


def draw(fit: FitRecord, number: Any) -> Point:
    row = checks.whole("A draw's number", number, 1, fit.run.draws.lpY.size) - 1
    return {"Z": np.empty((fit.model.network.n, 0))} | fit.sample._one(row)


def chosen_point(
    fit: FitRecord, what: str, kind: Any, G: int | None, others: tuple[str, ...]
) -> Point:
    """Return the parameters that `kind` names: an estimate, "start", a draw's number or a dict.

    For error messages, `what` is the name of the user's argument and `others` its other values.
    """
    names = (*others, *ESTIMATES, "start")
    if isinstance(kind, str) and kind in ESTIMATES:
        return estimate(fit, kind, G)
    if isinstance(kind, str) and kind != "start":
        raise InputError(
            f"{what} cannot be {kind!r}.{did_you_mean(kind, names)} Choose from "
            f"{', '.join(map(repr, names))}, a draw's number or a {say:dict} of parameters."
        )
    if G is not None:
        raise InputError(f"G chooses among the draws, so this {what} does not use G. Leave it out.")
    if isinstance(kind, Integral):
        return draw(fit, kind)
    if not isinstance(kind, str):
        return _users_point(fit.model, what, kind)
    start = fit.run.start
    labels = {"Z_K": start.labels + 1} if start.G else {}
    return {"Z": start.Z.astype(float), **named_effects(fit.model, start.effects), **labels}


def _users_point(model: Model, what: str, given: Any) -> Point:
    if not isinstance(given, Mapping):
        raise checks.refusal(what, f"a name, a draw's number or a {say:dict} of parameters", given)
    point = read_given(what, given, model, as_stated=True)
    needed = ["Z"] * bool(model.d) + ["beta"] * bool(model.coefficients)
    needed += [effect.name for effect in model.random_effects]
    for name in needed + [parameter.name for parameter in model.family.parameters]:
        if name not in point:
            raise InputError(f"{what} lacks {name!r}, which every dyad's value depends on. Add it.")
    return {"beta": np.empty(0)} | point


def fit_bic(fit: FitRecord, G: int | None, eff_obs: Any) -> BIC:
    """Return the BIC given G, with a warning if fewer clusters fit the MKL positions."""
    size = sample_size(fit.model, eff_obs)
    result = bic(fit.estimates(G), size)
    if result.clusters < result.G:
        warn(empty_clusters(result), ConvergenceWarning)
    return result


def empty_clusters(result: BIC) -> str:
    return (
        f"A mixture of {result.G} clusters cannot be fitted to the MKL positions without one "
        f"collapsing, so the BIC counts {result.clusters}. This suggests a smaller G."
    )
