"""Gather what R needs to draw a fit on its own device."""

from collections.abc import Callable
from typing import Any

from pylpcm import Fit
from pylpcm.fit.estimates.means import ordered_coclustering
from pylpcm.fit.record import require_dimensions_and_clusters, require_positions
from pylpcm.model import checks
from pylpcm.model.responses import MOST_ACTORS_OF_A_SMALL_NETWORK
from pylpcm.posterior.density import MOST_POINTS, position_densities

OTHER_PLOTS = ("positions", "G", "dG", "summary", "coclustering", "cloud", "density", "pairs")


def for_r(scene: dict[str, Any]) -> dict[str, Any]:
    """Adapt the arguments of `plot_positions` for R, which counts actors from 1."""
    kept = {name: part for name, part in scene.items() if name not in ("labels", "pie")}
    if len(scene["positions"]) > MOST_ACTORS_OF_A_SMALL_NETWORK:
        from pylpcm.plots.crowds import sample_ties  # loads matplotlib

        kept["ties"], colours, note = sample_ties(scene["ties"], scene.get("tie_colours"))
        kept |= {} if colours is None else {"tie_colours": colours}
        kept |= {"title": f"{scene['title']}; {note}"} if note else {}
    return kept | {"ties": kept["ties"] + 1}


def _scene(
    fit: Fit,
    what: Any,
    pie: Any,
    G: Any = None,
    rand_eff: Any = None,
    edge_col: Any = None,
    mode: Any = None,
    rotate: Any = None,
    d: Any = None,
) -> dict[str, Any]:
    from pylpcm.fit.figures.scenes import require_several_dimensions, scene  # loads matplotlib

    record = fit._record.shown(d, G)
    if is_grid := isinstance(what, str) and what == "pairs":
        require_several_dimensions(record.model)
        what = "positions"
    what = int(what) if isinstance(what, float) and what.is_integer() else what
    attribute = edge_col if edge_col in fit.network.edges.columns[2:] else None
    # R marks every plot of an unreliable fit, but the run of one d can be so by itself.
    unreliable = record is not fit._record and record.diagnosis.status == "unreliable"
    return {"unreliable": unreliable} | for_r(
        scene(
            record,
            what,
            G,
            bool(pie),
            rand_eff,
            attribute,
            OTHER_PLOTS,
            mode,
            rotate,
            checks.MAX_D if is_grid else 2,
        )
    )


def _spread(
    fit: Fit, what: str, G: Any = None, mode: Any = None, rotate: Any = None, d: Any = None
) -> dict[str, Any]:
    """Return the draws of the positions, as a cloud of points or as densities on a grid."""
    from pylpcm.fit.figures.scenes import turned_draws  # loads matplotlib

    record = fit._record.shown(d, G)
    require_positions(record.model, "positions to plot")
    given = record.in_mode(G, mode)
    Z, labels, ending = turned_draws(record, given, MOST_POINTS[what], rotate)
    points = Z.reshape(-1, record.model.d)
    which = {"G": given._G, "mode": ending}
    if what == "cloud":
        return which | {"points": points, "labels": labels.ravel() + 1}
    grid, densities = position_densities(points, labels.ravel(), max(given._G, 1))
    return which | {"grid": list(grid), "densities": list(densities)}


def _joint(fit: Fit) -> Any:
    require_dimensions_and_clusters(fit._record.model)
    return fit.posterior_dG()


COMMANDS: dict[str, Callable[..., Any]] = {
    "scene": _scene,
    "spread": _spread,
    "together": lambda fit, G=None, d=None: ordered_coclustering(fit._record.shown(d, G), G),
    "joint": _joint,
}
