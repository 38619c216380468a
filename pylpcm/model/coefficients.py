"""Settle each coefficient's normal prior from its term, the user's `prior` and the defaults."""

from dataclasses import replace

from pylpcm.errors import InputError
from pylpcm.model.draft import FixedEffect
from pylpcm.model.model import Coefficient
from pylpcm.model.priors import CollapsedPrior, ErgmmPrior, Prior, collapsed_prior

_LATENTNET_MEAN, _LATENTNET_VAR = 0.0, 9.0


def settle_coefficients(effects: list[FixedEffect], prior: Prior) -> tuple[Coefficient, ...]:
    """One coefficient for each effect, in order."""
    if isinstance(prior, ErgmmPrior):
        means = _one_each("beta_mean", prior.beta_mean, effects)
        variances = _one_each("beta_var", prior.beta_var, effects)
        effects = [
            replace(effect, mean=_first(mean, effect.mean), var=_first(var, effect.var))
            for effect, mean, var in zip(effects, means, variances, strict=True)
        ]
    else:
        effects = [_with_collapsed(e, prior) if e.is_intercept else e for e in effects]
    return tuple(
        Coefficient(effect.name, effect.mean or _LATENTNET_MEAN, effect.var or _LATENTNET_VAR)
        for effect in effects
    )


def _with_collapsed(intercept: FixedEffect, prior: CollapsedPrior) -> FixedEffect:
    """The term's own mean and var stand, unless the prior was changed to say otherwise."""
    for name in ("mean", "var"):
        stated, wanted = getattr(intercept, name), getattr(prior, f"beta_{name}")
        default = getattr(collapsed_prior(), f"beta_{name}")
        if intercept.source and stated is not None and wanted not in (stated, default):
            message = f"This disagrees with beta_{name}={wanted:g} in the prior. Keep one of them."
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
            f"{name} needs one number, or one for each coefficient ({names}), "
            f"but it has {len(values)}."
        )
    return values


def _first(preferred: float | None, fallback: float | None) -> float | None:
    return fallback if preferred is None else preferred
