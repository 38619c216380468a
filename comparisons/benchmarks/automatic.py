"""python -m comparisons.benchmarks.automatic FOLDER PART [NAME ...].

`auto_ergmm` on real networks, with binary ties. FOLDER is as for `real`, and its `INDEX.csv` also
has the column `known_groups`, which names an attribute of the actors.

time      its status, d, G, time and agreement with the known groups, beside a fit at d = 2
held-out  its log score on held-out pairs, beside that of each fixed d
peers     the same measures for graph-tool's block model and JANE's search over d and G
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_expit, logit

import pylpcm
from comparisons.benchmarks import record
from comparisons.benchmarks.default_fits import KERNEL
from comparisons.benchmarks.real import MIDDLING, binary_network
from pylpcm.model.covariates import Array
from pylpcm.posterior.pointwise import PairValues, pair_log_predictive_densities
from pylpcm.studies.matching import adjusted_rand_index

WITH_GROUPS = [
    *("ukfaculty", "polbooks", "lazega_friends", "macaque", "frenchblogs", "primaryschool"),
    *("addhealth9", "highschool_friends", "physicians"),
]
EVERY = list(dict.fromkeys(WITH_GROUPS + MIDDLING))
HELD_OUT, SPLIT_SEED = 0.15, 1
DIMENSIONS = range(1, 9)
# A prediction averages over G, so it needs no long run.
SHORT = {"sample_size": 800, "burnin": 300, "interval": 1, "chains": 2}
HELD_OUT_MCSE = 0.05
JANE_D, JANE_G, JANE_STARTS = "2,4", "2,3,5,8,11", 1
HERE = Path(__file__).parent
SYSTEM_PYTHON = "/usr/bin/python3"


def agreement(folder: str, name: str, clusters: Any) -> float | None:
    """Return the adjusted Rand index against the known groups, over the actors that have one."""
    column = pd.read_csv(Path(folder, "INDEX.csv"), index_col="name")["known_groups"][name]
    if pd.isna(column):
        return None
    groups = pd.factorize(pd.read_csv(Path(folder, name, "vertices.csv"))[column])[0]
    return float(adjusted_rand_index(np.asarray(clusters)[groups >= 0], groups[groups >= 0]))


def split(network: pylpcm.Network) -> tuple[pylpcm.Network, PairValues]:
    """Hide a random share of the pairs, in both directions. Return the rest, and those pairs."""
    Y, first = network.to_numpy(), network.bipartite
    i, j = np.triu_indices(network.n, 1)
    if first:
        i, j = i[(i < first) & (j >= first)], j[(i < first) & (j >= first)]
    out = np.sort(np.random.default_rng(SPLIT_SEED).permutation(len(i))[: round(HELD_OUT * len(i))])
    i, j = i[out], j[out]
    pairs = PairValues(i, j, Y[i, j], Y[j, i] if network.directed else np.full(len(i), np.nan))
    Y[i, j] = Y[j, i] = np.nan
    if first:
        return pylpcm.as_network(Y[:first, first:], bipartite=True), pairs
    return pylpcm.as_network(Y, directed=network.directed), pairs


def dyads_of(pairs: PairValues) -> tuple[Any, Array]:
    """List the pairs' dyads, and their values."""
    ends, y = np.c_[np.r_[pairs.i, pairs.j], np.r_[pairs.j, pairs.i]], np.r_[pairs[2], pairs[3]]
    return ends[~np.isnan(y)], y[~np.isnan(y)]


def log_score(log_odds: Array, y: Array) -> float:
    return float(log_expit((2 * y - 1) * log_odds).sum())


def described(fit: pylpcm.Fit, began: float) -> dict[str, Any]:
    return {"seconds": time.process_time() - began, "status": fit.status, "d": fit.d, "G": fit.G}


def timed(folder: str, name: str, model: str, seed: int) -> dict[str, Any]:
    """Make a default fit of the whole network, by `auto_ergmm` or at d = 2."""
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    network, began = binary_network(Path(folder), name), time.process_time()
    settings: dict[str, Any] = {
        "control": pylpcm.control_ergmm(threads=1, kernel=KERNEL),
        "seed": seed,
    }
    if model == "auto":
        fit = pylpcm.auto_ergmm(network, **settings, verbose=False)
    else:
        activity = "rsender + rreceiver" if network.directed else "rsociality"
        formula = f'~ euclidean(d=2, G="auto") + {activity}'
        fit = pylpcm.ergmm(formula, network, **settings, verbose=False)
    result, clusters = described(fit, began), fit.partition()
    return result | {
        "clusters": int(clusters.nunique()),
        "ARI": agreement(folder, name, clusters),
        "P(d)": fit.posterior_d()["probability"].to_dict(),
        "problems": list(fit._record.diagnosis.problems),
    }


def predicted(folder: str, name: str, asked: int | str, seed: int) -> dict[str, Any]:
    """Score each held-out pair as a whole, and also each dyad alone, as the peers must."""
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    (training, pairs), began = split(binary_network(Path(folder), name)), time.process_time()
    length: dict[str, Any] = {"mcse": HELD_OUT_MCSE} if asked == "auto" else SHORT
    fit = pylpcm.auto_ergmm(
        training,
        "" if asked == "auto" else f'euclidean(d={asked}, G="auto")',
        prior=pylpcm.adaptive_prior(),
        control=pylpcm.control_ergmm(threads=1, kernel=KERNEL, **length),
        seed=seed,
        verbose=False,
    )
    result, (ends, y) = described(fit, began), dyads_of(pairs)
    chances = fit.predict(pairs=[tuple(fit.network.names[dyad]) for dyad in ends]).to_numpy()
    return result | {"dyads": log_score(logit(chances), y), "pairs": _pair_scores(fit, pairs)}


def _pair_scores(fit: pylpcm.Fit, pairs: PairValues) -> list[float]:
    model, pool = fit._record.model, fit._record.pool()
    scores = pool.log_average(lambda draws: pair_log_predictive_densities(model, draws, pairs))
    return list(np.round(scores, 5).tolist())


def peer_fitted(folder: str, name: str, peer: str, seed: int, grid: list[Any]) -> dict[str, Any]:
    """Fit the whole network for the time and the groups, and the split for the score."""
    network = binary_network(Path(folder), name)
    training, pairs = split(network)
    ends, y = dyads_of(pairs)
    whole = _run_peer(peer, network, ends[:0], seed, grid)
    if grid:  # a second search would double the cost
        grid = [whole["d"], whole["G"], JANE_STARTS]
    log_odds = np.array(_run_peer(peer, training, ends, seed, grid)["log_odds"], float)
    return {
        "seconds": whole["seconds"],
        "d": whole.get("d"),
        "clusters": len(set(whole["clusters"]) - ({0} if peer == "JANE" else set())),
        "ARI": agreement(folder, name, whole["clusters"]),
        "dyads": _calibrated_score(log_odds, y),
    }


def _calibrated_score(log_odds: Array, y: Array) -> float:
    """Give a peer the best line through its log-odds, and the best constant where it has none.

    It saw the held-out ties as absent, so its own scale would do it an injustice.
    """
    is_known = ~np.isnan(log_odds)
    centred = np.nan_to_num(log_odds - np.nanmean(log_odds))
    columns = np.c_[is_known, centred, ~is_known]
    return -float(minimize(lambda b: -log_score(columns @ b, y), np.zeros(3)).fun)


def _run_peer(peer: str, network: pylpcm.Network, asked: Any, seed: int, grid: list[Any]) -> Any:
    program: list[Any] = [SYSTEM_PYTHON, HERE / "graph_tool_run.py"]
    if peer == "JANE":
        program = ["Rscript", HERE / "jane_search.R"]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        for file, dyads in ("ties.csv", network.ties), ("asked.csv", asked):
            np.savetxt(Path(folder, file), dyads, "%d", ",")
        command = list(map(str, [*program, folder, network.n, network.directed, seed, *grid]))
        done = subprocess.run(command, capture_output=True, text=True, env=one_thread)
        if done.returncode:
            raise SystemExit(f"{peer} did not run:\n{done.stderr}")
        return json.loads(Path(folder, "result.json").read_text())


def time_table(fits: pd.DataFrame) -> pd.DataFrame:
    auto, plain = (fits[fits["model"] == model].set_index("name") for model in ("auto", "d=2"))
    table = auto[["status", "d", "G", "clusters", "ARI", "seconds"]]
    beside = plain[["status", "ARI", "seconds"]].add_prefix("d=2 ")
    return table.join(beside).assign(ratio=auto["seconds"] / plain["seconds"])


def against_fixed(fits: pd.DataFrame) -> pd.Series:
    """Set one network's automatic fit beside the best fixed d, pair by pair."""
    auto = fits[fits["asked"] == "auto"].iloc[0]
    scores = pd.DataFrame(dict(zip(fits["asked"], fits["pairs"], strict=True)))
    best = scores.drop(columns="auto").sum().idxmax()
    gaps = scores["auto"] - scores[best]
    error = gaps.std() * np.sqrt(len(gaps))
    verdict = {"best": best, "gap": gaps.sum(), "se": error, "within": gaps.sum() >= -2 * error}
    return pd.Series({**scores.sum(), **verdict, **auto[["d", "status", "dyads"]]})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("part", choices=("time", "held-out", "peers"))
    parser.add_argument("names", nargs="*", help="some networks, in place of the part's own")
    parser.add_argument("--results", type=Path, default=record.FOLDER, help="a folder to keep them")
    parser.add_argument("--peer", choices=("graph-tool", "JANE"), help="run only this one")
    parser.add_argument("--seed", type=int, default=1, help="of the fits, and not of the split")
    parser.add_argument("--jobs", type=int, default=1, help="fits to run at once")
    arguments = parser.parse_args()
    record.FOLDER, part = arguments.results, arguments.part
    grids = {"graph-tool": [], "JANE": [JANE_D, JANE_G, JANE_STARTS]}
    peers = [arguments.peer] if arguments.peer else grids
    measures: dict[str, tuple[Any, list[dict[str, Any]]]] = {
        "time": (timed, [{"model": model} for model in ("auto", "d=2")]),
        "held-out": (predicted, [{"asked": d} for d in ("auto", *DIMENSIONS)]),
        "peers": (peer_fitted, [{"peer": peer, "grid": grids[peer]} for peer in peers]),
    }
    measure, variants = measures[part]
    common = {"folder": str(arguments.folder.resolve()), "seed": arguments.seed}
    names = arguments.names or (WITH_GROUPS if part == "peers" else EVERY)
    cases = [{"name": name, **variant, **common} for variant in variants for name in names]
    fits = record.measured(f"automatic-{part}", measure, cases, arguments.jobs)
    if part == "time":
        table = time_table(fits)
        mean = table["ARI"].reindex(WITH_GROUPS).astype(float)
        print(f"Mean ARI on {mean.count()} of the peers' networks: {mean.mean():.3f}")
    elif part == "held-out":
        table = fits.groupby("name", sort=False).apply(against_fixed)
    else:
        table = fits.set_index(["peer", "name"])[["seconds", "d", "clusters", "ARI", "dyads"]]
        print(table.groupby("peer")[["seconds", "ARI", "dyads"]].mean().round(3))
    print(table.to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
