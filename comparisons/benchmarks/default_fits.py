"""One default fit, timed from start to finish."""

import time
import warnings
from typing import Any

import pylpcm
from comparisons.benchmarks.planted import network_named

PAPER_NETWORKS = ["monks", "karate", "dolphins"]
FORMULA = "~ euclidean(d=2, G=1:10)"
# Most laptops have AVX2, and few have more.
KERNEL = "avx2" if "avx2" in pylpcm.available_kernels() else pylpcm.available_kernels()[0]


def default_fit(name: str, seed: int, formula: str = FORMULA, **settings: Any) -> dict[str, Any]:
    """On one thread, which changes no draw."""
    network, control = (
        network_named(name),
        pylpcm.control_ergmm(**{"threads": 1, "kernel": KERNEL, **settings}),
    )
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", pylpcm.PylpcmWarning)
        cpu, wall = time.process_time(), time.perf_counter()
        fit = pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    return {
        "cpu": cpu,
        "wall": wall,
        "warned": bool(warned),
        "probability": fit.posterior_G()["probability"].tolist(),
        "mcse": fit.posterior_G()["mcse"].tolist(),
        "log-likelihood": float(fit.sample.lpY.mean()),
    }


def finish_imports() -> None:
    """So that the first timed fit of a process pays no more than the others."""
    default_fit("monks", 0, sample_size=40, burnin=10)
