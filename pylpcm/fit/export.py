"""A fit's results as the dicts, lists and numbers that JSON can hold."""

import math
from dataclasses import asdict
from typing import Any

import pandas as pd

from pylpcm.fit.fit import Fit
from pylpcm.network import Network


def network_record(network: Network) -> dict[str, Any]:
    return {
        "actors": network.n,
        "ties": len(network.ties),
        "directed": network.directed,
        "direction_note": network.direction_note,
        "bipartite": network.bipartite,
    }


def to_plain_data(fit: Fit) -> dict[str, Any]:
    """Every key is always present. A number that is undefined or infinite becomes None."""
    run, summary = fit._run, fit.summary(())
    (chains, draws), audit = run.draws.lpY.shape, summary.approximation
    return {
        "formula": fit._model.formula,
        "network": network_record(fit.network),
        "G": fit.G,
        "posterior_G": _records(fit.posterior_G(), "G"),
        "coefficients": _records(summary.coefficients, "name"),
        "family": fit._model.family.name,
        "variances": _records(summary.variances, "name"),
        "converged": fit.converged,
        "problems": list(summary.problems),
        "diagnostics": _records(summary.diagnostics, "quantity"),
        "approximation": audit and {key: _finite(value) for key, value in asdict(audit).items()},
        "run": {
            "seed": int(fit.seed),
            "kernel": fit.kernel,
            "likelihood": fit.likelihood,
            "chains": chains,
            "draws": chains * draws,
            "burnin": int(run.burnin),
            "sweeps": int(run.sweeps),
            "interval": int(run.interval),
            "acceptance": {move: _finite(float(rate)) for move, rate in fit.acceptance.items()},
        },
        "actors": None if fit.G and summary.clusters is None else _actors(fit),
    }


def _actors(fit: Fit) -> list[dict[str, Any]]:
    nothing = [None] * fit.network.n
    columns = {
        "name": [str(name) for name in fit.network.names],
        "position": fit.positions().to_numpy().tolist() if fit._model.d else nothing,
        "cluster": fit.clusters().tolist() if fit.G else nothing,
        "memberships": fit.memberships().to_numpy().tolist() if fit.G else nothing,
        "effects": fit.random_effects().to_dict("records")
        if fit._model.random_effects
        else nothing,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _records(frame: pd.DataFrame, key: str) -> list[dict[Any, Any]]:
    rows = frame.rename_axis(key).reset_index().to_dict("records")
    return [{column: _finite(value) for column, value in row.items()} for row in rows]


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
