"""The terms that a formula can hold. A new term is a file here and a line in `TERMS`."""

from pylpcm.formula import Formula, Term
from pylpcm.model.draft import TermKind
from pylpcm.model.terms import euclidean, intercept
from pylpcm.model.terms.unsupported import explain_refusal

TERMS: dict[str, TermKind] = {
    "euclidean": euclidean.EUCLIDEAN,
    "Intercept": intercept.INTERCEPT,
    "intercept": intercept.INTERCEPT,
    "1": intercept.INTERCEPT,
    "edges": intercept.EDGES,
}


def find_term(term: Term, formula: Formula) -> TermKind:
    """The kind of `term`, or an error that says why there is none."""
    if term.name not in TERMS:
        raise formula.error(explain_refusal(term.name, list(TERMS)), term.name_span)
    return TERMS[term.name]
