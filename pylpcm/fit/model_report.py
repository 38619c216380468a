"""How a summary describes a model and its priors."""

import numpy as np

from pylpcm.fit.report import Section
from pylpcm.model import CollapsedMixture, LatentnetMixture, Model
from pylpcm.model.families import Normal

MOST_PRIORS = 12


def describe_model(model: Model, converged: bool, approximate: bool) -> Section:
    facts = {
        "Formula": [model.formula],
        "Network": [model.network.describe(), model.network.direction_note],
    }
    if model.response or not model.family.is_binary:
        facts["Response"] = [f"{model.response or 'values'}: {model.family.describe()}"]
    kind = "Latent position cluster model" if model.mixture.G_max else "Latent position model"
    kind = kind if model.d else "Model without a latent space"
    kind += ", approximate" * approximate
    heading = kind if converged else f"{kind} (NOT converged: see Diagnostics)"
    return Section(heading, facts | {"Prior": _priors(model)})


def _priors(model: Model) -> list[str]:
    mixture, lines = model.mixture, []
    if isinstance(mixture, CollapsedMixture):
        lines = _collapsed(mixture)
    elif isinstance(mixture, LatentnetMixture):
        lines = _latentnet(mixture)
    shown, others = model.coefficients[:MOST_PRIORS], len(model.coefficients) - MOST_PRIORS
    lines += [f"{c.name}: normal, mean {c.mean:.4g}, variance {c.var:.4g}" for c in shown]
    lines += [f"and normal priors on {others} more coefficients"] * (others > 0)
    scales = {f"{effect.name}_var": (effect.var, effect.var_df) for effect in model.random_effects}
    if isinstance(model.family, Normal):
        scales["dispersion"] = model.family.var, model.family.var_df
    return lines + [
        f"{name}: scaled inverse chi-square, scale {var:.4g}, df {df:.4g}"
        for name, (var, df) in scales.items()
    ]


def _collapsed(mixture: CollapsedMixture) -> list[str]:
    def hyper(name: str, mean: float, sd: float) -> str:
        return f"{name}={mean:.4g}" + (f" (sd {sd:.3g})" if sd else "")

    gamma = hyper("gamma", mixture.gamma, mixture.gamma_sd)
    kappa = hyper("kappa", mixture.kappa, mixture.kappa_sd)
    return [
        f"collapsed: alpha={mixture.alpha:.4g}, delta={mixture.delta:.4g}, {kappa}, {gamma}",
        f"G: {_prior_on_G(mixture)}",
    ]


def _prior_on_G(mixture: CollapsedMixture) -> str:
    low, high = mixture.G_min, mixture.G_max
    if low == high:
        return f"fixed at {low}"
    log_prior = mixture.log_prior_G[low:]
    steps = np.diff(log_prior)
    if np.allclose(steps, 0):
        return f"uniform from {low} to {high}"
    # Under a Poisson, (g + 1) P(g + 1) / P(g) is the rate for every g.
    log_rates = steps + np.log(np.arange(low, high) + 1)
    if np.allclose(log_rates, log_rates[0]):
        return f"Poisson({np.exp(log_rates[0]):.4g}), cut to {low}:{high}"
    weights = [f"{weight:.3g}" for weight in np.exp(log_prior[:10])] + ["..."] * (high - low >= 10)
    return f"from {low} to {high} with probabilities {', '.join(weights)}"


def _latentnet(mixture: LatentnetMixture) -> list[str]:
    settings = f"latentnet's: Z_var={mixture.Z_var:.4g}, Z_var_df={mixture.Z_var_df:.4g}"
    if not mixture.G:
        return [settings]
    settings += f", Z_mean_var={mixture.Z_mean_var:.4g}, Z_pK={mixture.Z_pK:.4g}"
    return [settings, f"G: fixed at {mixture.G}"]
