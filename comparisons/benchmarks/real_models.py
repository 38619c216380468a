"""python -m comparisons.benchmarks.real_models FOLDER PART [NAME ...].

On real networks: where the summary's advice leads, whether covariates of noise then pass for
effects, and whether `loo` ranks formulas as cross-validation does. FOLDER is as for `real`.
"""

import argparse
import itertools
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pylpcm
from comparisons.benchmarks.default_fits import KERNEL

SPACE = '~ euclidean(d=2, G="auto")'
# The family that a user of latentnet would try first.
FIRST_TRIES = {
    "hospital": "Poisson",
    "ir90s_exports": "Poisson.cont.log",
    "addhealth9": "Poisson",
    "lazega_friends": "Bernoulli",
}
RANKED = {
    "lazega_friends": "Bernoulli",
    "kapferer": "Bernoulli",
    "macaque": "Bernoulli",
    "ukfaculty": "hurdle.negative.binomial",
    "hospital": "negative.binomial",
}
NOISE_FITS, NOISE_TERMS = 5, 10


def read(folder: Path, name: str) -> pylpcm.Network:
    directed = bool(pd.read_csv(folder / "INDEX.csv", index_col="name")["directed"][name])
    edges, vertices = (folder / name / f"{table}.csv" for table in ("edges", "vertices"))
    return pylpcm.read_network(edges, vertices=vertices, directed=directed)


def ties_of(family: str) -> dict[str, Any]:
    return {"family": family, "response": None if family == "Bernoulli" else "weight"}


def fitted(formula: str, data: Any, family: str, seed: int = 1, **settings: Any) -> pylpcm.Fit:
    control = pylpcm.control_ergmm(threads=1, kernel=KERNEL, **settings)
    return pylpcm.ergmm(formula, data, **ties_of(family), control=control, seed=seed, verbose=False)


def follow_advice(network: pylpcm.Network, name: str) -> None:
    """Take short fits while there is advice to follow, and then a default fit."""
    formula, family = SPACE, FIRST_TRIES[name]
    while (check := fitted(formula, network, family, max_sweeps=500).check()).formula:
        print(f"{formula}, {family}: fails {list(check.table.index[~check.table['passed']])}")
        formula, family = check.formula, str(check.family)
    began, fit = time.process_time(), fitted(formula, network, family)
    seconds = time.process_time() - began
    print(fit, f"  {family}; {seconds:.0f} CPU s", *fit.summary().problems, fit.check(), sep="\n")
    if family == "ordinal":
        print(fit.gof(GOF="values", seed=1))


def count_false_effects(network: pylpcm.Network, name: str) -> None:
    """Add covariates of noise, of pairs and then of actors, under each family."""
    models = {"Poisson": SPACE, "hurdle.negative.binomial": SPACE + " + rsociality"}
    for (family, formula), term in itertools.product(models.items(), ("edgecov", "nodecov")):
        excluded = []
        for seed in range(1, NOISE_FITS + 1):
            noise = np.random.default_rng(seed).normal(size=(NOISE_TERMS, network.n, network.n))
            matrices = {f"x{k}": (x + x.T) / np.sqrt(2) for k, x in enumerate(noise)}
            vertices = network.vertices.assign(**{key: x[0] for key, x in matrices.items()})
            data = {"net": pylpcm.as_network(network, vertices=vertices), **matrices}
            terms = "".join(
                f" + {term}({key if term == 'edgecov' else repr(key)})" for key in matrices
            )
            fit = fitted(f"net {formula}{terms}", data, family, seed, max_sweeps=600)
            excluded += list(fit.summary().coefficients["tail"].iloc[1:] < 0.05)
        print(f"{family}, {term}: {sum(excluded)} of {len(excluded)} exclude 0", flush=True)


def rank(network: pylpcm.Network, name: str) -> None:
    """Count the pairs of formulas that 10-fold cross-validation tells apart, and loo likewise."""
    family, activity = (
        RANKED[name],
        " + rsender + rreceiver" if network.directed else " + rsociality",
    )
    formulas = {f"d={d}": f"~ euclidean(d={d}, G=1:10)" for d in (1, 2)}
    formulas |= {f"d={d}, activity": f"~ euclidean(d={d}, G=1:10){activity}" for d in (2, 4)}
    if network.directed:
        formulas["d=2, activity, mutual"] = formulas["d=2, activity"] + " + mutual"
    short = {"burnin": 200, "chains": 2, "interval": 1}
    control = pylpcm.control_ergmm(600, threads=1, **short)
    held_out = pylpcm.cross_validate(
        formulas, network, folds=10, **ties_of(family), control=control, seed=1, verbose=False
    )
    fits = {
        key: fitted(text, network, family, sample_size=2000, **short)
        for key, text in formulas.items()
    }
    loo = pylpcm.compare_fits(fits).table
    print(
        pd.concat(
            {"loo": loo["elpd"], "folds": held_out.table["elpd"], "bad k": loo["bad_k"]}, axis=1
        ).round(1)
    )
    agree = []
    for a, b in itertools.combinations(formulas, 2):
        gaps = held_out.log_densities[a] - held_out.log_densities[b]
        if abs(gaps.sum()) > 2 * gaps.std() * np.sqrt(len(gaps)):
            agree.append((gaps.sum() > 0) == (loo["elpd"][a] > loo["elpd"][b]))
    print(f"loo agrees on {sum(agree)} of {len(agree)} clear differences", flush=True)


PARTS = {
    "advice": (follow_advice, FIRST_TRIES),
    "noise": (count_false_effects, ["hospital"]),
    "ranking": (rank, RANKED),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("names", nargs="*", help="some of the part's networks")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    measure, names = PARTS[arguments.part]
    for name in arguments.names or names:
        print(f"== {name}", flush=True)
        measure(read(arguments.folder, name), name)


if __name__ == "__main__":
    main()
