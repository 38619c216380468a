"""Starting values of the effects: a regression on the covariates and on a layout's effect."""

import numpy as np
from scipy.special import expit

from pylpcm.model import Model
from pylpcm.model.covariates import Array, Variables
from pylpcm.model.families import Normal
from pylpcm.model.families.parameters import from_free
from pylpcm.model.model import LARGEST_MUTUAL
from pylpcm.model.predictor import Point, total_offset
from pylpcm.model.regression import Regression
from pylpcm.model.spaces import Space

NEWTON_STEPS, HALVINGS = 30, 30
# The layout's effect is multiplied by at least this, so that the actors never all coincide.
SMALLEST_MULTIPLE = 0.1
# The rest of the spread in degrees is left to chance and to the layout.
SHARE_OF_DEGREES = 0.9
SAMPLED_PAIRS = 2000


def effects_of_degrees(model: Model) -> dict[str, Array]:
    """Return random effects that about give each actor its degree, and their variances."""
    n, point, taken = model.network.n, {}, np.zeros(2, bool)
    for effect in model.random_effects:
        roles = np.array([effect.sends, effect.receives]) & ~taken
        degrees = np.bincount(model.responses.pairs[:, roles].ravel(), minlength=n)
        values = np.log(degrees + 1 + degrees.mean() / 10)
        point[effect.name], taken = SHARE_OF_DEGREES * (values - values.mean()), taken | roles
        point[f"{effect.name}_var"] = np.array(max(point[effect.name].var(), effect.var / 100))
    return point


def first_effects(regression: Regression, Z: Array, given: Point) -> tuple[Array, Array]:
    """Return the layout, scaled to suit the responses unless it is given, and the effects."""
    model, p = regression.model, len(regression.model.coefficients)
    point = {"Z": Z, "beta": np.zeros(p)}
    for effect in model.random_effects:
        point |= {effect.name: np.zeros(len(Z)), f"{effect.name}_var": np.array(effect.var)}
    if isinstance(model.family, Normal):
        point["dispersion"] = np.array(_dispersion(regression, model.family, regression.y))
    point |= _own_parameters(regression, np.zeros(len(regression.y)), given)
    point |= given

    means = np.array([coefficient.mean for coefficient in model.coefficients])
    precisions = np.array([1 / coefficient.var for coefficient in model.coefficients])
    if model.d and "Z" not in given:
        of_space = model.space.effect(Z.T[:, regression.i], Z.T[:, regression.j])
        offset = total_offset(model, regression.i, regression.j)
        X = np.c_[regression.X, of_space]
        # The prior on the multiple is as wide as the responses' own scale.
        width = 1 + point.get("dispersion", 0)
        multiple = _mode(
            regression, X, offset, np.r_[means, 0], np.r_[precisions, 1 / width], point
        )[-1]
        point["Z"] = Z * max(multiple, SMALLEST_MULTIPLE) ** (
            1 if model.space is Space.euclidean else 0.5
        )
    if "beta" not in given:
        point["beta"] = _mode(
            regression, regression.X, regression.eta(point), means, precisions, point
        )
        if model.mutual is not None:
            point["beta"][model.mutual] = np.clip(
                point["beta"][model.mutual], -LARGEST_MUTUAL / 2, LARGEST_MUTUAL / 2
            )
    point |= _own_parameters(regression, regression.eta(point), given)
    if isinstance(model.family, Normal) and "dispersion" not in given:
        residuals = regression.y - regression.eta(point)
        point["dispersion"] = np.array(_dispersion(regression, model.family, residuals))
    return point["Z"], np.concatenate([np.ravel(point[name]) for name in model.effect_places])


def first_intercept(model: Model, Z: Array, rng: np.random.Generator) -> float:
    """Find roughly the mode of the intercept's conditional, from a sample of distances."""
    responses, prior = model.responses, model.coefficients[0]
    first, second = rng.integers(responses.n, size=(2, SAMPLED_PAIRS))
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)[first != second]
    ties = responses.values.sum()
    low, high = min(prior.mean, 0) - 30, max(prior.mean, 0) + 30
    while high - low > 0.01:
        beta = (low + high) / 2
        expected = responses.n_observed * expit(beta - distances).mean()
        rising = ties - expected > (beta - prior.mean) / prior.var
        low, high = (beta, high) if rising else (low, beta)
    return low


def _own_parameters(regression: Regression, eta: Array, given: Point) -> Variables:
    """Guess the family's own parameters. They keep their gaps from any that are `given`."""
    family = regression.model.family
    guess = family.first_parameters(regression.y, eta, regression.weight)
    free = [p.free(given if p.name in given else guess) for p in family.parameters]
    return from_free(family.parameters, np.array(free))


def _dispersion(regression: Regression, family: Normal, residuals: Array) -> float:
    weights = np.broadcast_to(regression.weight, len(residuals))
    squares = family.var * family.var_df + weights * residuals @ residuals
    return float(squares / (family.var_df + weights.sum()))


def _mode(
    regression: Regression, X: Array, offset: Array, means: Array, precisions: Array, point: Point
) -> Array:
    """Find the posterior mode of coefficients with normal priors, by damped Newton steps."""
    family, y, given = regression.model.family, regression.y, regression.given(point)

    def density(beta: Array) -> float:
        fit = family.log_kernel(y, offset + X @ beta, given)
        return float((regression.weight * fit).sum() - precisions @ (beta - means) ** 2 / 2)

    beta = np.zeros(len(means))
    best = density(beta)
    for _ in range(NEWTON_STEPS if len(means) else 0):
        eta = offset + X @ beta
        weights = regression.weight * family.information(eta, given)
        score = regression.weight * family.score(y, eta, given) @ X
        curvature = X.T @ (weights[:, None] * X) + np.diag(precisions)
        scale = curvature.diagonal() ** -0.5
        scaled_gradient = scale * (score - precisions * (beta - means))
        step = scale * np.linalg.lstsq(curvature * np.outer(scale, scale), scaled_gradient)[0]
        # The first step that gains may overshoot by far, so halve it while that gains more.
        gain = density(beta + step) - best
        for _ in range(HALVINGS):
            if (shorter := density(beta + step / 2) - best) <= gain and gain > 0:
                break
            step, gain = step / 2, shorter
        if gain > 0:
            beta, best = beta + step, best + gain
        if not gain > 0.01:
            break
    return beta
