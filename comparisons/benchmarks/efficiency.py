"""Precision for the CPU time beside collpcm's, and whether the reported errors are honest."""

from typing import Any

import numpy as np
import pandas as pd

from comparisons.benchmarks.collpcm import run_collpcm
from comparisons.benchmarks.default_fits import PAPER_NETWORKS, default_fit, finish_imports
from comparisons.benchmarks.planted import network_named
from comparisons.benchmarks.record import measured

ROUNDS = 20
# Each is ten to fifty default fits long.
LONG_RUN_MCSE = {"monks": 0.001, "karate": 0.003, "dolphins": 0.002}


def measure(name: str, method: str, seed: int) -> dict[str, Any]:
    if method == "collpcm":  # 100,000 sweeps, a tenth of them burn-in
        seconds, probability = run_collpcm(network_named(name), [(seed, 10_000, 90_000)])
        return {"cpu": seconds[0], "probability": probability[0].tolist()}
    finish_imports()
    if method == "long run":
        return default_fit(name, seed, mcse=LONG_RUN_MCSE[name], max_sweeps=10**7)
    return default_fit(name, seed)


def run(jobs: int) -> None:
    # Taking turns spreads the machine's slow spells over all methods.
    a_round = ["collpcm", *["pylpcm"] * 4]
    cases = [{"name": name, "method": "long run", "seed": 0} for name in PAPER_NETWORKS]
    cases += [
        {"name": name, "method": method, "seed": seed}
        for seed, method in enumerate(a_round * ROUNDS, 1)
        for name in PAPER_NETWORKS
    ]
    for name, rows in measured("efficiency", measure, cases, jobs).groupby("name", sort=False):
        report(str(name), rows)


def report(name: str, rows: pd.DataFrame) -> None:
    print(name)
    by_method = dict(list(rows.groupby("method", sort=False)))
    truth = np.array(by_method.pop("long run")["probability"].iloc[0])
    print(f"  long run  P(G) {truth[:5].round(3)}")
    efficiency = {}
    for method, fits in by_method.items():
        estimates = np.stack(fits["probability"])
        variance = estimates.var(axis=0, ddof=1).sum()
        efficiency[method] = 1 / (variance * fits["cpu"].mean())
        print(
            f"  {method:9} P(G) {estimates.mean(axis=0)[:5].round(3)}, {len(fits)} seeds, variance "
            f"{variance:.2g}, {fits['cpu'].mean():.2f} s, efficiency {efficiency[method]:,.1f}, "
            f"{efficiency[method] / efficiency['collpcm']:.1f} times collpcm's"
        )
    ours = rows[~rows["method"].isin(["collpcm", "long run"])]
    covered = abs(np.stack(ours["probability"]) - truth) <= 2 * np.stack(ours["mcse"])
    shares = {int(g + 1): float(covered[:, g].mean()) for g in np.flatnonzero(truth > 0.05)}
    print(f"  within two errors, by G: {shares}; {ours['warned'].sum()} of {len(ours)} warned")
