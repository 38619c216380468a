"""The likelihood's time for a dyad, beside the least that this processor allows."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import pylpcm
from comparisons.benchmarks.planted import planted
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.likelihood import Likelihood

ACTORS, SIDE, ROUNDS = 2000, 1024, 100
# In the AVX-512 loop of a sparse network, where the inverse square root counts as three.
OPERATIONS_OF_A_DYAD = 22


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
        likelihood = Likelihood(dyads_of(network), 2, kernel)
        cases[kernel] = partial(likelihood.log_likelihood, Z, -2), network.n_dyads
        cases[f"{kernel} gradient"] = partial(likelihood.gradient, Z, -2), network.n_dyads
    times = pd.DataFrame({name: nanoseconds(*cases[name]) for name in cases} for _ in range(ROUNDS))
    for name in cases:
        ratio = (times[name] / times["limit"]).median()
        print(f"  {name:18}{times[name].median():5.2f} ns a dyad, {ratio:4.1f} times the limit")
