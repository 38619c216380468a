"""The terms that a formula can hold. A new term is a line in the `TERMS` of a file here."""

from pylpcm.formula import Formula, Term
from pylpcm.model.draft import TermKind
from pylpcm.model.terms import actors, differences, intercept, latent, matrices, mixing, random
from pylpcm.model.terms.unsupported import explain_refusal
from pylpcm.network import Network

TERMS: dict[str, TermKind] = {
    name: kind
    for module in (latent, random, intercept, actors, differences, mixing, matrices)
    for name, kind in module.TERMS.items()
}
# What each kind of network is called, and what to do if a term needs it.
NETWORK_KINDS = {
    "directed": (
        "a directed network",
        "Use rsociality, nodecov or nodefactor, or pass directed=True to as_network.",
    ),
    "undirected": ("an undirected network", "Use sender and receiver, or rsociality."),
    "bipartite": (
        "a bipartite network",
        "Use nodecov or nodefactor, or pass bipartite= to as_network.",
    ),
    "loops": ("a network with self-ties", "If it could have them, pass loops=True to as_network."),
}


def find_term(term: Term, formula: Formula) -> TermKind:
    """The kind of `term`, or an error that says why there is none."""
    if term.name not in TERMS:
        raise formula.error(explain_refusal(term.name, list(TERMS)), term.name_span)
    return TERMS[term.name]


def check_network_kind(term: Term, kind: TermKind, network: Network, formula: Formula) -> None:
    if kind.needs is None:
        return
    if not (not network.directed if kind.needs == "undirected" else getattr(network, kind.needs)):
        wanted, cure = NETWORK_KINDS[kind.needs]
        message = f"{term.name} is for {wanted}, and this one is not ({network.describe()}). {cure}"
        raise formula.error(message, term.name_span)
