"""The terms that a formula can hold. A new term is a line in the `TERMS` of a file here."""

from pylpcm.formula import Formula, Term
from pylpcm.messages import say
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, TermKind
from pylpcm.model.scope import Scope
from pylpcm.model.terms import (
    actors,
    differences,
    intercept,
    latent,
    matrices,
    mixing,
    mutual,
    offsets,
    random,
)
from pylpcm.model.terms.unsupported import explain_refusal
from pylpcm.network import Network

TERMS: dict[str, TermKind] = {
    name: kind
    for module in (latent, random, intercept, actors, differences, mixing, matrices, mutual)
    for name, kind in module.TERMS.items()
}
# Each kind of network: its name, what to do if a term needs it, and the setting that makes one.
NETWORK_KINDS = {
    "directed": (
        "a directed network",
        "Use rsociality, nodecov or nodefactor, or",
        "directed=True",
    ),
    "undirected": ("an undirected network", "Use sender and receiver, or rsociality", None),
    "bipartite": ("a bipartite network", "Use nodecov or nodefactor, or", "bipartite="),
    "loops": ("a network with self-ties", "If it could have them,", "loops=True"),
}


def find_term(term: Term, formula: Formula) -> TermKind:
    """Return the kind of `term`, or raise an error that says why there is none."""
    if term.name not in TERMS:
        raise formula.error(explain_refusal(term.name, list(TERMS)), term.name_span)
    return TERMS[term.name]


def add_term(draft: Draft, term: Term, formula: Formula, scope: Scope) -> None:
    kind = find_term(term, formula)
    _check_network_kind(term, kind, draft.network, formula)
    kind.add(draft, Arguments(term, kind.parameters, formula, scope, kind.quoted))


# An offset may hold any other term.
TERMS["offset"] = offsets.offset_term(TERMS, add_term)


def _check_network_kind(term: Term, kind: TermKind, network: Network, formula: Formula) -> None:
    if kind.needs is None:
        return
    suits = not network.directed if kind.needs == "undirected" else getattr(network, kind.needs)
    if not suits:
        wanted, cure, setting = NETWORK_KINDS[kind.needs]
        cure += f" pass {say:{setting}} to {say:as_network}." if setting else "."
        message = f"{term.name} is for {wanted}, and this one is not ({network.describe()}). {cure}"
        raise formula.error(message, term.name_span)
