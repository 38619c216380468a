"""Turn a formula and its scope into a Model."""

from typing import Any

from pylpcm.formula import Formula
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.coefficients import settle_coefficients
from pylpcm.model.draft import Draft
from pylpcm.model.families import find_family
from pylpcm.model.model import CollapsedMixture, Model
from pylpcm.model.priors import Prior, collapsed_prior, ergmm_prior
from pylpcm.model.scope import Scope
from pylpcm.model.terms import find_term, intercept


def build_model(
    formula: Formula,
    scope: Scope,
    *,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    prior: Prior | None = None,
) -> Model:
    """The model that `formula` names, with every default resolved.

    Raises an InputError for what cannot be fitted, and gives a DataWarning for a network that
    is degenerate or of which a part is set aside.
    """
    if prior is not None and not isinstance(prior, Prior):
        raise checks.refusal("prior", "the result of collapsed_prior() or ergmm_prior()", prior)
    check_ties = find_family(family)
    kinds = [find_term(term, formula) for term in formula.terms]
    network = scope.network(formula)

    draft = Draft(network, prior)
    for term, kind in zip(formula.terms, kinds, strict=True):
        kind.add(draft, Arguments(term, kind.parameters, formula, scope))
    if draft.space is None:
        raise formula.error(
            "A model with no latent space is not supported. Add a term such as euclidean(d=2)."
        )
    if formula.intercept and not draft.has_intercept:
        draft.fixed_effects.insert(0, intercept.IMPLICIT)
    if prior is None:
        collapsed = isinstance(draft.space.mixture, CollapsedMixture)
        prior = collapsed_prior() if collapsed else ergmm_prior()
    coefficients = settle_coefficients(draft.fixed_effects, prior)

    check_ties(network, response, fam_par)
    return Model(network, formula.text, draft.space.d, coefficients, draft.space.mixture)
