"""What default fits of large planted networks cost, and what they find."""

from functools import partial

from comparisons.benchmarks.jane import run_jane
from comparisons.benchmarks.large_fits import in_new_process, planted_fit
from comparisons.benchmarks.record import measured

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
        {"n": 500},
        {"n": 2000},
        {"n": 10_000},
        {"n": 10_000, "likelihood": "approximate"},
        {"n": 100_000},
        {"n": 23_000, "first_mode": 14_000, "degree": 2 * 200_000 / 23_000},
    ]
    ours = measured("large", fit_alone, cases, jobs)
    print(ours.to_string())
    ours = ours[(ours["sampled"] == "approximate") & ours["first_mode"].isna()].set_index("n")
    print(f"Memory grows {ours['megabytes'][100_000] / ours['megabytes'][10_000]:.1f} times")


def designs(jobs: int) -> None:
    found = measured("large", fit_alone, DESIGNS, jobs)
    print(found.to_string())
