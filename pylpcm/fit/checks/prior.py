"""Whether the coefficients' prior overrides the data."""

from collections.abc import Iterator

import numpy as np

from pylpcm.fit.checks.finding import Cure, Finding
from pylpcm.messages import quote, say
from pylpcm.model import Model
from pylpcm.model.collinearity import first_collinear
from pylpcm.model.covariates import Array
from pylpcm.model.regression import Regression
from pylpcm.posterior.spacing import spread_points
from pylpcm.sampler import Run
from pylpcm.sampler.warmup.curvature import fitted_basis, regression_for_curvature

POINTS, NOISE_ERRORS = 4, 3
# A change of so many standard deviations matters.
LARGEST_CHANGE = 2.0
# A covariate is far from 0 if its mean is this many of its standard deviations.
FAR_FROM_ZERO = 3.0


def prior_findings(model: Model, run: Run) -> Iterator[Finding]:
    """Estimate what a flat prior would change, by one Newton step from the posterior mean.

    The positions are held, so that the step is if anything too short. A tight prior that the data
    do not contradict may be the user's wish, so the change is the shift over the wider of the two
    errors. Where a covariate's origin has made the prior tight, a widening counts as well.
    """
    if not model.coefficients or not len(model.responses.pairs):
        return
    regression = regression_for_curvature(model, run.strategy.case_control)
    products = regression.X.T @ regression.X
    beta = run.draws.beta.reshape(-1, len(model.coefficients))
    if (
        not (products.diagonal() > 0).all()
        or first_collinear(products)
        or not beta.std(axis=0).all()
    ):
        return
    precisions = np.array([1 / c.var for c in model.coefficients])
    root = fitted_basis(regression, spread_points(run.draws, POINTS)).inverse_root
    scales = np.sqrt(np.outer(precisions, precisions))
    values, vectors = np.linalg.eigh(root.T @ root / scales - np.eye(len(precisions)))
    covariance = vectors / np.maximum(values, 1e-12) @ vectors.T / scales
    # Over the posterior, the likelihood's gradient balances the prior's.
    shift = covariance @ (precisions * (beta.mean(axis=0) - [c.mean for c in model.coefficients]))
    # Where the prior rules, that step magnifies the mean's Monte Carlo error, which is taken off.
    ess = run.diagnosis.table["ess"].reindex([c.name for c in model.coefficients])
    effective = np.nan_to_num(ess.min(), nan=len(beta))
    noise = (beta @ (covariance * precisions).T).std(axis=0) / np.sqrt(effective)
    shift = np.sign(shift) * np.maximum(abs(shift) - NOISE_ERRORS * noise, 0)
    errors, sd = np.sqrt(covariance.diagonal()), beta.std(axis=0)
    changes = np.sqrt(shift**2 + np.maximum(errors**2 - sd**2, 0)) / sd
    is_far = _is_far_from_zero(regression)
    changes = np.where(is_far, changes, abs(shift) / np.maximum(errors, sd))
    is_cause = is_far & (changes > LARGEST_CHANGE)
    worst = int((changes * is_cause if is_cause.any() else changes).argmax())
    row = "prior", "change under a flat prior, in sd", float(changes[worst]), 0, LARGEST_CHANGE
    if changes[worst] <= LARGEST_CHANGE:
        yield Finding(*row)
        return
    name = model.coefficients[worst].name
    fault = (
        f"The prior overrides the data on {quote(name)}. Its estimate is "
        f"{beta[:, worst].mean():.3g} (sd {sd[worst]:.2g}), but the data alone would "
    )
    if abs(shift[worst]) > errors[worst]:
        fault += (
            f"{'raise' if shift[worst] > 0 else 'lower'} it by {abs(shift[worst]):.2g} or more."
        )
    else:
        fault += f"leave it an error of {errors[worst]:.2g} or more."
    yield Finding(*row, fault, _cure(model, regression.X[:, worst], bool(is_far[worst])), True)


def _is_far_from_zero(regression: Regression) -> Array:
    """Mark the covariates that are so, other than constants and indicators."""
    X = regression.X
    varies = ((X.min(axis=0) < X) & (X.max(axis=0) > X)).any(axis=0) | (
        (np.ptp(X, axis=0) > 0) & X.all(axis=0)
    )
    return varies & (abs(X.mean(axis=0)) > FAR_FROM_ZERO * X.std(axis=0))


def _cure(model: Model, covariate: Array, is_far: bool) -> Cure:
    responses = model.responses
    if is_far:
        return Cure(
            f"Its covariate averages {covariate.mean():.4g} over the dyads and varies little about "
            "that, which makes the default prior too tight. Centre the attribute or matrix by "
            "subtracting its mean."
        )
    if model.family.has_dispersion:
        mean = responses.values.sum() / responses.n_observed
        return Cure(
            f"The response averages {mean:.4g}, and the priors suit one near 0 with a spread of "
            "about 1. Centre and rescale it."
        )
    if model.offsets and not np.ptp(covariate):
        return Cure("Centre the offsets, by dividing an exposure by its mean.")
    if model.family.measure == "nothing" and not np.ptp(covariate):
        return Cure(f'Rescale the response, or use {say:family="hurdle.lognormal"}.')
    term = "that term" if np.ptp(covariate) else "the term Intercept"
    return Cure(f"Give {term} a wider prior, with an argument such as var=100.")
