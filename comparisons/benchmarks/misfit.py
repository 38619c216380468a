"""How often the checks raise a false alarm, and how often they name each kind of misfit."""

import warnings
from typing import Any

import numpy as np

import pylpcm
from comparisons.benchmarks.misfit_cases import KINDS
from comparisons.benchmarks.record import measured

NETWORKS = 100


def checked_fit(kind: str, seed: int) -> dict[str, Any]:
    """Make a short fit, since the checks read a hundred draws at most."""
    case = KINDS[kind][0](np.random.default_rng(seed))
    control = pylpcm.control_ergmm(sample_size=200, interval=5, burnin=300, chains=2, threads=1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = pylpcm.ergmm(
            case.formula, case.data, **case.ties, control=control, seed=seed, verbose=False
        )
    passed = fit.check().table["passed"]
    return {
        "failed": list(passed.index[~passed]),
        "warned": any(issubclass(warning.category, pylpcm.ModelWarning) for warning in caught),
    }


def run(jobs: int) -> None:
    cases = [{"kind": kind, "seed": seed} for seed in range(1, NETWORKS + 1) for kind in KINDS]
    fits = measured("misfit", checked_fit, cases, jobs)
    fits["any failed"] = fits["failed"].map(bool)
    fits["named"] = [
        bool({*failed} & {*KINDS[kind][1]})
        for kind, failed in zip(fits["kind"], fits["failed"], strict=True)
    ]
    print(fits.groupby("kind", sort=False)[["any failed", "named", "warned"]].sum())
