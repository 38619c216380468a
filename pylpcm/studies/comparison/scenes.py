"""The panels of a comparison's plot. Importing this module loads matplotlib."""

from typing import Any

from pylpcm.errors import InputError
from pylpcm.fit.doubts import VERDICTS
from pylpcm.fit.figures.scenes import network_scene
from pylpcm.model import checks
from pylpcm.plots.positions import MOST_LABELS
from pylpcm.plots.style import Labels, actors_to_label
from pylpcm.studies.comparison.aligned import available, memberships, positions
from pylpcm.studies.comparison.record import ComparisonRecord
from pylpcm.studies.result import Result


def scenes(
    comparison: ComparisonRecord, G: int | None, pie: bool, labels: Labels
) -> list[dict[str, Any]]:
    """Return the scene of `plot_side_by_side` for each method that has positions."""
    pie, network = checks.flag("pie", pie), comparison.network
    clustered = available(comparison, "memberships", G)
    named = network.names[actors_to_label(labels, network.names, MOST_LABELS)]
    shared = network_scene(network, network.ties[:, 0] != network.ties[:, 1])
    shared |= {"labels": named, "pie": pie}
    if not (placed := available(comparison, "positions", G)):
        given = "" if G is None else f" for G = {G}"
        raise InputError(f"No method has positions{given} to plot. Print the table to see why.")
    return [
        {
            "positions": positions(comparison, method, G),
            "memberships": memberships(comparison, method, G) if method in clustered else None,
            "title": f"{method}, G = {G or comparison.results[method].G}",
            "unreliable": _is_unreliable(comparison.results[method], G),
            **shared,
        }
        for method in placed
    ]


def _is_unreliable(result: Result, G: int | None) -> bool:
    """Test for pylpcm's own verdict on the method's one fit, or on its fit with this G."""
    verdict = VERDICTS["unreliable"]
    openings = verdict, f"G = {G or result.G}: {verdict}"
    return any(warning.startswith(openings) for warning in result.warnings)
