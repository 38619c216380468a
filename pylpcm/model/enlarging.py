"""The same model with more actors, whose covariates come from their attributes."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.formula import parse
from pylpcm.messages import examples, quote
from pylpcm.model.covariates import Actors, Covariate
from pylpcm.model.draft import Draft
from pylpcm.model.model import Model
from pylpcm.model.response_values import blank_responses
from pylpcm.model.scope import Scope
from pylpcm.model.terms import add_term, latent, random
from pylpcm.model.terms.intercept import implicit_intercept
from pylpcm.model.terms.offsets import settle_offsets
from pylpcm.network import Network

DYADS_TO_COMPARE = 2000


def enlarged(
    model: Model, vertices: pd.DataFrame, in_first_mode: NDArray[np.bool_], data: Any
) -> tuple[Model, Actors, Actors]:
    """Add actors to the model, last in their mode. Return it, and the old and new actors' places.

    `data` has any variables that the formula names, in the order of the enlarged network.
    """
    old, formula = model.network, parse(model.formula)
    if np.ndim(getattr(model.family, "trials", 1)):
        raise InputError("This model has trials for each dyad, and so none for new actors' dyads.")
    is_second = np.r_[np.arange(old.n) >= (old.bipartite or 0), ~in_first_mode]
    order = np.argsort(is_second, kind="stable")
    before, added = np.split(np.argsort(order), [old.n])
    network = Network(
        vertices=_stacked(old.vertices, vertices).iloc[order],
        ties=before[old.ties],
        tie_attributes=old.edges.iloc[:, 2:],
        unobserved=before[old.unobserved],
        directed=old.directed,
        bipartite=old.bipartite and int(np.sum(~is_second)),
        direction_note=old.direction_note,
        loops=old.loops,
    )
    draft = Draft(network, None)
    terms = {formula.source(term.span).removesuffix("()"): term for term in formula.terms}
    try:
        for term in terms.values():
            if term.name not in latent.TERMS | random.TERMS:
                add_term(draft, term, formula, Scope(data))
    except InputError as error:
        raise InputError(
            "The formula does not extend to the new actors. Give them every attribute that it "
            f"names, and put its variables, for old and new actors together, in data. {error}"
        ) from None
    effects = [implicit_intercept(network.n), *draft.fixed_effects]
    names = [coefficient.name for coefficient in model.coefficients]
    effects = (
        effects if names[:1] == [effects[0].name] and len(effects) == len(names) else effects[1:]
    )
    if unknown := [effect.name for effect in effects if effect.name not in names]:
        raise InputError(
            f"The new actors call for coefficients that were not fitted: {examples(unknown)}. "
            "Give them levels that the fitted actors have, or fit a model without such terms."
        )
    if len(effects) != len(names) or len(draft.offsets) != len(model.offsets):
        raise InputError("The new actors change the model's terms. Fit a model with them in it.")
    covariates = tuple(
        _less(effect.covariate, coefficient.centre)
        for effect, coefficient in zip(effects, model.coefficients, strict=True)
    )
    stated = [replace(a, coef=b.coef) for a, b in zip(draft.offsets, model.offsets, strict=True)]
    offsets, responses = settle_offsets(stated, None, model.family), blank_responses(network)
    larger = replace(
        model, network=network, responses=responses, covariates=covariates, offsets=offsets
    )
    _check_unchanged(model, larger, before)
    return larger, before, added


def _stacked(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Put the new actors' attributes under the old, keeping the factors' levels in order."""
    both = pd.concat([old, new[[name for name in new if name in old]]])
    for name, column in old.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            levels = column.cat.categories.union(both[name].dropna().unique(), sort=False)
            both[name] = pd.Categorical(both[name], levels, column.cat.ordered)
    return both


def _less(x: Covariate, centre: float) -> Covariate:
    return replace(x, constant=x.constant - centre, own=None if x.own is None else x.own - centre)


def _check_unchanged(model: Model, larger: Model, before: Actors) -> None:
    """Refuse a covariate that depends on who is in the network, such as the density."""
    i, j = np.random.default_rng(0).integers(model.network.n, size=(2, DYADS_TO_COMPARE))
    i, j = model.responses.ordered(*(x[model.responses.is_dyad(i, j) & (i != j)] for x in (i, j)))
    old, new = ([*m.covariates, *(o.covariate for o in m.offsets)] for m in (model, larger))
    names = [*(c.name for c in model.coefficients), *(offset.name for offset in model.offsets)]
    for name, was, now in zip(names, old, new, strict=True):
        fitted = was.at(i, j)
        slack = 1e-6 * abs(fitted).max(initial=0)
        if not np.allclose(now.at(before[i], before[j]), fitted, rtol=0, atol=slack):
            raise InputError(
                f"With the new actors, {quote(name)} changes for the fitted actors too. "
                "Check their attributes, or fit a model with them in it."
            )
