"""CPU time of a sweep of the paper's moves, ours beside collpcm's, on one core."""

import time
import warnings

import pandas as pd

import pylpcm
from comparisons.benchmarks.collpcm import run_collpcm
from comparisons.benchmarks.default_fits import PAPER_NETWORKS
from comparisons.benchmarks.planted import network_named

NETWORKS = [*PAPER_NETWORKS, "500", "2000"]
REPEATS = 5


def our_sweeps(network: pylpcm.Network) -> int:
    """About a second's worth."""
    return 15_000_000 // (network.n * (network.n // 25 + 15))


def burnt_in(network: pylpcm.Network, kernel: str) -> pylpcm.Fit:
    sweeps = our_sweeps(network)
    control = pylpcm.control_ergmm(1, sweeps, sweeps, chains=1, moves="paper", kernel=kernel)
    # Starting at the planted G gives a short run as many clusters to update as a long one.
    formula = "~ euclidean(d=2, G=1:10)" if network.n < 100 else "~ euclidean(d=2, G=5:10)"
    return pylpcm.ergmm(formula, network, control=control, seed=1, verbose=False)


def our_sweep(fit: pylpcm.Fit) -> float:
    """Its set-up is counted against us."""
    start = time.process_time()
    fit.extend(1, verbose=False)
    return (time.process_time() - start) / our_sweeps(fit.network)


def collpcm_sweep(network: pylpcm.Network, seed: int) -> float:
    """A long run less a short one, which takes out the set-up."""
    sweeps = max(5, 12_000_000 // (network.n * (network.n + 20)))
    seconds, _ = run_collpcm(network, [(seed, 1, 1), (seed, 1 + sweeps, 1)])
    return (seconds[1] - seconds[0]) / sweeps


def run(jobs: int) -> None:
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    for name in NETWORKS:
        network = network_named(name)
        fits = {kernel: burnt_in(network, kernel) for kernel in pylpcm.available_kernels()}
        times = pd.DataFrame(
            {"collpcm": collpcm_sweep(network, seed)}
            | {kernel: our_sweep(fit) for kernel, fit in fits.items()}
            for seed in range(REPEATS)
        )
        print(f"{name}: collpcm {times['collpcm'].median() * 1e6:,.0f} µs a sweep")
        for kernel in fits:
            ratios = times["collpcm"] / times[kernel]
            print(
                f"  {kernel:9}{times[kernel].median() * 1e6:10,.1f} µs, {ratios.median():5.1f} "
                f"times faster ({ratios.min():.1f} to {ratios.max():.1f})",
                flush=True,
            )
