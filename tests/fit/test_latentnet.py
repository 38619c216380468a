"""Our answers beside real latentnet's, as comparisons/benchmarks/models.py recorded them."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from arviz_stats.base import array_stats
from sampler.exact import model_of

import pylpcm
from comparisons.benchmarks import model_cases
from comparisons.benchmarks.model_cases import MODELS, checksum, variables

REFERENCE = json.loads(Path(model_cases.__file__).with_name("latentnet.json").read_text())
LIMIT = 4


@pytest.mark.parametrize("formula", REFERENCE["terms"])
def test_a_terms_names_priors_and_covariates(formula):
    model, theirs = model_of(formula, variables()), REFERENCE["terms"][formula]
    observed = np.zeros((model.network.n,) * 2, bool)
    observed[model.responses.observed()[:2]] = True
    sums = [checksum(x.at(*np.indices(observed.shape)), observed) for x in model.covariates]
    assert [c.name for c in model.coefficients] == theirs["names"]
    assert [c.mean for c in model.coefficients] == theirs["mean"]
    assert [c.var for c in model.coefficients] == pytest.approx(theirs["var"], rel=1e-7)
    assert sums == pytest.approx(theirs["checksum"], rel=1e-7)


def disagreements(name, control=None):
    """Each difference from latentnet in Monte Carlo errors, or for the BIC in its spread."""
    (formula, options), theirs = MODELS[name], REFERENCE["models"][name]
    fit = pylpcm.ergmm(formula, variables(), **options, control=control, seed=1, verbose=False)
    assert fit.coef().index.tolist() == theirs["coefficients"]
    draws, found = dict(zip(fit.coef().index, np.moveaxis(fit.sample.beta, -1, 0), strict=True)), {}
    for quantity, peer in theirs["quantities"].items():
        own = np.array(draws[quantity] if quantity in draws else getattr(fit.sample, quantity))
        found[quantity] = (own.mean() - peer["mean"]) / np.hypot(
            array_stats.mcse(own), peer["mcse"]
        )
        if quantity in draws:
            error = np.hypot(array_stats.mcse(own, method="sd"), peer["mcse_sd"])
            found[f"sd of {quantity}"] = (own.std() - peer["sd"]) / error

    # Our own errors come from batches, as latentnet's do.
    i, j, _ = fit._model.responses.observed()
    parameters = fit.sample._parameters()
    batches = [
        pylpcm.posterior.prediction.expected_values(
            fit._model, {k: v[rows] for k, v in parameters.items()}, i, j
        )
        for rows in np.array_split(np.arange(fit.sample.lpY.size), 20)
    ]
    errors = np.hypot(np.std(batches, axis=0, ddof=1) / np.sqrt(20), theirs["expected_mcse"])
    z = (fit.predict().to_numpy()[i, j] - theirs["expected"]) / errors
    found["expected values"] = np.sqrt(np.mean(z**2))

    if all(x.is_symmetric for x in fit._model.covariates) or not fit.network.directed:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
            for size, values in theirs["bic"].items():
                spread = np.std(values, ddof=1) * np.sqrt(1 + 1 / len(values))
                found[f"BIC by {size}"] = (fit.bic(eff_obs=size).overall - np.mean(values)) / spread
    return found


@pytest.mark.parametrize("draws", [None, pytest.param(40_000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("name", MODELS)
def test_the_posterior_agrees(name, draws):
    found = disagreements(name, draws and pylpcm.control_ergmm(draws, interval=3))
    if not draws and any(abs(z) >= LIMIT for key, z in found.items() if key.endswith("_var")):
        # A short run that misses a variance's long tail understates its error too. A true
        # difference only stands out more in a long one.
        found = disagreements(name, pylpcm.control_ergmm(40_000, interval=3))
    assert found.pop("expected values") < 2
    failures = {quantity: z for quantity, z in found.items() if not abs(z) < LIMIT}
    if name == "no space" and failures and all(key.startswith("BIC") for key in failures):
        assert all(-5 < z < 0 for z in failures.values())
        pytest.xfail("latentnet's MKL effects keep one draw's share of nodemix, and ours do not")
    assert failures == {}
