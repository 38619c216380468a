"""Export a comparison as CSV, or as the dicts and lists that JSON can hold."""

import math
from typing import Any

from pylpcm.fit.export.plain_data import network_data
from pylpcm.network.spreadsheets import guarded
from pylpcm.studies.comparison.aligned import agreement, clusters, positions
from pylpcm.studies.comparison.record import ComparisonRecord, outside
from pylpcm.studies.comparison.report import method_notes
from pylpcm.studies.result import Result


def to_csv(comparison: ComparisonRecord) -> str:
    scores = comparison.table
    choices = comparison.summary().rename(columns={"G": "choice"}).set_axis(scores.index)
    notes = ["\n".join(method_notes(r, comparison.G)) for r in comparison.results.values()]
    frame = scores.join(choices).assign(notes=list(map(guarded, notes))).rename(index=guarded)
    return frame.to_csv(lineterminator="\n")


def comparison_data(comparison: ComparisonRecord) -> dict[str, Any]:
    """Return a comparison with every key present, and None for whatever a method lacks."""
    return {
        "network": network_data(comparison.network),
        "actors": [str(name) for name in comparison.network.names],
        "formula": comparison.formula,
        "G": list(comparison.G),
        "d": comparison.d,
        "seed": comparison.seed,
        "methods": [_method(comparison, result) for result in comparison.results.values()],
        "agreement": agreement(comparison).to_dict(),
    }


def _method(comparison: ComparisonRecord, result: Result) -> dict[str, Any]:
    name, rest = result.method, outside(result, comparison.G)
    placed, clustered = result.G in result.positions, result.G in result.memberships
    return {
        "name": name,
        "criterion": result.criterion,
        "scores": [result.scores.get(G) for G in comparison.G],
        "choice": result.G,
        "outside": None if math.isnan(rest) else rest,
        "cpu_seconds": result.cpu_seconds,
        "wall_seconds": result.wall_seconds,
        "failures": [{"G": G, "reason": reason} for G, reason in result.failures.items()],
        "warnings": list(result.warnings),
        "versions": result.versions,
        "positions": positions(comparison, name).to_numpy().tolist() if placed else None,
        "clusters": clusters(comparison)[name].tolist() if clustered else None,
    }
