"""The report's tables. Each function gives its rows, and none if its results are missing."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from comparisons.paper import published
from comparisons.paper.parts import REAL
from comparisons.paper.scenarios import RATIOS, TRUE_G, ratio_of, separation
from comparisons.paper.stored import Stored

Rows = Iterator[dict[str, Any]]

METHODS = ("collapsed", "latentnet", "VBLPCM")
# The paper prints probabilities to two places.
ROUNDING = 0.005


def comparison(stored: Stored, network: str) -> Rows:
    """One of Tables 1 to 3, with each live row above the published one."""
    for method in METHODS:
        label = "P(G), collapsed" if method == "collapsed" else f"BIC, {method}"
        best, places = (max, 3) if method == "collapsed" else (min, 2)
        if live := stored.real(network, method):
            source = "default sampler" if method == "collapsed" else "live"
            yield {"": label, "Source": source} | _scores(live.scores, best, places)
        if method == "collapsed" and len(runs := stored.probabilities(f"repeats/{network}")):
            source = f"paper's recipe, mean of {len(runs)} runs"
            yield {"": label, "Source": source} | _scores(runs.mean().to_dict(), best, places)
        printed = dict(zip(published.G, published.TABLES[network][method], strict=True))
        yield {"": label, "Source": "published"} | _scores(printed, best, 2)


def spread(stored: Stored) -> Rows:
    for network, printed in published.TABLES.items():
        if len(runs := stored.probabilities(f"repeats/{network}")) < 2:
            continue
        for G, value in zip(published.G, printed["collapsed"], strict=True):
            low, high = runs[G].quantile([0.025, 0.975])
            yield {
                "Network": network,
                "G": G,
                "Published": f"{value:.2f}",
                "Runs": len(runs),
                "Mean": f"{runs[G].mean():.3f}",
                "SD": f"{runs[G].std():.3f}",
                "Middle 95%": f"{low:.3f} to {high:.3f}",
                "Covers published": "yes" if low - ROUNDING <= value <= high + ROUNDING else "no",
            }


def acceptance(stored: Stored) -> Rows:
    for network in published.TABLES:
        rates = pd.DataFrame([note["acceptance"] for note in stored.notes(f"repeats/{network}")])
        if len(rates):
            printed = published.EJECT_ABSORB_RATES.get(network)
            means = {move: f"{rates[move].mean():.1%}" for move in rates if rates[move].min() < 1}
            last = {"eject/absorb, published": f"{printed:.1%}" if printed else "not given"}
            yield {"Network": network} | means | last


def karate_split(stored: Stored) -> Rows:
    club = REAL["karate"]().vertices["club"]
    for method, G in (("collapsed", 2), ("collapsed", 3), ("latentnet", 2), ("VBLPCM", 2)):
        result = stored.real("karate", method)
        if result is None or G not in result.memberships:
            continue
        cluster = pd.Series(result.clusters(G), index=club.index)
        majority = club.groupby(cluster).transform(lambda clubs: clubs.mode()[0])
        with_34 = result.memberships[G][8, cluster.iloc[33] - 1]
        is_printed = (method, G) == ("collapsed", 2)
        yield {
            "Method": method,
            "G": G,
            "Actors on their cluster's side": f"{(club == majority).sum()} of {len(club)}",
            "The others": ", ".join(map(str, club.index[club != majority])) or "none",
            "P(actor 9 is in actor 34's cluster)": f"{with_34:.2f}",
            "Published": published.ACTOR_9_WITH_34 if is_printed else "",
        }


def seconds_to_choose(stored: Stored) -> Rows:
    for network in published.TABLES:
        results = {method: stored.real(network, method) for method in METHODS}
        if any(results.values()):
            yield {"Network": network} | {
                method: f"{result.cpu_seconds:.1f}" if result else ""
                for method, result in results.items()
            }


def timing(stored: Stored) -> Rows:
    for method in METHODS:
        if (result := stored.one("timing", "karate", method)) and result.scores:
            live, printed = f"{result.cpu_seconds:.1f}", f"{published.SECONDS[method]:g}"
            yield {"Method": method, "CPU seconds": live, "Published": printed}


def scenarios(stored: Stored) -> Rows:
    by_scenario = stored.by_scenario()
    for r in RATIOS:
        mu, tau, actual = separation(r)
        row = {"r": f"{r:g}", "μ": f"{mu:g}", "τ": f"{tau:g}", "Its exact r": f"{actual:.2f}"}
        if (runs := by_scenario.get(r)) is not None:
            row["Networks"] = str(len(runs))
            row |= {f"Median P({G})": f"{runs[G].median():.2f}" for G in (1, 2, 3)}
            row[f"G = {TRUE_G} chosen"] = f"{(runs.idxmax(axis=1) == TRUE_G).mean():.0%}"
        yield row


def choices(stored: Stored) -> Rows:
    """Every method is counted on the networks that the peers have fitted."""
    peers = stored.results("simulation-peers")
    results = stored.results("simulation") | peers
    shared = {key.network for key in peers}
    for r in RATIOS:
        for method in METHODS:
            runs = [
                result
                for key, result in results.items()
                if key.method == method and key.network in shared and ratio_of(key.network) == r
            ]
            if runs:
                chosen = np.array([run.G or 0 for run in runs])
                yield {
                    "r": f"{r:g}",
                    "Method": method,
                    "Networks": len(runs),
                    "G = 1": np.sum(chosen == 1),
                    f"G = {TRUE_G} (true)": f"**{np.sum(chosen == TRUE_G)}**",
                    "G ≥ 3": np.sum(chosen > TRUE_G),
                    "With a failed G": sum(bool(run.failures) for run in runs),
                    "CPU seconds each": f"{np.mean([run.cpu_seconds for run in runs]):.1f}",
                }


def failures(stored: Stored) -> Rows:
    for (network, method, _), result in stored.results("tables-peers").items():
        for G, reason in result.failures.items():
            yield {"Network": network, "Method": method, "G": G, "Reason": reason}


def versions(stored: Stored) -> Rows:
    parts = ("tables", "simulation", "tables-peers", "simulation-peers")
    results = [result for part in parts for result in stored.results(part).values()]
    for name, version in sorted({item for result in results for item in result.versions.items()}):
        yield {"Software": name, "Version": version}


def _scores(scores: Mapping[int, float], best: Any, places: int) -> dict[str, str]:
    """The favoured G is in bold."""
    chosen = best(scores, key=scores.get, default=None)
    cells = {G: f"{scores[G]:.{places}f}" if G in scores else "fails" for G in published.G}
    return {f"G = {G}": f"**{cell}**" if chosen == G else cell for G, cell in cells.items()}
