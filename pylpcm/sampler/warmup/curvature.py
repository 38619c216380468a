"""Measures the posterior's curvature, from which HMC takes its coordinates and mass matrix."""

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import cg

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.predictor import Point
from pylpcm.model.regression import PseudoRegression, Regression, TieRegression
from pylpcm.sampler.state.chain import Basis

# A regression takes at most so many dyads, and so many cells of its design matrix.
MOST_DYADS, MOST_CELLS = 200_000, 10**7


def sampled_regression(model: Model, case_control: bool) -> Regression:
    """Return a regression on as many dyads as memory and time allow."""
    most = min(MOST_DYADS, MOST_CELLS // (len(model.coefficients) + 1))
    if case_control:
        return PseudoRegression.case_control(
            model, min(most, 4 * len(model.responses.pairs) + 1000)
        )
    return PseudoRegression.of(model, most)


def regression_for_curvature(model: Model, case_control: bool) -> Regression:
    """Return a regression, if sparse on the ties alone, which reach more actors than a sample."""
    pairs, most = model.responses.pairs, 5 * MOST_CELLS // (len(model.coefficients) + 1)
    if case_control and len(pairs) <= most:
        return TieRegression(model, pairs[:, 0], pairs[:, 1], model.responses.values)
    return sampled_regression(model, case_control)


def position_information(regression: Regression, point: Point) -> Array:
    """Return the Fisher information on each actor's position, on average over its coordinates."""
    weights = regression.information(point) / regression.model.d
    ends = regression.position_gradients(point["Z"])
    return regression.by_actor(*(weights * np.square(gradient).sum(axis=0) for gradient in ends))


def fitted_basis(regression: Regression, points: Point) -> Basis:
    """Find the basis whose coordinates have unit curvature, on average over the `points`."""
    model, X, D = regression.model, regression.X, regression.random_design
    weights = regression.information(points).mean(axis=0)
    variances = [np.median(points[f"{effect.name}_var"]) for effect in model.random_effects]
    tau = np.repeat(np.reciprocal(variances), model.network.n)
    curvature = D.T @ D.multiply(weights[:, None]) + sparse.diags_array(tau, shape=(len(tau),) * 2)
    giving_way = _solve(curvature, D.T @ (weights[:, None] * X))

    # The curvature in beta is a sum of squares, and a QR factor of their roots keeps its digits.
    precisions = np.array([1 / coefficient.var for coefficient in model.coefficients])
    rows = np.sqrt(weights)[:, None] * (X - D @ giving_way), np.sqrt(tau)[:, None] * giving_way
    inverse_root = np.asarray(np.linalg.qr(np.vstack([*rows, np.diag(np.sqrt(precisions))]), "r"))
    root = solve_triangular(inverse_root, np.eye(len(precisions))) if len(precisions) else np.eye(0)
    own = np.maximum(curvature.diagonal() - tau, 0)
    centre = points["beta"].mean(axis=0)
    spread = float((points["beta"] @ inverse_root.T).std(axis=0).max(initial=1))
    return Basis(centre, root, inverse_root, giving_way @ root, precisions @ root**2, own, spread)


def _solve(matrix: sparse.csr_array, columns: Array) -> Array:
    if not columns.size:
        return columns
    if len(columns) <= 600:
        return np.linalg.solve(matrix.toarray(), columns)
    scaling = sparse.diags_array(1 / matrix.diagonal())
    return np.column_stack([cg(matrix, column, M=scaling, maxiter=200)[0] for column in columns.T])
