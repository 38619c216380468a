"""Covariates that hold the response itself, so that the model explains the ties by the ties."""

from collections.abc import Iterator

import numpy as np

from pylpcm.fit.checks.cures import by_activity, by_mutual
from pylpcm.fit.checks.finding import Cure, Finding
from pylpcm.messages import quote
from pylpcm.model import Model
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.regression import Regression

MOST_DYADS, FEWEST_DYADS, FEWEST_ACTORS = 50_000, 50, 10
FEWEST_MARKED = 5
# The share of a covariate's variance that the network may explain.
LARGEST_SHARE = 0.995


def leak_findings(model: Model) -> Iterator[Finding]:
    """Regress each covariate on each of the things that a user might have worked it out from."""
    responses, n = model.responses, model.responses.n
    named = [(c.name, x) for c, x in zip(model.coefficients, model.covariates, strict=True)]
    named += [(offset.name, offset.covariate) for offset in model.offsets]
    matrices = [(name, x) for name, x in named if x.table is not None and len(x.table) == n]
    of_actors = [(name, x) for name, x in named if x.table is None and not x.is_constant]
    if not len(responses.pairs):
        return
    found = [*_in_matrices(model, matrices), *_in_actors(model, of_actors)]
    if not found:
        return
    share, name, source, cure = max(found, key=lambda each: round(each[0], 6))
    row = "covariates", "share of a covariate that the ties explain", share, 0, LARGEST_SHARE
    if share <= LARGEST_SHARE:
        yield Finding(*row)
        return
    fault = (
        f"The covariate {quote(name)} holds {source}, so the model explains the network by itself. "
        "Its estimates, P(G) and any cross-validation of it are then invalid."
    )
    sentence = f"Leave that term out. {cure.sentence}" if cure.terms else "Leave that term out."
    yield Finding(*row, fault, Cure(sentence), True)


def _in_matrices(
    model: Model, matrices: list[tuple[str, Covariate]]
) -> Iterator[tuple[float, str, str, Cure]]:
    responses = model.responses
    if not matrices or responses.n_observed < FEWEST_DYADS:
        return
    is_small = responses.n_observed <= MOST_DYADS
    dyads = Regression.of(model) if is_small else Regression.case_control(model, MOST_DYADS)
    back = responses.at(*responses.ordered(dyads.j, dyads.i))
    kept = ~np.isnan(back) & (dyads.i != dyads.j)
    i, j, y, back = dyads.i[kept], dyads.j[kept], dyads.y[kept], back[kept]
    partners = responses.partners.astype(float)
    shared = np.asarray(partners[i].multiply(partners[j]).sum(axis=1))
    sources = [
        ("the response", _forms(y), Cure("")),
        ("the ties back", np.c_[_forms(y), _forms(back), (y != 0) & (back != 0)], by_mutual(model)),
        ("the numbers of shared partners", _forms(shared), Cure("")),
    ]
    for name, x in matrices:
        values = x.at(i, j)
        # The ties' own weights give the ties away by where they are 0.
        for shown in (values, 1.0 * (values != 0)):
            for source, forms, cure in sources:
                yield _explained(shown, forms), name, source, cure


def _in_actors(
    model: Model, covariates: list[tuple[str, Covariate]]
) -> Iterator[tuple[float, str, str, Cure]]:
    responses, n = model.responses, model.responses.n
    if not covariates or n < FEWEST_ACTORS:
        return
    sent, received = (np.bincount(ends, minlength=n) for ends in responses.pairs.T)
    degrees = [
        sent + received,
        *[sent, received, responses.partners.sum(axis=1)] * responses.directed,
    ]
    for name, x in covariates:
        values = x.receiver if x.sender is None else x.sender
        # A few distinct values can match the degrees by design, as the two modes do.
        if values is not None and len(np.unique(values)) > 3:
            share = max(_explained(values, form[:, None]) for d in degrees for form in _forms(d).T)
            yield share, name, "the actors' own degrees", by_activity(model)


def _forms(values: Array) -> Array:
    """Return the usual transformations of some values, as columns."""
    sign, size = np.sign(values), abs(values)
    return np.column_stack(
        [sign, values, sign * np.sqrt(size), sign * np.log1p(size), np.log(size + (size == 0))]
    )


def _explained(x: Array, columns: Array) -> float:
    """Return the share of x's variance that a linear function of the columns explains."""
    # A mark on a few outliers is a function of their values, but may well be meant.
    if not len(x) or np.sum(x != np.median(x)) < FEWEST_MARKED:
        return 0.0
    x, columns = x - x.mean(), columns - columns.mean(axis=0)
    columns = columns / np.maximum(abs(columns).max(axis=0), 1e-300)
    residuals = x - columns @ np.linalg.lstsq(columns, x, rcond=1e-9)[0]
    return max(float(1 - residuals @ residuals / (x @ x)), 0)
