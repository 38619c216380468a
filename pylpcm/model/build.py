"""Turn a formula and its scope into a Model."""

from dataclasses import replace
from typing import Any

from pylpcm.errors import InputError
from pylpcm.formula import Formula
from pylpcm.messages import say
from pylpcm.model import checks
from pylpcm.model.coefficients import settle_coefficients
from pylpcm.model.draft import Draft
from pylpcm.model.families import find_family
from pylpcm.model.families.choice import in_unit
from pylpcm.model.mixtures.collapsed import AdaptiveMixture
from pylpcm.model.model import Model
from pylpcm.model.priors import CollapsedPrior, ErgmmPrior, Prior, maker_of
from pylpcm.model.response_values import (
    blank_responses,
    read_entries,
    read_responses,
    values_of_ties,
)
from pylpcm.model.scope import Scope
from pylpcm.model.standardising import Scale, predictor_scale
from pylpcm.model.terms import add_term, find_term
from pylpcm.model.terms.mutual import place_of_mutual
from pylpcm.model.terms.offsets import check_impossible_ties, settle_offsets
from pylpcm.network import as_network


def build_model(
    formula: Formula,
    scope: Scope,
    *,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    prior: Prior | None = None,
    offset_coef: Any = None,
    G: int | str | None = None,
    describe_ties: bool = True,
) -> Model:
    """Build the model that `formula` names, resolving every default. `G` replaces the formula's.

    Raises an InputError for what cannot be fitted, and gives a DataWarning for a network that
    is degenerate or of which a part is set aside. Without `describe_ties` the ties are not read.
    """
    if prior is not None and not isinstance(prior, Prior):
        makers = f"{say:adaptive_prior()}, {say:collapsed_prior()} or {say:ergmm_prior()}"
        raise checks.refusal("prior", f"the result of {makers}", prior)
    # As in R, a term that is written twice counts once.
    terms = {formula.source(term.span).removesuffix("()"): term for term in formula.terms}.values()
    kinds = [find_term(term, formula) for term in terms]
    network = scope.network(formula)
    has_self_ties = (network.ties[:, 0] == network.ties[:, 1]).any()
    if has_self_ties and any(kind.needs == "loops" for kind in kinds):
        network = as_network(network, loops=True)
    entries = read_entries(network, response) if describe_ties else None
    values = values_of_ties(network, entries) if entries else None

    draft = Draft(network, prior, G)
    for term in terms:
        add_term(draft, term, formula, scope)
    wants_intercept = formula.intercept and not any(
        o.covariate.is_constant and o.covariate.constant for o in draft.offsets
    )
    if not (draft.d or draft.fixed_effects or draft.random_effects or wants_intercept):
        raise formula.error(
            f"This model has no term {'but offsets' if draft.offsets else 'at all'}. "
            "Add one, such as euclidean(d=2)."
        )
    prior = prior or draft.mixture.default_prior()
    distribution = find_family(family, fam_par, network, prior, values)
    _check_prior_applies(prior, draft, distribution.has_dispersion)

    responses = (
        read_responses(network, response, entries, distribution)
        if entries
        else blank_responses(network)
    )
    offsets, scale = settle_offsets(draft.offsets, offset_coef, distribution), Scale()
    if isinstance(draft.mixture, AdaptiveMixture):
        scale = predictor_scale(distribution, responses, offsets, describe_ties)
        distribution = in_unit(distribution, fam_par, scale.unit)
        draft.mixture = draft.mixture.stretched(draft.space.variance_unit(scale.unit))
        draft.random_effects = [
            e if e.name in draft.stated_variances else replace(e, var=e.var * scale.unit**2)
            for e in draft.random_effects
        ]
    coefficients, covariates = settle_coefficients(
        draft.fixed_effects, wants_intercept, responses, prior, scale
    )
    model = Model(
        network,
        formula.text,
        response if isinstance(response, str) else None,
        responses,
        distribution,
        draft.space,
        draft.d,
        draft.mixture,
        coefficients,
        covariates,
        tuple(draft.random_effects),
        offsets,
        place_of_mutual(draft.fixed_effects, len(coefficients), distribution, responses),
        draft.d_range,
    )
    check_impossible_ties(model)
    return model


def _check_prior_applies(prior: Prior, draft: Draft, has_dispersion: bool) -> None:
    if isinstance(prior, CollapsedPrior) and not draft.d:
        raise InputError(
            f"{maker_of(prior)} is a prior on positions, and this model has none. Leave it "
            "out, or add a term such as euclidean(d=2, G=1:10)."
        )
    if isinstance(prior, ErgmmPrior):
        present = ["beta", "adjust", *(effect.name for effect in draft.random_effects)]
        present += ["Z"] * (draft.d > 0) + ["dispersion"] * has_dispersion
        for name, value in vars(prior).items():
            if value is not None and (part := name.split("_")[0]) not in present:
                raise InputError(
                    f"The prior sets {say(name)}, but this model has no {part}. Leave it out."
                )
