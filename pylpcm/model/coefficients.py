"""Settle each coefficient's normal prior from its term, the user's `prior` and the defaults."""

from dataclasses import replace

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, say, warn
from pylpcm.model.collinearity import first_collinear, second_moments
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.draft import FixedEffect
from pylpcm.model.model import Coefficient
from pylpcm.model.priors import CollapsedPrior, ErgmmPrior, Prior, collapsed_prior
from pylpcm.model.responses import Responses
from pylpcm.model.terms.intercept import implicit_intercept

_LATENTNET_MEAN, _LATENTNET_VAR = 0.0, 9.0


def settle_coefficients(
    effects: list[FixedEffect], wants_intercept: bool, responses: Responses, prior: Prior
) -> tuple[tuple[Coefficient, ...], tuple[Covariate, ...]]:
    """Return each effect's coefficient and covariate, after the intercept if one is needed."""
    effects = [implicit_intercept(responses.n), *effects]
    products, constant = second_moments([effect.covariate for effect in effects], responses)
    for k in (k for k, effect in enumerate(effects) if effect.is_mutual):
        products[k, k], constant[k] = 1, False  # as for a covariate unlike any other
    squares = products.diagonal()
    for effect, square in zip(effects, squares, strict=True):
        if effect.source and not square > 1e-200:
            raise effect.source.error(
                f"The covariate {quote(effect.name)} is 0 for every observed dyad, so the data say "
                "nothing of its coefficient. Leave out the term, or that level of it."
            )
    first = 0 if wants_intercept and not constant[1:].any() else 1
    effects, squares, constant = effects[first:], squares[first:], constant[first:]
    names = _distinct([effect.name for effect in effects])
    _warn_if_collinear(names, products[first:, first:])

    means: tuple[float | None, ...] = (None,) * len(effects)
    variances = means
    if isinstance(prior, ErgmmPrior):
        means = _one_each("beta_mean", prior.beta_mean, effects)
        variances = _one_each("beta_var", prior.beta_var, effects)
        squares = squares if prior.adjust_beta_var else np.ones(len(effects))
    elif constant.any():
        intercept = int(constant.argmax())
        effects[intercept] = _with_collapsed(effects[intercept], prior)
    coefficients = tuple(
        Coefficient(
            name,
            _first(mean, effect.mean) or _LATENTNET_MEAN,
            var or (effect.var or _LATENTNET_VAR) / float(square),
        )
        for name, effect, mean, var, square in zip(
            names, effects, means, variances, squares, strict=True
        )
    )
    return coefficients, tuple(effect.covariate for effect in effects)


def _distinct(names: list[str]) -> list[str]:
    """Number the repeats of a name, as R's make.unique does."""
    repeats = (names[:k].count(name) for k, name in enumerate(names))
    return [f"{name}.{k}" if k else name for name, k in zip(names, repeats, strict=True)]


def _warn_if_collinear(names: list[str], products: Array) -> None:
    if found := first_collinear(products):
        blend, parts = found
        warn(
            f"The terms are collinear: the covariate {quote(names[blend])} is a linear combination "
            f"of {examples([names[part] for part in parts], 6)}. Only their priors tell these "
            "coefficients apart. Leave out one term or level, or the intercept with '- 1'."
        )


def _with_collapsed(intercept: FixedEffect, prior: CollapsedPrior) -> FixedEffect:
    """Give the intercept the collapsed prior's mean and variance, where its term states none."""
    for name in ("mean", "var"):
        stated, wanted = getattr(intercept, name), getattr(prior, f"beta_{name}")
        default = getattr(collapsed_prior(), f"beta_{name}")
        if intercept.source and stated is not None and wanted not in (stated, default):
            message = (
                f"This disagrees with {say:beta_{name}={wanted:g}} in the prior. Keep one of them."
            )
            raise intercept.source.error(message, name)
    return replace(
        intercept,
        mean=_first(intercept.mean, prior.beta_mean),
        var=_first(intercept.var, prior.beta_var),
    )


def _one_each(
    name: str, values: float | tuple[float, ...] | None, effects: list[FixedEffect]
) -> tuple[float | None, ...]:
    if not isinstance(values, tuple):
        return (values,) * len(effects)
    if len(values) != len(effects):
        names = ", ".join(effect.name for effect in effects) or "none"
        raise InputError(
            f"{say(name)} needs one number, or one for each coefficient ({names}), "
            f"but it has {len(values)}."
        )
    return values


def _first(preferred: float | None, fallback: float | None) -> float | None:
    return fallback if preferred is None else preferred
