"""python -m comparisons.benchmarks.dimensions [--seeds N] [--jobs N].

How often the most probable d and G are the planted ones, with both inferred. The networks' seeds
had no part in choosing the prior or the sampler's settings.
"""

import argparse
import time
import warnings
from itertools import product
from typing import Any

import pylpcm
from comparisons.benchmarks.default_fits import KERNEL
from comparisons.benchmarks.planted_dimensions import planted
from comparisons.benchmarks.record import measured

FIRST_SEED = 101
# Only the most probable values are wanted, so the errors may be three times the usual ones.
MCSE = 0.03


def fitted(d: int, G: int, seed: int, varying: bool) -> dict[str, Any]:
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    network, began = planted(d, G, seed, varying)[0], time.process_time()
    formula = '~ euclidean(d="auto", G="auto")' + " + rsociality" * varying
    control = pylpcm.control_ergmm(mcse=MCSE, threads=1, kernel=KERNEL)
    fit = pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
    seconds = time.process_time() - began
    return {"found_d": fit.d, "found_G": fit.G, "status": fit.status, "seconds": seconds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1, help="networks of each kind")
    parser.add_argument("--jobs", type=int, default=1, help="fits to run at once")
    arguments = parser.parse_args()
    seeds = range(FIRST_SEED, FIRST_SEED + arguments.seeds)
    kinds = [*product(range(1, 7), [False]), (1, True)]
    cases = [
        {"d": d, "G": G, "seed": seed, "varying": varying}
        for seed, d, (G, varying) in product(seeds, range(1, 6), kinds)
    ]
    fits = measured("dimensions", fitted, cases, arguments.jobs)
    fits = fits.assign(
        right_d=fits["found_d"] == fits["d"],
        right_G=fits["found_G"] == fits["G"],
        converged=fits["status"] == "converged",
    )
    groups = {
        "all without varying degrees": ~fits["varying"],
        "no clusters": ~fits["varying"] & (fits["G"] == 1),
        "no clusters, varying degrees": fits["varying"],
    }
    for name, rows in groups.items():
        means = fits.loc[rows, ["right_d", "right_G", "converged", "seconds"]].mean()
        print(f"{name}, {rows.sum()} networks: {means.round(2).to_dict()}")
    print(fits[~(fits["right_d"] & fits["right_G"] & fits["converged"])].to_string())


if __name__ == "__main__":
    main()
