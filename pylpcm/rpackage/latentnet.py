"""The parts of a fit under latentnet's names, given one G and d."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pylpcm import Fit
from pylpcm.errors import InputError, OptionWarning
from pylpcm.fit.estimates import points
from pylpcm.messages import warn
from pylpcm.model import Model
from pylpcm.model.families import Normal
from pylpcm.posterior.estimates import membership_probabilities
from pylpcm.posterior.sizes import check_dyads, has_too_many_dyads
from pylpcm.rbridge.peer_models import beyond_latentnet, covariate_matrix, latentnet_ties
from pylpcm.rpackage.results import dotted, estimate_of

CLUSTER_PARTS = ("Z.mean", "Z.var", "Z.K", "Z.pZK", "Z.pK")


def _model(fit: Fit, G: Any = None, d: Any = None) -> dict[str, Any]:
    """Leave out the n x n matrices of a network that is too large for them."""
    record = fit._record.at(d, G)
    model, coefficients = record.model, record.model.coefficients
    parts = {
        "network": fit.network,
        "formula": model.formula,
        "response": model.response,
        "family": model.family.name,
        "space": model.space.name if model.d else None,
        "d": model.d,
        "G": record.given(G)._G,
        "random": [f"r{effect.name}" for effect in model.random_effects],
        "dispersion": model.family.has_dispersion,
        "coef.names": np.array([c.name for c in coefficients], object),
        "intercept": any(x.is_constant and x.constant == 1 for x in model.covariates[:1]),
        "beyond": beyond_latentnet(model),
    }
    if has_too_many_dyads(model):
        return parts
    X = [covariate_matrix(model, x) for x in model.covariates]
    return parts | {"ties": latentnet_ties(model), "X": X}


def _prior(fit: Fit) -> dict[str, Any]:
    model = fit._record.model
    prior: dict[str, Any] = {
        "beta_mean": np.array([c.mean for c in model.coefficients]),
        "beta_var": np.array([c.var for c in model.coefficients]),
        **model.mixture.latentnet_settings(),
    }
    for effect in model.random_effects:
        prior |= {f"{effect.name}_var": effect.var, f"{effect.name}_var_df": effect.var_df}
    if isinstance(model.family, Normal):
        prior |= {"dispersion": model.family.var, "dispersion_df": model.family.var_df}
    own = {name: x for name, x in vars(model.mixture).items() if not np.ndim(x)}
    return {
        "settings": dotted(prior),
        "collapsed": dotted(own) if model.mixture.is_collapsed else None,
    }


def _sample(fit: Fit, G: Any = None, d: Any = None) -> dict[str, Any]:
    given = fit._record.at(d, G).given(G)
    names = [name for name in given._names if name not in ("G", "gamma", "kappa")]
    return {
        "draws": dotted({name: getattr(given, name) for name in names}),
        "Q": membership_probabilities(given) if given._G else None,
    }


def _control(fit: Fit, G: Any = None, d: Any = None) -> dict[str, Any]:
    record = fit._record.at(d, G)
    run, size = record.run, len(record.given(G))
    kept = {"store.burnin": run.burnin_draws is not None}
    return {"sample.size": size, "burnin": run.burnin, "interval": run.interval} | kept


def _point(fit: Fit, kind: str, G: Any = None, d: Any = None) -> dict[str, Any]:
    record = fit._record.at(d, G)
    if kind == "start":
        return dotted(points.chosen_point(record, "what", kind, None, ()))
    point = estimate_of(fit, kind, G, d)
    if kind == "mkl" and record.given(G)._G:
        clusters = {name: np.asarray(point[name]) for name in CLUSTER_PARTS}
        variances = record.estimates(G).mkl_variances
        point["mbc"] = clusters | {"Z.mean": np.nan_to_num(clusters["Z.mean"]), "Z.var": variances}
    return point


def _check_latentnet_can_hold(model: Model) -> None:
    if part := beyond_latentnet(model):
        raise InputError(
            f"latentnet has no {part}, so it cannot hold this fit. Use the fit's own methods."
        )
    check_dyads(model, "A fit in latentnet's form", "Use this fit's own methods.")
    if model.responses.directed and not all(x.is_symmetric for x in model.covariates):
        warn(
            "latentnet's predict() transposes covariates by default, which is wrong for this "
            'model. Call it with type = "mkl", or on the fit itself.',
            OptionWarning,
        )


COMMANDS: dict[str, Callable[..., Any]] = {
    "model": _model,
    "prior": _prior,
    "sample": _sample,
    "control": _control,
    "point": _point,
    "check_for_latentnet": lambda fit: _check_latentnet_can_hold(fit._record.model),
}
