"""The likelihood's time for a dyad, beside the least that this processor allows."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import pylpcm
from comparisons.benchmarks.planted import planted
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.strategy.choice import choose_strategy

ACTORS, SIDE, ROUNDS = 2000, 1024, 100
# In the AVX-512 loop of a sparse network, where the inverse square root counts as three.
OPERATIONS_OF_A_DYAD = 22
FAMILIES: dict[str, dict[str, Any]] = {
    "Bernoulli": {},
    "binomial": {"response": "weight", "family": "binomial", "fam_par": {"trials": 3}},
    "Poisson": {"response": "weight", "family": "Poisson"},
    "normal": {
        "response": "weight",
        "family": "normal",
        "fam_par": {"prior_var": 1, "prior_var_df": 2},
    },
}


def nanoseconds(work: Callable[[], object], count: float) -> float:
    start = time.process_time()
    work()
    return (time.process_time() - start) / count * 1e9


def run(jobs: int) -> None:
    """A matrix product keeps the vector units full, so it gives the time of one operation."""
    rng, network = np.random.default_rng(1), planted(ACTORS)
    Z, matrix = 3 * rng.normal(size=(ACTORS, 2)), rng.random((SIDE, SIDE), np.float32)
    cases = {"limit": (partial(np.matmul, matrix, matrix), SIDE**3 / OPERATIONS_OF_A_DYAD)}
    for kernel in pylpcm.available_kernels():
        for family, options in FAMILIES.items():
            model = build_model(parse("~ euclidean(d=2)"), Scope(network), **options)
            how = choose_strategy(model, pylpcm.control_ergmm()).likelihood
            likelihood, name = likelihood_of(dyads_of(model), 2, kernel, how), f"{kernel} {family}"
            effects = [-2, 1][: model.n_effects]
            cases[name] = partial(likelihood.log_likelihood, Z, effects), network.n_dyads
            cases[f"{name} gradient"] = partial(likelihood.gradient, Z, effects), network.n_dyads
    times = pd.DataFrame({name: nanoseconds(*cases[name]) for name in cases} for _ in range(ROUNDS))
    for name in cases:
        ratio = (times[name] / times["limit"]).median()
        print(f"  {name:29}{times[name].median():5.2f} ns a dyad, {ratio:4.1f} times the limit")
