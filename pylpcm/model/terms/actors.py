"""Terms that add something of the sender's, of the receiver's, or of each end's."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.terms.attributes import attributes, mode, numbers
from pylpcm.model.terms.fixed import Columns, fixed_term
from pylpcm.model.terms.levels import factor_of, select
from pylpcm.network import Network


@dataclass(frozen=True)
class Role:
    """The ends at which an actor's value counts, and the mode whose actors have one.

    With neither end, it counts for the actor's self-tie alone.
    """

    sends: bool
    receives: bool
    needs: str | None = None
    mode: int | None = None

    def covariate(self, values: Array) -> Covariate:
        if not (self.sends or self.receives):
            return Covariate(own=values)
        sender, receiver = (values if end else None for end in (self.sends, self.receives))
        return Covariate(sender=sender, receiver=receiver)


def _cov(role: Role, parameter: str, network: Network, arguments: Arguments) -> Columns:
    prefix = arguments.term.name.replace("nodemain", "nodecov")
    for name, values in numbers(network, arguments, parameter, mode(network, role.mode)):
        yield f"{prefix}.{name}", role.covariate(values)


def _factor(role: Role, parameter: str, network: Network, arguments: Arguments) -> Columns:
    factor = factor_of(attributes(network, arguments, parameter, mode(network, role.mode)))
    factor = factor.chosen(arguments, "levels", base="base", first=False)
    for code, level in enumerate(factor.levels):
        name = f"{arguments.term.name}.{factor.name}.{level}"
        yield name, role.covariate(1.0 * (factor.codes == code))


def _cov_or_factor(role: Role, network: Network, arguments: Arguments) -> Columns:
    first, *others = attributes(network, arguments, "attrname")
    is_numeric = first.values.dtype.kind in "iuf"
    as_factor = arguments.get("force.factor", checks.flag) or others or not is_numeric
    return (_factor if as_factor else _cov)(role, "attrname", network, arguments)


def _each_actor(role: Role, network: Network, arguments: Arguments) -> Columns:
    if "attr" in arguments or "levels" in arguments:
        raise arguments.error("sociality() by an attribute is not supported. Leave that out.")
    everyone = np.arange(network.n)
    actors = everyone[mode(network, role.mode)]
    for place in select(arguments, "nodes", [str(actor + 1) for actor in actors], "base", False):
        actor = actors[place]
        yield f"{arguments.term.name}{actor + 1}", role.covariate(1.0 * (everyone == actor))


def _loops(network: Network, arguments: Arguments) -> Columns:
    return [("loops", Covariate(own=np.ones(network.n)))]


_OUT, _IN, _BOTH = Role(True, False, "directed"), Role(False, True, "directed"), Role(True, True)
_FIRST, _SECOND = (Role(True, True, "bipartite", which) for which in (1, 2))
_OWN = Role(False, False, "loops")
_PREFIXES = {"node": _BOTH, "nodeo": _OUT, "nodei": _IN, "b1": _FIRST, "b2": _SECOND}
_LATENTNETS = {"sendercov": _OUT, "receivercov": _IN, "socialitycov": _BOTH}

TERMS = {
    **{
        f"{prefix}cov": fixed_term(partial(_cov, role, "attr"), "attr", needs=role.needs)
        for prefix, role in _PREFIXES.items()
    },
    **{
        f"{prefix}factor": fixed_term(
            partial(_factor, role, "attr"), "attr", "base", "levels", needs=role.needs
        )
        for prefix, role in _PREFIXES.items()
    },
    **{
        name: fixed_term(
            partial(_cov_or_factor, role), "attrname", "force.factor", needs=role.needs
        )
        for name, role in _LATENTNETS.items()
    },
    "nodemain": fixed_term(partial(_cov, _BOTH, "attr"), "attr"),
    "sender": fixed_term(partial(_each_actor, _OUT), "base", "nodes", needs="directed"),
    "receiver": fixed_term(partial(_each_actor, _IN), "base", "nodes", needs="directed"),
    "sociality": fixed_term(
        partial(_each_actor, _BOTH), "attr", "base", "levels", "nodes", needs="undirected"
    ),
    "b1sociality": fixed_term(partial(_each_actor, _FIRST), "nodes", needs="bipartite"),
    "b2sociality": fixed_term(partial(_each_actor, _SECOND), "nodes", needs="bipartite"),
    "loops": fixed_term(_loops, needs="loops"),
    "loopcov": fixed_term(partial(_cov, _OWN, "attrname"), "attrname", needs="loops"),
    "loopfactor": fixed_term(partial(_factor, _OWN, "attrname"), "attrname", "base", needs="loops"),
}
