"""A default fit beside ergmx's five fits of one chain, for G = 1 to 5, in one process."""

import time
import warnings
from typing import Any

import networkx as nx

from comparisons.benchmarks.default_fits import default_fit, finish_imports
from comparisons.benchmarks.planted import network_named
from comparisons.benchmarks.record import measured

ROUNDS, OURS_OF_A_ROUND = 2, 5


def measure(name: str, method: str, seed: int) -> dict[str, Any]:
    if method == "pylpcm":
        finish_imports()
        return {"cpu": default_fit(name, seed)["cpu"]}
    try:
        import ergmx
    except ImportError:
        raise SystemExit("This needs ergmx: pip install ergmx") from None
    graph, began = nx.from_numpy_array(network_named(name).to_numpy()), time.process_time()
    with warnings.catch_warnings(action="ignore"):
        for G in range(1, 6):
            ergmx.ergmm(graph, f"euclidean(d=2, G={G})", n_chains=1, seed=seed)
    return {"cpu": time.process_time() - began}


def run(jobs: int) -> None:
    """Our time varies more with the seed, so we get more of them."""
    turns = (["ergmx"] + ["pylpcm"] * OURS_OF_A_ROUND) * ROUNDS
    cases = [
        {"name": name, "method": method, "seed": seed}
        for seed, method in enumerate(turns, 1)
        for name in ("karate", "dolphins")
    ]
    times = measured("ergmx", measure, cases, jobs).pivot_table("cpu", "name", "method")
    print(times.assign(ratio=times["ergmx"] / times["pylpcm"]).round(1).to_string())
