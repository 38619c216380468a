"""The coordinates in which the Hamiltonian move takes the effects. Any choice of them is valid."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import cg

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.predictor import Point
from pylpcm.model.regression import Regression


@dataclass(frozen=True, eq=False)
class Basis:
    """The coefficients are `centre + root @ b`, where `root` is upper triangular.

    shear               (random effect and actor, b): how far each gives way to a step in b
    prior_information   the curvature of the coefficients' prior in each b
    random_information  what the ties tell of each random effect
    spread              the largest standard deviation of a b, with all else free to follow it
    """

    centre: Array
    root: Array
    inverse_root: Array
    shear: Array
    prior_information: Array
    random_information: Array
    spread: float = 1.0


def plain_basis(model: Model) -> Basis:
    """The effects as they are."""
    p, count = len(model.coefficients), len(model.random_effects) * model.network.n
    precisions = np.array([1 / coefficient.var for coefficient in model.coefficients])
    return Basis(
        np.zeros(p), np.eye(p), np.eye(p), np.zeros((count, p)), precisions, np.ones(count)
    )


def fitted_basis(regression: Regression, points: Point) -> Basis:
    """One in which b has a unit curvature, on average over the points along the first axis."""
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
