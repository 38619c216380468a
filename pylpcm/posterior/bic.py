"""latentnet's BIC (Handcock, Raftery and Tantrum 2007), at the MKL positions and effects."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.model import Model, checks
from pylpcm.model.clustering import EMPTY, e_step, k_means, m_step
from pylpcm.model.covariates import Array
from pylpcm.posterior import search
from pylpcm.posterior.point_estimates import PointEstimates

SAMPLE_SIZES = ("ties", "dyads", "actors")
K_MEANS_STARTS, K_MEANS_STEPS, EM_STEPS = 50, 30, 200
# Beyond this ratio of two variances, a cluster has closed in on one point.
LARGEST_RATIO = 2.0**26


@dataclass(frozen=True)
class BIC:
    """Smaller is better. `overall` is the sum of the parts: the ties, the positions and each
    random effect, with 0 for a part that the model lacks.

    `clusters` is how many of the G could be fitted to the positions, and are counted in `Z`.
    """

    overall: float
    Y: float
    Z: float
    sender: float
    receiver: float
    sociality: float
    G: int
    clusters: int
    eff_obs: float


def sample_size(model: Model, eff_obs: Any) -> float:
    """Return the effective number of observations, whose logarithm penalises a coefficient."""
    if not isinstance(eff_obs, str):
        return checks.positive("eff_obs", eff_obs)
    responses, ties = model.responses, model.network.ties
    counted = ties[responses.is_dyad(*ties.T)]
    sizes = len(counted), responses.n_observed, responses.n
    size = sizes[SAMPLE_SIZES.index(checks.one_of(*SAMPLE_SIZES)("eff_obs", eff_obs))]
    if not size:
        raise InputError(f'This network has no {eff_obs} to count. Use {say:eff_obs="actors"}.')
    return float(size)


def bic(estimates: PointEstimates, size: float) -> BIC:
    model, mkl, n = estimates.model, estimates.mkl, estimates.model.network.n
    refitted, _ = search.maximise(estimates.regression, mkl, ["beta"])
    fit = search.log_likelihood(estimates.regression, refitted)
    parts = dict.fromkeys(["Y", "Z", "sender", "receiver", "sociality"], 0.0)
    parts["Y"] = -2 * fit + (len(model.coefficients) + len(model.family.parameters)) * np.log(size)
    for effect in model.random_effects:
        parts[effect.name] = _deviance(mkl[effect.name], 1) + np.log(n)
    clusters = estimates.G
    if clusters:
        while (density := _mixture_log_likelihood(mkl["Z"], clusters)) is None:
            clusters -= 1
        parts["Z"] = -2 * density + (clusters * (model.d + 2) - 1) * np.log(n)
    elif model.d:
        # latentnet takes the variance of a whole position for that of each coordinate.
        parts["Z"] = _deviance(mkl["Z"], model.d) + np.log(n * model.d)
    parts = {name: float(value) for name, value in parts.items()}
    return BIC(sum(parts.values()), **parts, G=estimates.G, clusters=clusters, eff_obs=size)


def _deviance(values: Array, inflation: float) -> float:
    variance = max(inflation * np.square(values).mean(), 1e-300)
    return float(values.size * (np.log(2 * np.pi * variance) + 1 / inflation))


def _mixture_log_likelihood(Z: Array, G: int) -> float | None:
    """Fit spherical normals by EM from the best k-means. Return None if a cluster collapses."""
    (n, d), Z = Z.shape, Z - Z.mean(axis=0)
    if G == 1:
        return -_deviance(Z, 1) / 2
    if n < G:
        return None
    rng = np.random.default_rng(0)
    starts = (k_means(Z, G, rng, K_MEANS_STEPS) for _ in range(K_MEANS_STARTS))
    labels, _ = min(starts, key=lambda start: np.square(Z - start[1][start[0]]).sum())
    shares, total = np.eye(G)[:, labels], -np.inf
    for step in range(EM_STEPS + 1):
        sizes, means, variances = m_step(Z, shares)
        if step == 0:  # as wide as latentnet's start, so as to reach the same optimum
            variances = np.where(variances > 1e-8, d * variances, Z.var(axis=0).sum())
        if sizes.min() <= EMPTY or not variances.max() < LARGEST_RATIO * variances.min():
            return None
        before, (shares, total) = total, e_step(Z, sizes, means, variances)
        if total - before < 1e-10:
            break
    return total
