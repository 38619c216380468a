"""Default fits of 20,000 actors with `nodematch`, beside the plain model on the same network."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import pylpcm
from comparisons.benchmarks.default_fits import FORMULA
from comparisons.benchmarks.large_fits import in_new_process, timed_fit
from comparisons.benchmarks.planted import planted
from comparisons.benchmarks.record import measured

ACTORS, LEVELS, COEFFICIENT = 20_000, (4, 40, 2000), 1


def with_matches(levels: int) -> pylpcm.Network:
    """Thin the ties between levels, which in a sparse network is what the coefficient does."""
    rng, kept = np.random.default_rng(2), np.exp(-COEFFICIENT)
    ties = planted(ACTORS, degree=20 / (kept + (1 - kept) / levels)).ties
    groups = rng.integers(levels, size=ACTORS)
    ties = ties[np.equal(*groups[ties.T]) | (rng.random(len(ties)) < kept)]
    upper = sparse.csr_array((np.ones(len(ties)), ties.T), (ACTORS, ACTORS))
    return pylpcm.as_network(upper + upper.T, vertices=pd.DataFrame({"group": groups}))


def fit_case(levels: int, terms: str) -> dict[str, Any]:
    fit, result = timed_fit(with_matches(levels), FORMULA + terms)
    last = fit.sample.beta[..., -1]
    return result | {"last coefficient": float(last.mean()), "its sd": float(last.std())}


def run(jobs: int) -> None:
    cases = [{"levels": k, "terms": x} for k in LEVELS for x in ("", ' + nodematch("group")')]
    print(measured("matches", partial(in_new_process, fit_case), cases, jobs).to_string())
