"""Describe a model and its priors for the summary."""

from pylpcm.fit.doubts import LABELS
from pylpcm.fit.reports.render import Section
from pylpcm.messages import say
from pylpcm.model import Model
from pylpcm.model.families import Normal

MOST_PRIORS = 12


def describe_model(model: Model, status: str, approximate: bool) -> Section:
    facts = {
        "Formula": [model.formula],
        "Network": [model.network.describe(), model.network.direction_note],
    }
    if model.response or not model.family.is_binary:
        facts["Response"] = [f"{model.response or 'values'}: {model.family.describe()}"]
    kind = "Latent position cluster model" if model.mixture.G_max else "Latent position model"
    kind = kind if model.d else "Model without a latent space"
    kind += ", approximate" * approximate
    heading = kind if status == "converged" else f"{kind} ({LABELS[status]}: see Diagnostics)"
    return Section(heading, facts | {"Prior": _priors(model)})


def _priors(model: Model) -> list[str]:
    lines = model.mixture.describe()
    if model.d_range:
        lines = ["d: Poisson(1), from {} to {}".format(*model.d_range), *lines]
    shown, others = model.coefficients[:MOST_PRIORS], len(model.coefficients) - MOST_PRIORS
    lines += [f"{c.name}: normal, mean {c.mean:.4g}, variance {c.var:.4g}" for c in shown]
    lines += [f"and normal priors on {others} more coefficients"] * (others > 0)
    lines += [
        f"{offset.name}: fixed at {offset.coef:.4g}".replace("-inf", "-Inf")
        for offset in model.offsets
    ]
    lines += [
        f"{p.describe()}: normal, mean {p.mean:.4g}, variance {p.sd**2:.4g}"
        for p in model.family.parameters
    ]
    scales = {f"{effect.name}_var": (effect.var, effect.var_df) for effect in model.random_effects}
    if isinstance(model.family, Normal):
        scales["dispersion"] = model.family.var, model.family.var_df
    return lines + [
        f"{say(name)}: scaled inverse chi-square, scale {var:.4g}, df {df:.4g}"
        for name, (var, df) in scales.items()
    ]
