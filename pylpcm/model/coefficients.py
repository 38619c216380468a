"""Settle each coefficient's normal prior from its term, the user's `prior` and the defaults."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, say, warn
from pylpcm.model.collinearity import first_collinear, second_moments
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.draft import FixedEffect
from pylpcm.model.model import Coefficient
from pylpcm.model.priors import (
    AdaptivePrior,
    CollapsedPrior,
    ErgmmPrior,
    Prior,
    adaptive_prior,
    collapsed_prior,
)
from pylpcm.model.responses import Responses
from pylpcm.model.standardising import Scale, centred
from pylpcm.model.terms.intercept import implicit_intercept

_LATENTNET_MEAN, _LATENTNET_VAR = 0.0, 9.0


def settle_coefficients(
    effects: list[FixedEffect],
    wants_intercept: bool,
    responses: Responses,
    prior: Prior,
    scale: Scale,
) -> tuple[tuple[Coefficient, ...], tuple[Covariate, ...]]:
    """Return each effect's coefficient and covariate, after the intercept if one is needed."""
    effects = [implicit_intercept(responses.n), *effects]
    products, constant = _moments(effects, responses)
    squares = products.diagonal()
    for effect, square in zip(effects, squares, strict=True):
        if effect.source and not square > 1e-200:
            raise effect.source.error(
                f"The covariate {quote(effect.name)} is 0 for every observed dyad, so the data say "
                "nothing of its coefficient. Leave out the term, or that level of it."
            )
    first = 0 if wants_intercept and not constant[1:].any() else 1
    centres = np.zeros(len(effects))
    if isinstance(prior, AdaptivePrior) and constant[first:].any():
        centres = np.where(constant, 0, products[0])
        effects = [
            replace(e, covariate=centred(e.covariate, centre, responses.first_mode))
            if centre
            else e
            for e, centre in zip(effects, centres.tolist(), strict=True)
        ]
        # Worked out anew, since a square less the squared mean could be all rounding.
        products = _moments(effects, responses)[0] if centres.any() else products
        squares = products.diagonal()
    effects, squares, constant = effects[first:], squares[first:], constant[first:]
    names = _distinct([effect.name for effect in effects])
    _warn_if_collinear(names, products[first:, first:])

    covariates = tuple(effect.covariate for effect in effects)
    if isinstance(prior, AdaptivePrior):
        normals = _adaptive(effects, products[0, first:], squares, constant, prior, scale)
        rows = zip(names, normals, centres[first:].tolist(), strict=True)
        return tuple(
            Coefficient(name, *normal, centre) for name, normal, centre in rows
        ), covariates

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
    return coefficients, covariates


def _moments(effects: list[FixedEffect], responses: Responses) -> tuple[Array, NDArray[np.bool_]]:
    products, constant = second_moments([effect.covariate for effect in effects], responses)
    for k in (k for k, effect in enumerate(effects) if effect.is_mutual):
        products[k, k], constant[k] = 1, False  # as for a covariate unlike any other
    return products, constant


def _adaptive(
    effects: list[FixedEffect],
    levels: Array,
    squares: Array,
    constant: NDArray[np.bool_],
    prior: AdaptivePrior,
    scale: Scale,
) -> list[tuple[float, float]]:
    """Return each prior mean and variance, given the covariates' means and mean squares.

    What a term states is in the response's own units. Without an intercept, any covariate may have
    to stand in for one, so each is given room to reach as far.
    """
    level, spread = scale.origin + prior.beta_mean * scale.unit, prior.beta_var * scale.unit**2
    intercept = int(constant.argmax()) if constant.any() else None
    normals = []
    for k, effect in enumerate(effects):
        mean, var = 0.0, prior.slope_var * scale.unit**2
        if k == intercept:
            _check_agreement(effect, prior, adaptive_prior())
            mean, var = level / float(levels[k]), spread
        elif intercept is None and not effect.is_mutual:
            var = spread + level**2
        mean = mean if effect.mean is None else effect.mean
        normals.append((mean, (effect.var or var) / float(squares[k])))
    return normals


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
    _check_agreement(intercept, prior, collapsed_prior())
    return replace(
        intercept,
        mean=_first(intercept.mean, prior.beta_mean),
        var=_first(intercept.var, prior.beta_var),
    )


def _check_agreement(intercept: FixedEffect, prior: CollapsedPrior, usual: CollapsedPrior) -> None:
    for name in ("mean", "var"):
        stated, wanted = getattr(intercept, name), getattr(prior, f"beta_{name}")
        default = getattr(usual, f"beta_{name}")
        if intercept.source and stated is not None and wanted not in (stated, default):
            message = (
                f"This disagrees with {say:beta_{name}={wanted:g}} in the prior. Keep one of them."
            )
            raise intercept.source.error(message, name)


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
