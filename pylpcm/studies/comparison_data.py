"""A comparison for other programs: CSV, and the dicts and lists that JSON can hold."""

import math
from typing import TYPE_CHECKING, Any

from pylpcm.fit.export.plain_data import network_data
from pylpcm.network.spreadsheets import guarded
from pylpcm.studies.comparison_report import method_notes, outside
from pylpcm.studies.result import Result

if TYPE_CHECKING:
    from pylpcm.studies.comparison import Comparison


def to_csv(comparison: "Comparison") -> str:
    table = comparison.table
    summary = comparison.summary().rename(columns={"G": "choice"}).set_axis(table.index)
    notes = ["\n".join(method_notes(r, comparison.G)) for r in comparison.results.values()]
    frame = table.join(summary).assign(notes=list(map(guarded, notes))).rename(index=guarded)
    return frame.to_csv(lineterminator="\n")


def to_plain_data(comparison: "Comparison") -> dict[str, Any]:
    """Every key is always present. What a method lacks is None."""
    network, agreement = comparison.network, comparison.agreement()
    return {
        "network": network_data(network),
        "actors": [str(name) for name in network.names],
        "formula": comparison.formula,
        "G": list(comparison.G),
        "d": comparison.d,
        "seed": comparison.seed,
        "methods": [_method(comparison, result) for result in comparison.results.values()],
        "agreement": agreement.to_dict(),
    }


def _method(comparison: "Comparison", result: Result) -> dict[str, Any]:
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
        "positions": comparison.positions(name).to_numpy().tolist() if placed else None,
        "clusters": comparison.clusters()[name].tolist() if clustered else None,
    }
