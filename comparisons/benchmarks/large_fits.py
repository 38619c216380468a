"""One fit of a large network, in a process of its own so that its peak memory can be read."""

import re
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor

import pylpcm
from comparisons.benchmarks.default_fits import FORMULA, KERNEL, finish_imports
from comparisons.benchmarks.planted import planted
from pylpcm.studies.matching import adjusted_rand_index


def in_new_process(function: Callable[..., dict[str, Any]], **arguments: Any) -> dict[str, Any]:
    # The standard library's pool cannot start from joblib's workers.
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, **arguments).result()


def timed_fit(
    network: pylpcm.Network, formula: str = FORMULA, seed: int = 1, **settings: Any
) -> tuple[pylpcm.Fit, dict[str, Any]]:
    """From the call until the summary and the clusters are there, on one thread."""
    finish_imports()
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    control, began = pylpcm.control_ergmm(threads=1, kernel=KERNEL, **settings), time.process_time()
    fit = pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
    summary = fit.summary()
    fit.positions()
    cpu, status = time.process_time() - began, Path("/proc/self/status").read_text()
    return fit, {
        "cpu": cpu,
        "megabytes": int(re.findall(r"VmHWM:(.*)kB", status)[0]) / 1024,
        "sampled": fit.likelihood,
        "burnin": int(fit._run.burnin),
        "sweeps": int(fit._run.sweeps),
        "converged": fit.converged,
        "status": fit.status,
        "found": fit.G,
        "P": float(fit.posterior_G()["probability"].max()),
        "least ess": float(summary.diagnostics["ess"].min()),
        "most rhat": float(summary.diagnostics["rhat"].max()),
        "noise": summary.approximation and summary.approximation.noise,
    }


def planted_fit(
    seed: int = 1, likelihood: str = "auto", terms: str = "", **design: Any
) -> dict[str, Any]:
    network = planted(**design)
    fit, result = timed_fit(network, FORMULA + terms, seed, likelihood=likelihood)
    return result | {
        "ties": len(network.ties),
        "rand": adjusted_rand_index(fit.clusters(), network.vertices["cluster"]),
    }
