"""The distributions of a tie. A new family is a file here and a line in `FAMILIES`."""

from collections.abc import Callable
from typing import Any, TypeAlias

from pylpcm.errors import InputError
from pylpcm.formula.messages import did_you_mean
from pylpcm.model import checks
from pylpcm.model.families import bernoulli
from pylpcm.network import Network

# Given the network, `response` and `fam_par`, a family raises for what it cannot fit
# and warns of what it sets aside.
Family: TypeAlias = Callable[[Network, Any, Any], None]

FAMILIES: dict[str, Family] = {
    "Bernoulli": bernoulli.check,
    "Bernoulli.logit": bernoulli.check,
}

_LATENTNET_FAMILIES = (
    "binomial",
    "binomial.logit",
    "Poisson",
    "Poisson.log",
    "normal",
    "normal.identity",
    "Gaussian",
    "Gaussian.identity",
    "Bernoulli.cont.logit",
    "binomial.cont.logit",
    "Poisson.cont.log",
)


def find_family(name: Any) -> Family:
    """The family called `name`, or an error that says why there is none."""
    if not isinstance(name, str):
        raise checks.refusal("family", 'a name such as "Bernoulli"', name)
    dotted = name.replace("_", ".")
    if dotted in FAMILIES:
        return FAMILIES[dotted]
    choices = f"The supported families are {', '.join(FAMILIES)}."
    if dotted in _LATENTNET_FAMILIES:
        raise InputError(f"The family {name!r} is not supported. {choices}")
    hint = did_you_mean(name, [*FAMILIES, *_LATENTNET_FAMILIES])
    raise InputError(f"Unknown family {name!r}.{hint} {choices}")
