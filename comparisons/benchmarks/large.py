"""What default fits of large planted networks cost, and what they find."""

import time
import warnings
from functools import partial

import numpy as np

import pylpcm
from comparisons.benchmarks.default_fits import FORMULA, finish_imports
from comparisons.benchmarks.jane import run_jane
from comparisons.benchmarks.large_fits import in_new_process, planted_fit
from comparisons.benchmarks.planted import planted
from comparisons.benchmarks.record import measured
from comparisons.benchmarks.sweeps import collpcm_sweep

fit_alone = partial(in_new_process, planted_fit)
DESIGNS = [
    {"n": 12_000, "G": 1},
    {"n": 12_000, "G": 2},
    {"n": 12_000, "G": 8},
    {"n": 12_000, "G": 4, "shares": [0.6, 0.25, 0.12, 0.03]},
    {"n": 2000, "G": 1},
    {"n": 2000, "G": 3, "degree": 8},
    {"n": 2000, "G": 8},
    {"n": 2000, "G": 4, "shares": [0.6, 0.25, 0.12, 0.03]},
]


def beside_jane(jobs: int) -> None:
    cases = [{"n": n, "case_control": c, "seed": 1} for n in (500, 2000) for c in (True, False)]
    cases += [{"n": 500, "case_control": False, "seed": seed} for seed in (2, 3)]
    peer = measured("jane", run_jane, cases, jobs)
    # A few seeds run several times as long as the rest, so a mean needs many.
    cases = [{"n": n, "seed": 1 + at} for n, seeds in ((500, 30), (2000, 8)) for at in range(seeds)]
    ours = measured("large", fit_alone, cases, jobs)
    peer["times ours"] = peer["cpu"] / peer["n"].map(ours.groupby("n")["cpu"].mean())
    print(ours.to_string(), peer.to_string(), sep="\n")


def sizes(jobs: int) -> None:
    cases = [
        {"n": 10_000},
        {"n": 10_000, "likelihood": "approximate"},
        {"n": 100_000},
        {"n": 23_000, "first_mode": 14_000, "degree": 2 * 200_000 / 23_000},
    ]
    ours = measured("large", fit_alone, cases, jobs)
    print(ours.to_string())
    ours = ours[(ours["sampled"] == "approximate") & ours["first_mode"].isna()].set_index("n")
    print(f"Memory grows {ours['megabytes'][100_000] / ours['megabytes'][10_000]:.1f} times")
    peer = 3000 * np.median([collpcm_sweep(planted(2000), seed) for seed in range(5)])
    share = ours["cpu"][100_000] / peer
    print(f"3,000 of collpcm's sweeps take {peer:.0f} s, and our largest fit {share:.2f} of that")


def designs(jobs: int) -> None:
    found = measured("large", fit_alone, DESIGNS, jobs)
    print(found.to_string())


def one_chain_on_threads(jobs: int) -> None:
    """The clock time of an exact chain that steers by a mesh, and of one that cannot."""
    finish_imports()
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    for n, formula in (10_000, FORMULA), (3000, "~ euclidean2(d=2, G=1:10)"):
        network, seconds, draws = planted(n), [], []
        for threads in (1, 2):
            control = pylpcm.control_ergmm(50, 100, 1, chains=1, threads=threads)
            began = time.perf_counter()
            fit = pylpcm.ergmm(formula, network, control=control, seed=1, verbose=False)
            seconds.append(time.perf_counter() - began)
            draws.append(fit._run.draws.Z)
        same = "the same" if np.array_equal(*draws) else "DIFFERENT"
        print(f"{n} {formula}: {seconds[0]:.0f} s, {seconds[0] / seconds[1]:.2f} times faster "
              f"on two threads, with {same} draws")  # fmt: skip
