"""Maximise a likelihood or a posterior by L-BFGS."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pylpcm.model.covariates import Array, Variables
from pylpcm.model.families import Normal
from pylpcm.model.families.parameters import free_values, from_free
from pylpcm.model.predictor import Point
from pylpcm.model.regression import PseudoRegression, Regression
from pylpcm.posterior.scores import family_scores, scores_of

# Returns a log density and its gradients, after setting in the point what it can maximise exactly.
LogPrior: TypeAlias = Callable[[Variables], tuple[float, dict[str, Array]]]

RESTARTS, STEPS = 10, 500
SETTLED_GAIN = 1e-4
# The key of the gradient in the free values of the family's own parameters.
FAMILY = "family"


def log_likelihood(regression: Regression, point: Point) -> float:
    family = regression.model.family
    return float(
        family.log_density(regression.y, regression.eta(point), regression.given(point)).sum()
    )


def maximise(
    regression: Regression,
    start: Point,
    free: Sequence[str],
    *,
    fit_family: bool = True,
    log_prior: LogPrior | None = None,
) -> tuple[Variables, float]:
    """Maximise over the `free` parameters, and with `fit_family` over the family's own.

    Returns the point, and the log density there.
    """
    from scipy.optimize import minimize  # slow to import

    point = {
        name: np.array(values, float if name in free else None) for name, values in start.items()
    }
    scaling, own = _whitening(regression), regression.model.family.parameters * fit_family
    origin = {name: point[name] for name in free} | {FAMILY: free_values(own, point)}
    ends = np.cumsum([values.size for values in origin.values()])

    def descent(steps: Array) -> tuple[float, Array]:
        for name, step in zip(origin, np.split(steps, ends[:-1]), strict=True):
            point[name] = origin[name] + (scaling @ step if name == "beta" else step).reshape(
                origin[name].shape
            )
        point.update(from_free(own, point.pop(FAMILY)))
        value, gradients = _log_density_and_gradients(regression, point, fit_family, log_prior)
        gradients["beta"] = scaling.T @ gradients["beta"]
        return -value, -np.concatenate([gradients[name].ravel() for name in origin])

    steps = np.zeros(ends[-1])
    depth = descent(steps)[0]
    # Two actors in one place put a kink in the surface, and a search may stall there.
    for _ in range(RESTARTS if len(steps) else 0):
        options: Any = {"maxiter": STEPS, "ftol": 1e-11}
        found = minimize(descent, steps, jac=True, method="L-BFGS-B", options=options)
        gain, depth, steps = depth - found.fun, found.fun, found.x
        if not gain > SETTLED_GAIN:
            break
    return point, -descent(steps)[0]


def _whitening(regression: Regression) -> Array:
    """Return a basis of coefficients in which a unit step moves the predictor by an RMS of 1."""
    X = PseudoRegression(regression.model, regression.i, regression.j, regression.y).X
    if not X.size:
        return np.eye(X.shape[1])
    sizes = np.sqrt(np.square(X).mean(axis=0))
    sizes[sizes == 0] = 1
    values, vectors = np.linalg.eigh((X / sizes).T @ (X / sizes) / len(X))
    # Collinear directions change nothing, and get no step.
    return vectors * np.where(values > 1e-13, np.maximum(values, 1e-13) ** -0.5, 0) / sizes[:, None]


def _log_density_and_gradients(
    regression: Regression,
    point: Variables,
    fit_family: bool,
    log_prior: LogPrior | None,
) -> tuple[float, dict[str, Array]]:
    model, family, y = regression.model, regression.model.family, regression.y
    eta = regression.eta(point)
    if isinstance(family, Normal) and fit_family:
        squares, count = (y - eta) @ (y - eta), float(len(y))
        if log_prior:
            squares, count = squares + family.var * family.var_df, count + family.var_df + 2
        point["dispersion"] = np.array(max(squares / max(count, 1), 1e-12))
    given = regression.given(point)
    value = family.log_kernel(y, eta, given).sum()

    parts, in_mutual = scores_of(regression, eta, given)
    each = [_gradients(dyads, scores, point) for dyads, scores in parts]
    gradients = {name: np.sum([found[name] for found in each], axis=0) for name in each[0]}
    if in_mutual is not None:
        gradients["beta"][model.mutual] = in_mutual.sum()
    own = family_scores(regression, eta, given) if fit_family else ()
    gradients[FAMILY] = np.array([scores.sum() for scores in own])
    if log_prior:
        prior_value, prior_gradients = log_prior(point)
        value += prior_value
        gradients = {name: part + prior_gradients.get(name, 0) for name, part in gradients.items()}
    return float(value), gradients


def _gradients(regression: Regression, scores: Array, point: Point) -> dict[str, Array]:
    """Carry the derivatives in the dyads' predictors through to the parameters."""
    gradients = {"beta": scores @ regression.X}
    if regression.model.d:
        at_i, at_j = (scores * ends for ends in regression.position_gradients(point["Z"]))
        gradients["Z"] = np.column_stack(list(map(regression.by_actor, at_i, at_j)))
    for effect in regression.model.random_effects:
        gradients[effect.name] = regression.by_actor(
            effect.sends * scores, effect.receives * scores
        )
    return gradients
