"""python -m comparisons.benchmarks.calibration PART [--folder FOLDER] [--priors NAME ...].

How the constants of `adaptive_prior` were chosen, and how they then do. `choose` sets candidates
side by side on planted networks, and `ties` on held-out ties. `confirm` fits other planted networks
under the defaults. No known groups of a real network are read. FOLDER is as for `real`.
"""

import argparse
import time
import warnings
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pylpcm
from comparisons.benchmarks.planted import tie_matrix
from comparisons.benchmarks.planted_dimensions import planted
from comparisons.benchmarks.real import binary_network
from comparisons.benchmarks.record import measured

# Each is written out, so that a record of its fits outlives a change of the defaults.
MIDDLE = {"alpha": 3, "delta": 8, "gamma": 8, "kappa": 0.15, "beta_var": 100}
CANDIDATES: dict[str, dict[str, float] | None] = {
    "paper": None,
    "delta=8": MIDDLE,
    "delta=2": MIDDLE | {"delta": 2, "gamma": 2},
    "delta=4": MIDDLE | {"delta": 4, "gamma": 4},
    "delta=16": MIDDLE | {"delta": 16, "gamma": 16},
    "kappa=0.05": MIDDLE | {"kappa": 0.05},
    "kappa=0.5": MIDDLE | {"kappa": 0.5},
}
DIMENSIONS = range(1, 6)
# Each kind of planted network: its values of G, and its other arguments.
KINDS: dict[str, tuple[range, dict[str, Any]]] = {
    "clusters": (range(2, 7), {}),
    "none": (range(1, 2), {}),
    "none, varying degrees": (range(1, 2), {"varying_degrees": True}),
    "varying degrees": (range(2, 7), {"varying_degrees": True}),
    "uneven": (range(2, 7), {"uneven": True}),
    "half the scale": (range(1, 7), {"scale": 0.5}),
    "twice the scale": (range(1, 7), {"scale": 2}),
}
BUNDLED = ["monks", "karate", "dolphins"]
REAL = ["macaque", "ukfaculty", "lazega_friends", "polbooks", "hospital"]
HELD_OUT_SHARE, FOLDS, HELD_OUT_D = 0.2, 2, 3


def short_fit(network: Any, d: int, activity: bool, prior: Any, seed: int) -> pylpcm.Fit:
    formula = f"~ euclidean(d={d}, G=1:15)"
    if activity:
        formula += " + rsender + rreceiver" if network.directed else " + rsociality"
    prior = pylpcm.collapsed_prior() if prior is None else pylpcm.adaptive_prior(**prior)
    control = pylpcm.control_ergmm(sample_size=800, burnin=300, interval=1, chains=2, threads=1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
        return pylpcm.ergmm(
            formula, network, prior=prior, control=control, seed=seed, verbose=False
        )


def planted_case(kind: str, d: int, G: int, seed: int, prior: Any) -> dict[str, Any]:
    options, began = KINDS[kind][1], time.process_time()
    network, _ = planted(d, G, seed, **options)
    fit = short_fit(network, d, "varying_degrees" in options, prior, seed)
    probability = fit.posterior_G()["probability"]
    return {
        "found": int(probability.idxmax()),
        "truth": float(probability[G]),
        "seconds": time.process_time() - began,
    }


def held_out_case(folder: str, name: str, fold: int, prior: Any) -> dict[str, Any]:
    """Score one fold of the pairs. Both directions of a pair are held out together."""
    network = pylpcm.datasets.load(name) if name in BUNDLED else binary_network(Path(folder), name)
    Y = tie_matrix(network).toarray()
    lots = np.triu(np.random.default_rng(0).random(Y.shape), 1)
    hidden = ((lots + lots.T) // HELD_OUT_SHARE == fold) & ~np.eye(len(Y), dtype=bool)
    rest = pylpcm.as_network(np.where(hidden, np.nan, Y), directed=network.directed)
    fit = short_fit(rest, HELD_OUT_D, True, prior, 1)
    scored = hidden if network.directed else np.triu(hidden)
    chance = np.asarray(fit.predict())[scored]
    return {"score": float(np.log(np.where(Y[scored] > 0, chance, 1 - chance)).sum())}


def planted_cases(kind: str, seeds: range, every: int = 1) -> list[dict[str, Any]]:
    """List the networks of a kind. `every` thins the grid of d and G along its diagonals."""
    grid = product(DIMENSIONS, KINDS[kind][0], seeds)
    return [{"kind": kind, "d": d, "G": G, "seed": s} for d, G, s in grid if (d + G) % every == 0]


def planted_table(cases: list[dict[str, Any]], prior: Any, jobs: int) -> pd.DataFrame:
    fits = measured("calibration", planted_case, [case | {"prior": prior} for case in cases], jobs)
    fits = fits.assign(right=fits["found"] == fits["G"], above=fits["found"] > fits["G"])
    return fits.groupby("kind", sort=False).agg(
        networks=("right", "size"),
        right=("right", "sum"),
        above=("above", "sum"),
        mean_P_of_truth=("truth", "mean"),
        seconds=("seconds", "sum"),
    )


def choose(names: list[str], jobs: int) -> pd.DataFrame:
    one = range(1, 2)
    cases = [
        *planted_cases("clusters", one, 2),
        *planted_cases("uneven", one, 2),
        *planted_cases("none", one),
        *planted_cases("none, varying degrees", one),
    ]
    return pd.concat({name: planted_table(cases, CANDIDATES[name], jobs) for name in names})


def confirm(jobs: int) -> pd.DataFrame:
    """Fit networks whose seeds had no part in the choice."""
    cases = [
        *planted_cases("clusters", range(101, 103)),
        *planted_cases("none", range(101, 105)),
        *planted_cases("none, varying degrees", range(101, 105)),
        *(case for kind in list(KINDS)[3:] for case in planted_cases(kind, range(101, 102), 2)),
    ]
    return planted_table(cases, vars(pylpcm.adaptive_prior()), jobs)


def ties(names: list[str], folder: Path | None, jobs: int) -> pd.DataFrame:
    networks = BUNDLED + REAL * bool(folder)
    cases = [
        {"folder": str(folder), "name": name, "fold": fold}
        for name, fold in product(networks, range(FOLDS))
    ]
    scores = {}
    for name in names:
        own = [case | {"prior": CANDIDATES[name]} for case in cases]
        fits = measured("calibration_ties", held_out_case, own, jobs)
        scores[name] = fits.groupby("name", sort=False)["score"].sum()
    table = pd.DataFrame(scores).T
    return table.assign(total=table.sum(axis=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["choose", "ties", "confirm"])
    parser.add_argument("--folder", type=Path, help="real networks, beside the bundled ones")
    parser.add_argument("--priors", nargs="+", choices=CANDIDATES, default=list(CANDIDATES))
    parser.add_argument("--jobs", type=int, default=1, help="fits to run at once")
    arguments = parser.parse_args()
    parts = {
        "choose": lambda: choose(arguments.priors, arguments.jobs),
        "ties": lambda: ties(arguments.priors, arguments.folder, arguments.jobs),
        "confirm": lambda: confirm(arguments.jobs),
    }
    print(parts[arguments.part]().round(2).to_string())


if __name__ == "__main__":
    main()
