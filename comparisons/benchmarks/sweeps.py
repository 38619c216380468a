"""CPU time of a sweep of the paper's moves, ours beside collpcm's, on one core."""

import time
import warnings

import pandas as pd

import pylpcm
from comparisons.benchmarks.collpcm import run_collpcm
from comparisons.benchmarks.default_fits import finish_imports
from comparisons.benchmarks.planted import network_named

NETWORKS = ["monks", "karate", "dolphins", "500", "2000"]
INTERVAL, REPEATS = 10, 5


def our_seconds(network: pylpcm.Network, kernel: str, seed: int, draws: int, burnin: int) -> float:
    control = pylpcm.control_ergmm(draws, burnin, 100, chains=1, moves="paper", kernel=kernel)
    # Starting at the planted G gives a short run as many clusters to update as a long one.
    formula = "~ euclidean(d=2, G=1:10)" if network.n < 100 else "~ euclidean(d=2, G=5:10)"
    start = time.process_time()
    pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
    return time.process_time() - start


def measure(network: pylpcm.Network, seed: int) -> dict[str, float]:
    """Seconds a sweep. Each is a long run less a short one, which takes out the set-up."""
    size = network.n * (network.n + 20)
    draws = max(1, 1_200_000 // size)
    seconds, _ = run_collpcm(network, [(seed, 1, 1), (seed, 1 + draws * INTERVAL, 1)], 1, first_G=5)
    times = {"collpcm": (seconds[1] - seconds[0]) / (draws * INTERVAL)}
    draws, burnin = max(2, 4_000_000 // (size + 100 * network.n)), 500 if network.n < 1000 else 60
    for kernel in pylpcm.available_kernels():
        short, long = (our_seconds(network, kernel, seed, k, burnin) for k in (1, 1 + draws))
        times[kernel] = (long - short) / (100 * draws)
    return times


def run(jobs: int) -> None:
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    finish_imports()

    for name in NETWORKS:
        network = network_named(name)
        times = pd.DataFrame([measure(network, seed) for seed in range(REPEATS)])
        print(f"{name}: collpcm {times['collpcm'].median() * 1e6:,.0f} µs a sweep")
        for kernel in times.columns[1:]:
            ratios = times["collpcm"] / times[kernel]
            print(
                f"  {kernel:9}{times[kernel].median() * 1e6:10,.1f} µs, {ratios.median():5.1f} "
                f"times faster ({ratios.min():.1f} to {ratios.max():.1f})",
                flush=True,
            )
