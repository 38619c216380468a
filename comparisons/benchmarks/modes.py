"""Whether default fits agree on networks with several modes."""

from typing import Any

import numpy as np

from comparisons.benchmarks.default_fits import default_fit
from comparisons.benchmarks.record import measured


def measure(name: str, seed: int) -> dict[str, Any]:
    return default_fit(name, seed, '~ euclidean(d=2, G="auto")')


def run(jobs: int) -> None:
    cases = [{"name": name, "seed": seed} for seed in range(10) for name in ("lesmis", "football")]
    for name, fits in measured("modes", measure, cases, jobs).groupby("name", sort=False):
        estimates, errors = np.stack(fits["probability"]), np.stack(fits["mcse"])
        print(
            f"{name}: {fits['warned'].sum()} of {len(fits)} warned, {fits['cpu'].mean():.0f} s each"
        )
        print(f"  mean log-likelihoods {fits['log-likelihood'].to_numpy().round(1)}")
        for g in np.flatnonzero(estimates.mean(axis=0) > 0.05):
            distance = abs(estimates[:, g] - estimates[:, g].mean()) / errors[:, g]
            print(
                f"  P(G = {g + 1}) {estimates[:, g].round(3)}\n    errors {errors[:, g].round(3)}"
            )
            print(f"    {(distance <= 2).sum()} within two errors of their mean")
