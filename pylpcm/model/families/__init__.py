"""The distributions of a dyad's value, under latentnet's names."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import did_you_mean, say
from pylpcm.model import checks
from pylpcm.model.dyad_matrices import dyad_matrix
from pylpcm.model.families.binomial import Binomial
from pylpcm.model.families.family import Family, Link
from pylpcm.model.families.normal import Normal
from pylpcm.model.families.poisson import Poisson
from pylpcm.model.priors import ErgmmPrior, Prior
from pylpcm.network import Network

__all__ = ["Binomial", "Family", "Link", "Normal", "Poisson", "find_family"]

# Each of latentnet's names, with the family that it stands for.
NAMES = {
    **dict.fromkeys(["Bernoulli", "Bernoulli.logit"], "Bernoulli"),
    **dict.fromkeys(["binomial", "binomial.logit"], "binomial"),
    **dict.fromkeys(["Poisson", "Poisson.log"], "Poisson"),
    **dict.fromkeys(["normal", "normal.identity", "Gaussian", "Gaussian.identity"], "normal"),
    "Bernoulli.cont.logit": "Bernoulli.cont",
    "binomial.cont.logit": "binomial.cont",
    "Poisson.cont.log": "Poisson.cont",
}
EXAMPLES = {"binomial": {"trials": 3}, "normal": {"prior_var": 1, "prior_var_df": 2}}
MOST_TRIALS = 10**7


def find_family(name: Any, fam_par: Any, network: Network, prior: Prior | None) -> Family:
    """Return the family called `name`, with its parameters."""
    if not isinstance(name, str):
        raise checks.refusal("family", 'a name such as "Bernoulli"', name)
    if name.replace("_", ".") not in NAMES:
        raise InputError(
            f"Unknown family {name!r}.{did_you_mean(name, NAMES)} "
            "Choose from Bernoulli, binomial, Poisson and normal."
        )
    name = NAMES[name.replace("_", ".")]
    kind, _, fractional = name.partition(".")
    given = _parameters(kind, fam_par)
    if kind == "Poisson":
        return Poisson(name, not fractional)
    if kind == "normal":
        var, var_df = (checks.positive(key, given[key]) for key in EXAMPLES[kind])
        if isinstance(prior, ErgmmPrior):
            var, var_df = prior.dispersion or var, prior.dispersion_df or var_df
        return Normal(var, var_df)
    return Binomial(name, _trials(given.get("trials", 1), network), not fractional)


def _parameters(kind: str, fam_par: Any) -> dict[str, Any]:
    example = EXAMPLES.get(kind, {})
    if not isinstance(fam_par, Mapping | None):
        wanted = say.either('a dict, such as {"trials": 3}', r="a list, such as list(trials = 3)")
        raise checks.refusal("fam_par", wanted, fam_par)
    given = {str(key).replace(".", "_"): value for key, value in (fam_par or {}).items()}
    names = " and ".join(map(say, example))
    for key in map(say, given.keys() - example.keys()):
        leave = say.either(f"Leave {say:fam_par} out.", shell="Leave it out.")
        cure = f"It takes {names}." if names else leave
        raise InputError(f"The {kind} family has no parameter {key!r}. {cure}")
    if given.keys() != example.keys():
        raise InputError(f"The {kind} family needs {names}, as in {say:fam_par={example}}.")
    return given


def _trials(value: Any, network: Network) -> Any:
    if np.isscalar(value) or value is None:
        return float(checks.whole("trials", value, 1, MOST_TRIALS))
    trials = dyad_matrix("trials", value, network, gaps="unobserved")
    if ((trials < 0) | (trials > MOST_TRIALS) | (trials != np.round(trials))).any():
        raise InputError(f"trials must hold whole numbers from 0 to {MOST_TRIALS:,}.")
    return trials
