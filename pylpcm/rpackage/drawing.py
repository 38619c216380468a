"""Gather what R needs to draw a fit on its own device."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pylpcm import Fit
from pylpcm.fit.estimates.means import ordered_coclustering
from pylpcm.fit.record import require_dimensions_and_clusters, require_positions
from pylpcm.model import checks
from pylpcm.model.responses import MOST_ACTORS_OF_A_SMALL_NETWORK
from pylpcm.posterior.density import MOST_POINTS, position_densities
from pylpcm.rpackage.to_r import Table

OTHER_PLOTS = ("positions", "G", "dG", "summary", "coclustering", "cloud", "density", "pairs")


def for_r(scene: dict[str, Any]) -> dict[str, Any]:
    """Adapt the arguments of `plot_positions` for R, which counts from 1."""
    from pylpcm.plots import crowds, marks, page, positions  # loads matplotlib

    kept = {name: part for name, part in scene.items() if name not in ("labels", "pie")}
    Z, notes = scene["positions"].to_numpy(), list(scene.get("notes", ()))
    if len(Z) > MOST_ACTORS_OF_A_SMALL_NETWORK:
        kept["ties"], colours, note = crowds.sample_ties(scene["ties"], scene.get("tie_colours"))
        kept, notes = kept | ({} if colours is None else {"tie_colours": colours}), [*notes, note]
    shapes, keys = positions.shapes_and_keys(
        len(Z), scene.get("shapes"), scene.get("keys", ()), scene.get("second_mode")
    )
    xy, tray = page.with_tray(Z, scene.get("apart"))
    return kept | {
        "ties": kept["ties"] + 1,
        "page": xy,
        "tray": tray and tray._asdict(),
        "note": " ".join(filter(None, notes)),
        "notes": None,
        "shapes": shapes + 1,
        "outlines": np.array(marks.SHAPES, float),
        "keys": [
            {"title": key.title, "entries": Table(pd.DataFrame(key.entries), row_names=False)}
            for key in keys
            if key.entries
        ],
    }


def scene_of(fit: Fit, what: Any = "positions", all_ties: bool = False, **given: Any) -> Any:
    """With `all_ties`, those whose response is 0 are there too, for R to colour."""
    from pylpcm.fit.figures.scenes import Options, require_several_dimensions, scene

    record, edge_col = (
        fit._record.shown(given.get("d"), given.get("G")),
        given.pop("edge_col", None),
    )
    if is_grid := isinstance(what, str) and what == "pairs":
        require_several_dimensions(record.model)
        what = "positions"
    what = int(what) if isinstance(what, float) and what.is_integer() else what
    is_attribute = edge_col in fit.network.edges.columns[2:]
    options = Options(**given, edge_col=edge_col if is_attribute else "black" if all_ties else None)
    drawn = scene(record, what, options, OTHER_PLOTS, checks.MAX_D if is_grid else 2)
    if not is_attribute:
        drawn.pop("tie_colours", None)
    # R marks every plot of an unreliable fit, but the run of one d can be so by itself.
    unreliable = record is not fit._record and record.diagnosis.status == "unreliable"
    return {"unreliable": unreliable} | for_r(drawn)


def _spread(fit: Fit, what: str, **given: Any) -> dict[str, Any]:
    """Return the draws of the positions, as a cloud of points or as densities on a grid."""
    from pylpcm.fit.figures.scenes import Options, turned_draws  # loads matplotlib

    options = Options(**given)
    record = fit._record.shown(options.d, options.G)
    require_positions(record.model, "positions to plot")
    sample = record.in_mode(options.G, options.mode)
    Z, labels, ending = turned_draws(record, sample, MOST_POINTS[what], options)
    points = Z.reshape(-1, record.model.d)
    which = {"G": sample._G, "mode": ending}
    if what == "cloud":
        return which | {"points": points, "labels": labels.ravel() + 1}
    grid, densities = position_densities(points, labels.ravel(), max(sample._G, 1))
    return which | {"grid": list(grid), "densities": list(densities)}


def _joint(fit: Fit) -> Any:
    require_dimensions_and_clusters(fit._record.model)
    return fit.posterior_dG()


COMMANDS: dict[str, Callable[..., Any]] = {
    "scene": scene_of,
    "spread": _spread,
    "together": lambda fit, G=None, d=None: ordered_coclustering(fit._record.shown(d, G), G),
    "joint": _joint,
}
