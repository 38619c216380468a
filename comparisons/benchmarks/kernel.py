"""The time of a dyad's likelihood and gradient in each kind of model, beside the plain one's."""

import time
from collections.abc import Callable
from functools import partial
from itertools import product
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

ACTORS, ROUNDS = 2000, 100
PLANE = "euclidean(d=2)"
VALUED = {"response": "weight"}
MODELS: dict[str, tuple[str, dict[str, Any]]] = {
    "plain": (PLANE, {}),
    "activity": (f"{PLANE} + rsociality", {}),
    "activity, d = 8": ("euclidean(d=8) + rsociality", {}),
    "nodematch": (f'{PLANE} + nodematch("cluster")', {}),
    "binomial": (PLANE, VALUED | {"family": "binomial", "fam_par": {"trials": 3}}),
    "Poisson": (PLANE, VALUED | {"family": "Poisson"}),
}


def nanoseconds(work: Callable[[], object], count: float) -> float:
    start = time.process_time()
    work()
    return (time.process_time() - start) / count * 1e9


def run(jobs: int) -> None:
    rng, network, cases = np.random.default_rng(1), planted(ACTORS), {}
    for kernel, (name, (terms, options)) in product(pylpcm.available_kernels(), MODELS.items()):
        model = build_model(parse(f"~ {terms}"), Scope(network), **options)
        how = choose_strategy(model, pylpcm.control_ergmm()).likelihood
        likelihood = likelihood_of(dyads_of(model), model.d, kernel, how)
        Z = rng.normal(0, 4 / np.sqrt(model.d), (ACTORS, model.d))
        point = Z, np.r_[-2, rng.normal(0, 0.3, model.n_effects - 1)]
        cases["value", kernel, name] = partial(likelihood.log_likelihood, *point)
        cases["gradient", kernel, name] = partial(likelihood.gradient, *point)
    rounds = [
        [nanoseconds(work, network.n_dyads) for work in cases.values()] for _ in range(ROUNDS)
    ]
    times = pd.DataFrame(rounds, columns=pd.MultiIndex.from_tuples(cases))
    for what, kernel, name in sorted(cases):
        own, plain = times[what, kernel, name], times[what, kernel, "plain"]
        print(
            f"  {what:9}{kernel:9}{name:17}{own.median():5.2f} ns a dyad, "
            f"{(own / plain).median():.2f} times the plain model's"
        )
