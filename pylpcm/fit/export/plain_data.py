"""A fit's results as the dicts, lists and numbers that JSON can hold."""

import math
from dataclasses import asdict
from typing import Any

import pandas as pd

from pylpcm.fit.estimates import means
from pylpcm.fit.prediction.loo import LeaveOneOut
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.partition import PartitionSummary
from pylpcm.fit.reports.summary import summarise
from pylpcm.network import Network


def network_data(network: Network) -> dict[str, Any]:
    return {
        "actors": network.n,
        "ties": len(network.ties),
        "directed": network.directed,
        "direction_note": network.direction_note,
        "bipartite": network.bipartite,
    }


def fit_data(fit: FitRecord) -> dict[str, Any]:
    """Return a fit's results with every key present, and None for a number that is not finite."""
    run, summary = fit.run, summarise(fit)
    (chains, draws), audit = run.draws.lpY.shape, summary.approximation
    return {
        "formula": fit.model.formula,
        "network": network_data(fit.model.network),
        "d": fit.model.d,
        "posterior_d": _records(fit.posterior_d, "d"),
        "G": fit.G,
        "posterior_G": _records(fit.diagnosis.posterior_G, "G"),
        "modes": _records(fit.modes, "mode"),
        "positions_mode": fit.sample._shown_mode(fit.at().G),
        "coefficients": _records(summary.coefficients, "name"),
        "family": fit.model.family.name,
        "variances": _records(summary.variances, "name"),
        "converged": fit.diagnosis.converged,
        "status": fit.diagnosis.status,
        "problems": list(summary.problems),
        "check": {
            "table": _records(summary.check.table, "check"),
            "problems": list(summary.check.problems),
            "formula": summary.check.formula,
            "family": summary.check.family,
        },
        "diagnostics": _records(summary.diagnostics, "quantity"),
        "approximation": audit and {key: _finite(value) for key, value in asdict(audit).items()},
        "run": {
            "seed": int(fit.result.seed),
            "kernel": run.kernel,
            "likelihood": "approximate" if run.approximate else "exact",
            "chains": chains,
            "draws": chains * draws,
            "burnin": int(run.burnin),
            "sweeps": int(run.sweeps),
            "interval": int(run.interval),
            "acceptance": {move: _finite(float(rate)) for move, rate in run.acceptance.items()},
        },
        "actors": None if fit.G and summary.clusters is None else _actors(fit),
    }


def loo_data(loo: LeaveOneOut) -> dict[str, Any]:
    names = ("elpd", "se", "p_loo", "good_k", "n_bad", "draws")
    return {name: _finite(getattr(loo, name)) for name in names} | {"problems": list(loo.problems)}


def partition_data(summary: PartitionSummary) -> dict[str, Any]:
    names = ("expected_vi", "radius", "disagreement", "n_fused")
    actors = _records(summary.actors.rename(index=str), "name")
    return {name: getattr(summary, name) for name in names} | {"actors": actors}


def _actors(fit: FitRecord) -> list[dict[str, Any]]:
    model, nothing = fit.model, [None] * fit.model.network.n
    columns = {
        "name": [str(name) for name in model.network.names],
        "position": means.positions(fit).to_numpy().tolist() if model.d else nothing,
        "cluster": means.clusters(fit).tolist() if fit.G else nothing,
        "memberships": means.memberships(fit).to_numpy().tolist() if fit.G else nothing,
        "effects": means.random_effects(fit).to_dict("records")
        if model.random_effects
        else nothing,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _records(frame: pd.DataFrame, key: str) -> list[dict[Any, Any]]:
    rows = frame.rename_axis(key).reset_index().to_dict("records")
    return [{column: _finite(value) for column, value in row.items()} for row in rows]


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
