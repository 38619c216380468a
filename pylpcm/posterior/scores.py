"""The derivatives of a regression's log-likelihood, dyad by dyad."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import expit

from pylpcm.model.covariates import Array
from pylpcm.model.families import Given, ValuedFamily
from pylpcm.model.families.parameters import free_values, from_free
from pylpcm.model.predictor import Point
from pylpcm.model.regression import Regression

STEP = 1e-5


class Scores(NamedTuple):
    """Each dyad's derivative in the predictors that it depends on, and in `mutual`.

    `parts` pairs the dyads that those predictors belong to with the derivatives.
    """

    parts: list[tuple[Regression, Array]]
    in_mutual: Array | None


def scores_of(regression: Regression, eta: Array, given: Given) -> Scores:
    model, y = regression.model, regression.y
    parts = [(regression, model.family.score(y, eta, given))]
    if model.mutual is None:
        return Scores(parts, None)
    in_lift = ((y != 0) - expit(eta + given.lift)) * (regression.i != regression.j)
    back, is_open = regression.reverse.eta(given.point), np.isnan(regression.returned)
    if_tied = expit(back + given.point["beta"][model.mutual])
    parts.append((regression.reverse, in_lift * is_open * (if_tied - expit(back))))
    return Scores(parts, in_lift * np.where(is_open, if_tied, regression.returned))


def family_scores(regression: Regression, eta: Array, given: Given) -> Iterator[Array]:
    """Yield the derivatives in each free value of the family's parameters, by differences."""
    family, y = regression.model.family, regression.y
    if not isinstance(family, ValuedFamily):
        return
    rows = (y != 0) | any(way.changes_zeros for way in family.directions())
    free, lift = free_values(family.parameters, given.point), np.broadcast_to(given.lift, len(y))
    for step in STEP * np.eye(len(free)):
        ends = (
            Given(from_free(family.parameters, free + sign * step), lift=lift[rows])
            for sign in (1, -1)
        )
        above, below = (family.log_kernel(y[rows], eta[rows], end) for end in ends)
        scores = np.zeros(len(y))
        scores[rows] = (above - below) / (2 * STEP)
        yield scores


def jacobian(regression: Regression, Z: Array) -> sparse.csr_array:
    """Return the predictors' derivatives in the coefficients, random effects and positions."""
    blocks = [sparse.csr_array(regression.X), regression.random_design]
    rows = np.arange(len(regression.y))
    cells = np.r_[rows, rows], np.r_[regression.i, regression.j]
    for at_i, at_j in zip(*regression.position_gradients(Z), strict=True):
        blocks.append(sparse.csr_array((np.r_[at_i, at_j], cells), (len(rows), len(Z))))
    return sparse.csr_array(sparse.hstack(blocks))


def information_matrix(regression: Regression, point: Point) -> Array:
    """Return the Fisher information on the columns of `jacobian`, and then the family's own.

    With `mutual` or such parameters, it is estimated by the sum of the scores' outer products.
    """
    model = regression.model
    if model.mutual is None and not model.family.parameters:
        rows = jacobian(regression, point["Z"])
        return (rows.T @ rows.multiply(regression.information(point)[:, None])).toarray()
    eta, given = regression.eta(point), regression.given(point)
    parts, in_mutual = scores_of(regression, eta, given)
    first, *others = (sparse.diags_array(s) @ jacobian(dyads, point["Z"]) for dyads, s in parts)
    rows = sum(others, first)
    if in_mutual is not None:
        cells = np.arange(len(eta)), np.full(len(eta), model.mutual)
        rows += sparse.csr_array((in_mutual, cells), rows.shape)
    own = np.reshape(list(family_scores(regression, eta, given)), (-1, len(eta)))
    rows = sparse.csr_array(sparse.hstack([rows, sparse.csr_array(own.T)]))
    return (rows.T @ rows).toarray()
