"""Maximise a likelihood or a posterior by L-BFGS."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pylpcm.model.covariates import Array, Variables
from pylpcm.model.families import Normal
from pylpcm.model.predictor import Point, dispersion_of
from pylpcm.model.regression import Regression

# Returns a log density and its gradients, after setting in the point what it can maximise exactly.
LogPrior: TypeAlias = Callable[[Variables], tuple[float, dict[str, Array]]]

RESTARTS, STEPS = 10, 500
SETTLED_GAIN = 1e-4


def log_likelihood(regression: Regression, point: Point) -> float:
    densities = regression.model.family.log_density(
        regression.y, regression.eta(point), regression.trials, dispersion_of(point)
    )
    return float(densities.sum())


def maximise(
    regression: Regression,
    start: Point,
    free: Sequence[str],
    *,
    fit_dispersion: bool = True,
    log_prior: LogPrior | None = None,
) -> tuple[Variables, float]:
    """Maximise over the `free` parameters. Returns the point, and the log density there."""
    from scipy.optimize import minimize  # slow to import

    point = {
        name: np.array(values, float if name in free else None) for name, values in start.items()
    }
    scaling = _whitening(regression.X)
    origin = {name: point[name] for name in free}
    ends = np.cumsum([origin[name].size for name in free])

    def descent(steps: Array) -> tuple[float, Array]:
        for name, step in zip(free, np.split(steps, ends[:-1]), strict=True):
            point[name] = origin[name] + (scaling @ step if name == "beta" else step).reshape(
                origin[name].shape
            )
        value, gradients = _log_density_and_gradients(regression, point, fit_dispersion, log_prior)
        gradients["beta"] = scaling.T @ gradients["beta"]
        return -value, -np.concatenate([gradients[name].ravel() for name in free])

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


def _whitening(X: Array) -> Array:
    """Return a basis of coefficients in which a unit step moves the predictor by an RMS of 1."""
    if not X.size:
        return np.eye(X.shape[1])
    sizes = np.sqrt(np.square(X).mean(axis=0))
    values, vectors = np.linalg.eigh((X / sizes).T @ (X / sizes) / len(X))
    # Collinear directions change nothing, and get no step.
    return vectors * np.where(values > 1e-13, np.maximum(values, 1e-13) ** -0.5, 0) / sizes[:, None]


def _log_density_and_gradients(
    regression: Regression,
    point: Variables,
    fit_dispersion: bool,
    log_prior: LogPrior | None,
) -> tuple[float, dict[str, Array]]:
    model, family, y = regression.model, regression.model.family, regression.y
    eta = regression.eta(point)
    residuals = y - family.mean(eta, regression.trials)
    if isinstance(family, Normal) and fit_dispersion:
        squares, count = residuals @ residuals, float(len(y))
        if log_prior:
            squares, count = squares + family.var * family.var_df, count + family.var_df + 2
        point["dispersion"] = np.array(max(squares / max(count, 1), 1e-12))
    residuals /= dispersion_of(point)
    value = family.log_kernel(y, eta, regression.trials, dispersion_of(point)).sum()

    gradients = {"beta": residuals @ regression.X}
    if model.d:
        at_i, at_j = (residuals * ends for ends in regression.position_gradients(point["Z"]))
        gradients["Z"] = np.column_stack(list(map(regression.by_actor, at_i, at_j)))
    for effect in model.random_effects:
        gradients[effect.name] = regression.by_actor(
            effect.sends * residuals, effect.receives * residuals
        )
    if log_prior:
        prior_value, prior_gradients = log_prior(point)
        value += prior_value
        gradients = {name: part + prior_gradients[name] for name, part in gradients.items()}
    return float(value), gradients
