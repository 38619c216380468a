"""python -m comparisons.benchmarks.real FOLDER [--release CHECKOUT] [--part PART].

Default fits of real networks, with binary ties. FOLDER has an `INDEX.csv` with the columns `name`,
`directed` and `bipartite`, and for each name a folder with `edges.csv` and `vertices.csv`.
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
from comparisons.benchmarks.checkouts import run_in
from comparisons.benchmarks.default_fits import KERNEL
from comparisons.benchmarks.record import measured

MIDDLING = [
    *("enron", "residence_hall", "jazz", "frenchblogs", "fungus_tree", "faux_dixon"),
    *("alliances2000", "physicians", "addhealth9", "ukfaculty", "primaryschool"),
    "highschool_friends",
]
UNTUNED = ["polbooks", "faux_mesa", "foodweb_baydry", "ir90s_exports", "lazega_friends", "hospital"]
# Each is the networks, whether they get activity effects, the seeds and the `mcse`.
PARTS = {
    "plain": (MIDDLING, False, 3, 0.01),
    "activity": (MIDDLING, True, 1, 0.01),
    "large": (["usairports", "email_urv", "polblogs"], True, 2, 0.05),
    "untuned": (UNTUNED, False, 2, 0.01),
}


def binary_network(folder: Path, name: str) -> pylpcm.Network:
    kind = pd.read_csv(folder / "INDEX.csv", index_col="name").loc[name]
    edges, vertices = (
        pd.read_csv(folder / name / f"{table}.csv", dtype=str, keep_default_na=False)
        for table in ("edges", "vertices")
    )
    names, Y = pd.Index(vertices["name"]), np.zeros((len(vertices),) * 2)
    Y[names.get_indexer(edges["from"]), names.get_indexer(edges["to"])] = 1
    np.fill_diagonal(Y, 0)
    if not kind["directed"]:
        Y = np.maximum(Y, Y.T)
    if kind["bipartite"]:
        first = (vertices["bipartite"] == "0").to_numpy()
        return pylpcm.as_network(Y[first][:, ~first], bipartite=True)
    return pylpcm.as_network(Y, directed=bool(kind["directed"]))


def fit_case(folder: str, name: str, activity: bool, seed: int, mcse: float) -> dict[str, Any]:
    network, formula = binary_network(Path(folder), name), '~ euclidean(d=2, G="auto")'
    if activity:
        formula += " + rsender + rreceiver" if network.directed else " + rsociality"
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    control, began = pylpcm.control_ergmm(threads=1, kernel=KERNEL, mcse=mcse), time.process_time()
    fit = pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
    seconds, posterior = time.process_time() - began, fit.posterior_G()
    return {
        "seconds": seconds,
        "status": getattr(fit, "status", "converged" if fit.converged else "not converged"),
        "problems": list(fit.summary(()).problems),
        "log_likelihood": fit.sample.lpY.mean(),
        "probability": posterior["probability"].tolist(),
        "mcse_of_G": posterior["mcse"].tolist(),
        "clusters": fit.clusters().tolist(),
    }


def fit_in(checkout: str, **case: Any) -> dict[str, Any]:
    return run_in(checkout, __file__, **case)


def compared(fits: pd.DataFrame) -> pd.Series:
    """Sum up one network's fits. Seeds are apart by their largest difference in errors."""
    from pylpcm.studies.matching import adjusted_rand_index  # an older checkout may lack it

    pairs = list(itertools.combinations(fits.itertuples(), 2))
    apart = [
        np.max(abs(np.subtract(a.probability, b.probability)) / np.hypot(a.mcse_of_G, b.mcse_of_G))
        for a, b in pairs
    ]
    agreement = [adjusted_rand_index(np.array(a.clusters), np.array(b.clusters)) for a, b in pairs]
    return pd.Series(
        {
            "status": ", ".join(fits["status"]),
            "CPU s": fits["seconds"].mean(),
            "log-likelihood": fits["log_likelihood"].mean(),
            "largest error": max(map(max, fits["mcse_of_G"])),
            "errors apart": max(apart, default=np.nan),
            "least ARI": min(agreement, default=np.nan),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--release", type=Path, help="another built checkout to run beside")
    parser.add_argument("--part", choices=PARTS, default="plain")
    parser.add_argument("--seeds", type=int, help="how many, in place of the part's own number")
    parser.add_argument("--jobs", type=int, default=1, help="fits to run at once")
    arguments = parser.parse_args()
    names, activity, seeds, mcse = PARTS[arguments.part]
    checkouts = [Path(__file__).parents[2], *filter(None, [arguments.release])]
    common = {"folder": str(arguments.folder.resolve()), "activity": activity, "mcse": mcse}
    cases = [
        {"checkout": str(checkout.resolve()), "name": name, "seed": seed, **common}
        for seed in range(1, 1 + (arguments.seeds or seeds))
        for name in names
        for checkout in checkouts
    ]
    for checkout, fits in measured("real", fit_in, cases, arguments.jobs).groupby("checkout"):
        print(f"{checkout}: {fits['seconds'].sum():.0f} CPU seconds")
        print(fits.groupby("name", sort=False).apply(compared).round(3).to_string())


if __name__ == "__main__":
    main()
