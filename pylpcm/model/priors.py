"""The priors that a user can ask for: the paper's, its adaptive form, and latentnet's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from pylpcm.errors import InputError
from pylpcm.messages import did_you_mean, say
from pylpcm.model import checks


@dataclass(frozen=True)
class CollapsedPrior:
    """The prior of Ryan, Wyse and Friel. Make one with `collapsed_prior`."""

    alpha: float
    delta: float
    kappa: float
    gamma: float
    gamma_sd: float
    kappa_sd: float
    G_rate: float
    G_weights: tuple[float, ...] | None
    beta_mean: float
    beta_var: float

    def __repr__(self) -> str:
        return _as_call("collapsed_prior", self)


@dataclass(frozen=True)
class AdaptivePrior(CollapsedPrior):
    """The collapsed prior with its scales learnt from the data. Make one with `adaptive_prior`."""

    slope_var: float

    def __repr__(self) -> str:
        return _as_call("adaptive_prior", self)


@dataclass(frozen=True)
class ErgmmPrior:
    """latentnet's prior. None leaves a parameter to the formula. Make one with `ergmm_prior`."""

    Z_var: float | None
    Z_var_df: float | None
    Z_mean_var: float | None
    Z_pK: float | None
    beta_mean: float | tuple[float, ...] | None
    beta_var: float | tuple[float, ...] | None
    adjust_beta_var: bool
    sender_var: float | None = None
    sender_var_df: float | None = None
    receiver_var: float | None = None
    receiver_var_df: float | None = None
    sociality_var: float | None = None
    sociality_var_df: float | None = None
    dispersion: float | None = None
    dispersion_df: float | None = None

    def __repr__(self) -> str:
        return _as_call("ergmm_prior", self)


Prior: TypeAlias = CollapsedPrior | ErgmmPrior
_MAKERS: dict[type[Prior], str] = {
    CollapsedPrior: "collapsed_prior()",
    AdaptivePrior: "adaptive_prior()",
    ErgmmPrior: "ergmm_prior()",
}


def maker_of(prior: Prior) -> str:
    """Name the function that makes this kind of prior, in the user's language."""
    return say(_MAKERS[type(prior)])


def collapsed_prior(
    alpha: float = 3,
    delta: float = 2,
    kappa: float = 0.1,
    gamma: float = 0.103,
    gamma_sd: float | None = None,
    *,
    kappa_sd: float = 0,
    G_rate: float = 1,
    G_weights: Sequence[float] | None = None,
    beta_mean: float = 0,
    beta_var: float = 2,
    **unknown: object,
) -> CollapsedPrior:
    """Return the conjugate prior of Ryan, Wyse and Friel, under which G can be inferred.

    Parameters
    ----------
    alpha
        The clusters' weights are Dirichlet(alpha, ..., alpha).
    delta, gamma
        A cluster's precision tau is Gamma(shape=delta / 2, rate=gamma / 2).
    kappa
        A cluster's centre is N(0, I / (kappa * tau)).
    gamma_sd, kappa_sd
        The standard deviations of Gamma hyperpriors whose means are `gamma` and `kappa`.
        0 fixes the parameter. `gamma_sd` is `gamma / 4` by default.
    G_rate
        G is Poisson(G_rate), cut to the formula's range.
    G_weights
        In place of the Poisson prior, one positive weight for each G in the formula's range.
    beta_mean, beta_var
        The mean and variance of the intercept's normal prior.
    """
    _refuse_unknown(unknown, CollapsedPrior)
    gamma = checks.positive("gamma", gamma)
    G_rate = checks.positive("G_rate", G_rate)
    if G_weights is not None and G_rate != 1:
        raise InputError(
            f"{say:G_rate} and {say:G_weights} each set the prior on G. Give only one of them."
        )
    if gamma_sd is None:
        gamma_sd = max(gamma / 4, checks.SMALLEST)
    return CollapsedPrior(
        alpha=checks.positive("alpha", alpha),
        delta=checks.positive("delta", delta),
        kappa=checks.positive("kappa", kappa),
        gamma=gamma,
        gamma_sd=checks.positive_or_zero("gamma_sd", gamma_sd),
        kappa_sd=checks.positive_or_zero("kappa_sd", kappa_sd),
        G_rate=G_rate,
        G_weights=None if G_weights is None else checks.several("G_weights", G_weights, _weight),
        beta_mean=checks.real("beta_mean", beta_mean),
        beta_var=checks.positive("beta_var", beta_var),
    )


def adaptive_prior(
    alpha: float = 3,
    delta: float = 4,
    kappa: float = 0.15,
    gamma: float = 4,
    gamma_sd: float | None = None,
    *,
    kappa_sd: float | None = None,
    G_rate: float = 1,
    G_weights: Sequence[float] | None = None,
    beta_mean: float = 0,
    beta_var: float = 100,
    slope_var: float = 9,
    **unknown: object,
) -> AdaptivePrior:
    """Return the collapsed prior with its scales learnt from the data, whatever their units.

    It is the default where d is inferred. Covariates are centred, so that the intercept is the
    linear predictor at their means, and slopes stay in the covariates' own units. Under the normal
    family, the settings are for the response less its mean, over half its standard deviation.

    Parameters
    ----------
    alpha, delta, kappa, gamma, G_rate, G_weights
        As in `collapsed_prior`.
    gamma_sd, kappa_sd
        The standard deviations of Gamma hyperpriors whose means are `gamma` and `kappa`. By
        default they equal those means, which makes them exponential. 0 fixes the parameter.
    beta_mean, beta_var
        The mean and variance of the intercept's normal prior, with any offsets centred.
    slope_var
        The prior variance of what one standard deviation of a covariate adds to the predictor.
    """
    _refuse_unknown(unknown, AdaptivePrior)
    collapsed = collapsed_prior(
        alpha,
        delta,
        kappa,
        gamma,
        gamma if gamma_sd is None else gamma_sd,
        kappa_sd=kappa if kappa_sd is None else kappa_sd,
        G_rate=G_rate,
        G_weights=G_weights,
        beta_mean=beta_mean,
        beta_var=beta_var,
    )
    return AdaptivePrior(**vars(collapsed), slope_var=checks.positive("slope_var", slope_var))


def ergmm_prior(
    *,
    Z_var: float | None = None,
    Z_var_df: float | None = None,
    Z_mean_var: float | None = None,
    Z_pK: float | None = None,
    beta_mean: float | Sequence[float] | None = None,
    beta_var: float | Sequence[float] | None = None,
    adjust_beta_var: bool = True,
    sender_var: float | None = None,
    sender_var_df: float | None = None,
    receiver_var: float | None = None,
    receiver_var_df: float | None = None,
    sociality_var: float | None = None,
    sociality_var_df: float | None = None,
    dispersion: float | None = None,
    dispersion_df: float | None = None,
    **unknown: object,
) -> ErgmmPrior:
    """Return latentnet's prior, for a model with no clusters or a fixed G.

    As with latentnet's `ergmm.prior`, each value replaces the formula's after the formula's
    defaults have been worked out, so `Z_var` leaves the default of `Z_mean_var` as it was.

    Parameters
    ----------
    Z_var, Z_var_df
        A cluster's variance is Z_var * Z_var_df / chi²(Z_var_df).
    Z_mean_var
        A cluster's centre is N(0, Z_mean_var * I).
    Z_pK
        The clusters' weights are Dirichlet(Z_pK, ..., Z_pK).
    beta_mean, beta_var
        The means and variances of the coefficients' normal priors: one number for all, or one each.
    adjust_beta_var
        Divide each prior variance from the formula by the mean square of its covariate,
        which for the intercept is 1. `beta_var` is never divided.
    sender_var, sender_var_df, receiver_var, receiver_var_df, sociality_var, sociality_var_df
        The `var` and `var.df` of each random effect.
    dispersion, dispersion_df
        The normal family's `prior_var` and `prior_var_df`.
    """
    arguments = dict(locals())
    _refuse_unknown(arguments.pop("unknown"), ErgmmPrior)
    return ErgmmPrior(**{name: _ergmm_setting(name, value) for name, value in arguments.items()})


def _ergmm_setting(name: str, value: Any) -> Any:
    """Check one argument of `ergmm_prior`, and return it in its plain type."""
    if name == "adjust_beta_var":
        return checks.flag(name, value)
    if value is None:
        return None
    if name == "beta_mean":
        return checks.one_or_several(name, value, checks.real)
    if name == "beta_var":
        return checks.one_or_several(name, value, checks.positive)
    return checks.positive(name, value)


def _weight(name: str, value: Any) -> float:
    # Only the logarithms of the weights are used, so a far tail may be as small as it likes.
    if not 0 < (weight := checks.as_number(value)) < math.inf:
        raise checks.refusal(name, "a positive number", value)
    return weight


def _refuse_unknown(unknown: dict[str, object], kind: type[Prior]) -> None:
    functions = {prior: say(maker) for prior, maker in _MAKERS.items()}
    parameters = {prior: [say(field.name) for field in fields(prior)] for prior in functions}
    for name in map(say, unknown):
        owners = [functions[prior] for prior in functions if name in parameters[prior]]
        if owners:
            hint = f" It belongs to {owners[0]}."
        elif name.endswith(("_mul", ".mul")):
            hint = " Multipliers go in the term, as in euclidean(d=2, var.mul=1/4)."
        else:
            hint = did_you_mean(name, parameters[kind])
        raise InputError(
            f"{functions[kind]} has no parameter {name!r}.{hint} "
            f"It takes {', '.join(parameters[kind])}."
        )


def _as_call(function: str, prior: Prior) -> str:
    settings = (f"{name}={value!r}" for name, value in vars(prior).items() if value is not None)
    return f"{function}({', '.join(settings)})"
