"""Make the family that a user names, with its parameters."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import did_you_mean, say
from pylpcm.model import checks
from pylpcm.model.covariates import Array
from pylpcm.model.dyad_matrices import dyad_matrix
from pylpcm.model.families.advice import MOST_GRADES, family_advice
from pylpcm.model.families.binomial import Binomial
from pylpcm.model.families.family import Family
from pylpcm.model.families.hurdle import HurdleLogNormal, HurdleNegativeBinomial
from pylpcm.model.families.negative_binomial import NegativeBinomial
from pylpcm.model.families.normal import Normal
from pylpcm.model.families.ordinal import Ordinal
from pylpcm.model.families.poisson import Poisson
from pylpcm.model.families.valued import USUAL_PRIOR_SD
from pylpcm.model.priors import AdaptivePrior, ErgmmPrior, Prior
from pylpcm.network import Network

# The keys of `fam_par` that each of the families beyond latentnet's may have.
OPTIONAL = {
    "negative.binomial": ("prior_sd",),
    "ordinal": ("levels", "prior_sd"),
    "hurdle.lognormal": ("centre", "prior_sd"),
    "hurdle.negative.binomial": ("centre", "prior_sd"),
}
# Each name, with the family that it stands for.
NAMES = {
    **dict.fromkeys(["Bernoulli", "Bernoulli.logit"], "Bernoulli"),
    **dict.fromkeys(["binomial", "binomial.logit"], "binomial"),
    **dict.fromkeys(["Poisson", "Poisson.log"], "Poisson"),
    **dict.fromkeys(["normal", "normal.identity", "Gaussian", "Gaussian.identity"], "normal"),
    "Bernoulli.cont.logit": "Bernoulli.cont",
    "binomial.cont.logit": "binomial.cont",
    "Poisson.cont.log": "Poisson.cont",
    **{name: name for name in OPTIONAL},
}
# Patterns for what other packages call a family, or one like it. The first that matches counts.
KNOWN_ELSEWHERE = {
    r"(hurdle|trunc|zero|^zi).*(nb|neg|poi)|^zip$": "hurdle.negative.binomial",
    r"^nb|neg.*bin|quasi.?poi|geometric": "negative.binomial",
    r"log.?norm|lnorm|gamma|tweedie|hurdle|tobit": "hurdle.lognormal",
    r"^ord|cumul|polr|likert|sign|rank|grade": "ordinal",
    r"^bin$|binary|logi|probit": "Bernoulli",
}
EXAMPLES = {"binomial": {"trials": 3}, "normal": {"prior_var": 1, "prior_var_df": 2}}
# Under the adaptive prior, in its unit: a quarter of the response's variance, and easily overruled.
ADAPTIVE_DISPERSION = {"prior_var": 1, "prior_var_df": 2}
MOST_TRIALS = 10**7


def find_family(
    name: Any, fam_par: Any, network: Network, prior: Prior | None, values: Array | None
) -> Family:
    """Return the family called `name`. `values` are the ties', or None if those are not read."""
    if not isinstance(name, str):
        raise checks.refusal("family", 'a name such as "Bernoulli"', name)
    if name.replace("_", ".") not in NAMES:
        raise InputError(_explain_unknown(name, network, values))
    name = NAMES[name.replace("_", ".")]
    if name in OPTIONAL:
        return _valued(name, _parameters(name, fam_par), values)
    kind, _, fractional = name.partition(".")
    is_adaptive = kind == "normal" and isinstance(prior, AdaptivePrior)
    given = _parameters(kind, fam_par, ADAPTIVE_DISPERSION if is_adaptive else None)
    if kind == "Poisson":
        return Poisson(name, not fractional)
    if kind == "normal":
        var, var_df = (checks.positive(key, given[key]) for key in EXAMPLES[kind])
        if isinstance(prior, ErgmmPrior):
            var, var_df = prior.dispersion or var, prior.dispersion_df or var_df
        return Normal(var, var_df)
    return Binomial(name, _trials(given.get("trials", 1), network), not fractional)


def in_unit(family: Family, fam_par: Any, unit: float) -> Family:
    """Put the default prior of a normal family's variance in the adaptive prior's `unit`."""
    if isinstance(family, Normal) and not {"prior_var", "prior.var"} & set(fam_par or ()):
        return Normal(family.var * unit**2, family.var_df)
    return family


def parameter_names(name: Any) -> list[str]:
    """List the keys of `fam_par` that a family takes, or none if there is no such family."""
    name = NAMES.get(str(name).replace("_", "."), "")
    return [*EXAMPLES.get(name.partition(".")[0], ()), *OPTIONAL.get(name, ())]


def _explain_unknown(name: str, network: Network, values: Array | None) -> str:
    like = [meant for pattern, meant in KNOWN_ELSEWHERE.items() if re.search(pattern, name.lower())]
    hint = f" Did you mean {like[0]!r}?" if like else did_you_mean(name, NAMES)
    choices = ", ".join(["Bernoulli", "binomial", "Poisson", "normal", *OPTIONAL])
    advice = "" if values is None else f" {family_advice(values, network.n_dyads)}"
    return f"Unknown family {name!r}.{hint} Choose from {choices}.{advice}"


def _parameters(
    kind: str, fam_par: Any, defaults: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    example = EXAMPLES.get(kind, {})
    if not isinstance(fam_par, Mapping | None):
        wanted = say.either('a dict, such as {"trials": 3}', r="a list, such as list(trials = 3)")
        raise checks.refusal("fam_par", wanted, fam_par)
    given = {str(key).replace(".", "_"): value for key, value in (fam_par or {}).items()}
    allowed = [*example, *OPTIONAL.get(kind, ())]
    names = " and ".join(map(say, allowed))
    for key in map(say, given.keys() - allowed):
        leave = say.either(f"Leave {say:fam_par} out.", shell="Leave it out.")
        cure = f"It takes {names}." if names else leave
        raise InputError(f"The {kind} family has no parameter {key!r}. {cure}")
    given = {**(defaults or {}), **given}
    if example.keys() - given.keys():
        raise InputError(f"The {kind} family needs {names}, as in {say:fam_par={example}}.")
    return given


def _trials(value: Any, network: Network) -> Any:
    if np.isscalar(value) or value is None:
        return float(checks.whole("trials", value, 1, MOST_TRIALS))
    trials = dyad_matrix("trials", value, network, gaps="unobserved")
    if ((trials < 0) | (trials > MOST_TRIALS) | (trials != np.round(trials))).any():
        raise InputError(f"trials must hold whole numbers from 0 to {MOST_TRIALS:,}.")
    return trials


def _valued(name: str, given: dict[str, Any], values: Array | None) -> Family:
    prior_sd = checks.positive("prior_sd", given.get("prior_sd", USUAL_PRIOR_SD))
    if name == "negative.binomial":
        return NegativeBinomial(prior_sd)
    if name == "ordinal":
        return Ordinal(_levels(given.get("levels"), values), prior_sd)
    positive = np.empty(0) if values is None else values[(values > 0) & np.isfinite(values)]
    if "centre" in given:
        centre = checks.real("centre", given["centre"])
    elif values is not None and len(np.unique(values)) < 2:
        raise InputError(
            f"The {name} family describes how the ties' values vary, and here they do not. "
            + _ask_for_values()
        )
    else:
        centre = float(np.log(positive).sum() / max(len(positive), 1))
    return (HurdleLogNormal if name == "hurdle.lognormal" else HurdleNegativeBinomial)(
        centre, prior_sd
    )


def _ask_for_values() -> str:
    binary = f'{say:family="Bernoulli"}'
    return f"Give a {say:response} whose values vary, or leave it out and use {binary}."


def _levels(given: Any, values: Array | None) -> tuple[float, ...]:
    """Return the sorted grades, with 0 among them."""
    if given is not None:
        values = np.array(checks.several("levels", given, checks.real))
    elif values is None:
        example = {"levels": (0, 1, 2, 3)}
        raise InputError(f"To draw grades, list them, as in {say:fam_par={example}}.")
    levels = np.union1d(values, 0)
    if len(levels) > MOST_GRADES:
        raise InputError(
            f"There are {len(levels):,} distinct values, and the ordinal family takes at most "
            f"{MOST_GRADES} grades. Group them, or change the family. {family_advice(values, 0)}"
        )
    if len(levels) < 3:
        raise InputError(
            "The ordinal family needs at least two grades beside 0, which stands for no tie. "
            + _ask_for_values()
        )
    if levels[-1] == 0:
        raise InputError(
            "No grade is above 0, but a higher grade must mean a closer tie, and 0 no tie. "
            "Change the grades' sign."
        )
    return tuple(levels.tolist())
