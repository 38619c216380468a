"""The covariates' second moments over the observed dyads, and a check for collinearity."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.actor_sums import extremes, is_summable, summed_products
from pylpcm.model.covariates import Array, Covariate, design
from pylpcm.model.responses import Responses

# The share of a covariate's length that must lie outside the span of those before it.
INDEPENDENT_SHARE = 1e-6


def second_moments(
    covariates: Sequence[Covariate], responses: Responses
) -> tuple[Array, NDArray[np.bool_]]:
    """Return the covariates' mean products, (p, p), and a mask of those that are constant.

    Both are over the observed dyads, or over all if none is observed.
    """
    p = len(covariates)
    if not responses.loops and all(x.is_constant for x in covariates):
        levels = np.array([x.constant for x in covariates], float)
        return np.outer(levels, levels), np.ones(p, bool)
    is_mostly_observed = responses.n_observed > len(responses.unobserved)
    is_worthwhile = responses.is_large and is_mostly_observed
    if is_worthwhile and all(is_summable(x, responses) for x in covariates):
        low, high = np.transpose([extremes(x, responses) for x in covariates])
        # Subtracting the unobserved dyads leaves rounding where a covariate is 0 on all others.
        is_used = (low != 0) | (high != 0)
        sums = summed_products(covariates, responses) * np.outer(is_used, is_used)
        return sums / responses.n_observed, low == high
    products, low, high, total = np.zeros((p, p)), np.full(p, np.inf), np.full(p, -np.inf), 0
    for i, j, *_ in responses.observed_blocks() if responses.n_observed else responses.blocks():
        X = design(covariates, i, j)
        products, total = products + X.T @ X, total + len(X)
        low = np.minimum(low, X.min(axis=0, initial=np.inf))
        high = np.maximum(high, X.max(axis=0, initial=-np.inf))
    return products / total, low == high


def first_collinear(products: Array) -> tuple[int, list[int]] | None:
    """Find the first covariate that is a linear combination of earlier ones.

    Returns its index and theirs, or None if there is none.
    """
    lengths = np.sqrt(products.diagonal())
    cosines = products / np.outer(lengths, lengths)
    factor = np.zeros_like(cosines)  # Cholesky's, a column at a time
    for k in range(len(cosines)):
        rest = cosines[k:, k] - factor[k:, :k] @ factor[k, :k]
        if rest[0] < INDEPENDENT_SHARE**2:
            weights = np.linalg.solve(cosines[:k, :k], cosines[:k, k])
            return k, np.flatnonzero(abs(weights) > 1e-4 * abs(weights).max()).tolist()
        factor[k:, k] = rest / np.sqrt(rest[0])
    return None
