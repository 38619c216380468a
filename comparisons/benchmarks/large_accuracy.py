"""Approximate fits beside exact ones, and how well a fit predicts ties that it did not see."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse, stats

import pylpcm
from comparisons.benchmarks.default_fits import FORMULA
from comparisons.benchmarks.large_fits import in_new_process, timed_fit
from comparisons.benchmarks.planted import planted, tie_matrix
from comparisons.benchmarks.record import measured

NETWORKS = Path("build/networks")
SAMPLED_DYADS = 200_000


def public_network(name: str) -> pylpcm.Network:
    path = NETWORKS / f"{name}.mtx"
    if not path.exists():
        raise SystemExit(f"This needs the network {name} as a Matrix Market file, {path}.")
    return pylpcm.read_network(path)


def beside_exact(jobs: int) -> None:
    cases = [{"name": "2000", "terms": ""}, {"name": "polblogs", "terms": ""}]
    table = measured("approximation", partial(in_new_process, both_fits), cases, jobs)
    print(table.T.to_string())


def both_fits(name: str, terms: str) -> dict[str, Any]:
    network = planted(int(name)) if name.isdigit() else public_network(name)
    ends = np.random.default_rng(0).integers(network.n, size=(SAMPLED_DYADS, 2))
    pairs = network.names.to_numpy()[ends[ends[:, 0] != ends[:, 1]]]
    result, posteriors, intercepts, chances = {}, [], [], []
    for likelihood in ("exact", "approximate"):
        fit, facts = timed_fit(network, FORMULA + terms, likelihood=likelihood)
        posteriors.append(fit.posterior_G())
        intercepts.append(fit.summary().diagnostics.loc["(Intercept)"])
        chances.append(fit.predict(pairs=pairs))
        facts["P(G)"] = posteriors[-1]["probability"].round(3).tolist()
        result |= {f"{likelihood} {key}": value for key, value in facts.items()}
    (exact, approximate), sd = posteriors, intercepts[0]["sd"]
    return result | {
        "total variation": (exact - approximate)["probability"].abs().sum() / 2,
        "its Monte Carlo error": np.hypot(exact["mcse"], approximate["mcse"]).sum() / 2,
        "intercepts apart, in sd": (intercepts[1]["mean"] - intercepts[0]["mean"]) / sd,
        "their Monte Carlo error": np.hypot(intercepts[0]["mcse"], intercepts[1]["mcse"]) / sd,
        "correlation": np.corrcoef(chances)[0, 1],
    }


def held_out_links(jobs: int) -> None:
    table = measured("links", partial(in_new_process, predicted), [{"name": "cond-mat"}], jobs)
    print(table.T.to_string())


def held_out(network: pylpcm.Network) -> tuple[pylpcm.Network, np.ndarray, np.ndarray]:
    """With a tenth of its ties and as many other dyads unobserved; those pairs; which are ties."""
    rng, ties = np.random.default_rng(1), tie_matrix(network)
    hidden = rng.permutation(network.ties)[: len(network.ties) // 10]
    others = np.unique(np.sort(rng.integers(network.n, size=(2 * len(hidden), 2))), axis=0)
    others = rng.permutation(others[(others[:, 0] < others[:, 1]) & (ties[*others.T] == 0)])
    pairs = np.r_[hidden, others[: len(hidden)]]
    gaps = sparse.csr_array((np.full(len(pairs), np.nan), pairs.T), ties.shape)
    return pylpcm.as_network(ties + gaps + gaps.T), pairs, np.arange(len(pairs)) < len(hidden)


def auc(scores: Any, is_tie: np.ndarray) -> float:
    scores = np.asarray(scores, float)
    wins = stats.mannwhitneyu(scores[is_tie], scores[~is_tie]).statistic
    return float(wins / is_tie.sum() / (~is_tie).sum())


def predicted(name: str) -> dict[str, Any]:
    training, pairs, is_tie = held_out(public_network(name))
    fit, result = timed_fit(training, FORMULA + " + rsociality")
    ties = tie_matrix(training)
    common = ties[pairs[:, 0]].multiply(ties[pairs[:, 1]]).sum(axis=1)
    chances = fit.predict(pairs=training.names.to_numpy()[pairs])
    return result | {"auc": auc(chances, is_tie), "common neighbours": auc(common, is_tie)}
