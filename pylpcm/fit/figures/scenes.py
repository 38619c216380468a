"""Build the arguments of a plot of positions."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import is_color_like, to_rgba_array

from pylpcm.errors import InputError
from pylpcm.fit.estimates.estimate import position_frame
from pylpcm.fit.estimates.points import chosen_point
from pylpcm.fit.record import FitRecord, require_clusters, require_positions
from pylpcm.messages import examples, say
from pylpcm.model import Model, checks
from pylpcm.model.families import Link
from pylpcm.model.predictor import Point
from pylpcm.network import Network
from pylpcm.plots.style import COLOURS
from pylpcm.posterior import SampleGivenG, estimates
from pylpcm.posterior.selection import mean_of
from pylpcm.posterior.views import View, best_view

TITLES = {
    "mkl": "MKL positions",
    "mle": "Maximum likelihood positions",
    "pmode": "Posterior mode",
    "start": "Starting positions",
}
# The radii that a random effect can give, as multiples of the usual one.
SMALLEST_SIZE, LARGEST_SIZE = 0.35, 2.5


def scene(
    fit: FitRecord,
    what: Any,
    G: int | None,
    pie: bool,
    rand_eff: Any = None,
    edge_col: Any = None,
    others: tuple[str, ...] = (),
    mode: int | None = None,
    rotate: bool | None = None,
    axes: int = 2,
) -> dict[str, Any]:
    """Return the arguments of `plot_positions`, for a picture with so many `axes`.

    `others` names the other plots, for errors.
    """
    require_positions(fit.model, "positions to plot")
    if pie:
        require_clusters(fit.model, "memberships")
    model, network = fit.model, fit.model.network
    is_mean = isinstance(what, str) and what in ("positions", "pmean")
    if mode is not None and not is_mean:
        raise InputError(f"{say:mode} is for the mean positions, cloud and density. Leave it out.")
    given = fit.in_mode(G, mode) if is_mean else None
    point = _mean_point(fit, given) if given else chosen_point(fit, "what", what, G, others)
    drawn = network.ties[:, 0] != network.ties[:, 1]
    if edge_col is None and model.response:
        drawn &= model.responses.at(*network.ties.T) != 0
    result = {"positions": position_frame(point["Z"], network), **network_scene(network, drawn)}
    result["title"] = "Positions" if is_mean else _title(what)
    if "Z_pZK" in point or "Z_K" in point:
        result |= _clusters(point) | {"pie": pie}
        if isinstance(what, str) and what != "start":
            result["title"] += fit.describe_given(result["memberships"].shape[1])
    result["title"] += fit.describe_mode(given._mode) if given else ""
    if rand_eff is not None:
        result["sizes"] = _sizes(model, point, rand_eff)
        result["title"] += f"; area shows the {rand_eff} effect"
    if edge_col is not None:
        result["tie_colours"] = _tie_colours(network, edge_col)[drawn]
    if model.d > 2:
        view = _view(fit, point, rotate)
        result["positions"] = position_frame(point["Z"] @ view.rotation, network)
        result |= {"centres": result["centres"] @ view.rotation} if "centres" in result else {}
        result["title"] += f"\n{view.describe(axes)}" * (model.d > axes)
    return result


def turned_draws(
    fit: FitRecord, given: SampleGivenG, points: int, rotate: bool | None, axes: int = 2
) -> tuple[Any, Any, str]:
    """Return some draws in the view of their means, their labels, and the end of their title."""
    (Z, labels), ending = given._thinned(points), fit.describe_mode(given._mode)
    if fit.model.d <= 2:
        return Z, labels, ending
    view = _view(fit, _mean_point(fit, given), rotate)
    return Z @ view.rotation, labels, ending + f"\n{view.describe(axes)}" * (fit.model.d > axes)


def require_several_dimensions(model: Model) -> None:
    if model.d < 3:
        other = f", or name a larger d, as in {say:d=3}" * (model.dimensions[-1] > 2)
        raise InputError(
            f"A grid of pairs needs three dimensions or more, and these positions have {model.d}. "
            f"Plot the positions instead{other}."
        )


def _view(fit: FitRecord, point: Point, rotate: bool | None) -> View:
    """By default, keep the axes only if the user gave positions to align to."""
    if rotate is None:
        rotate = fit.references is None or fit.references.Z is None
    clusters = (
        point["Z_pZK"].argmax(axis=1)
        if "Z_pZK" in point
        else point.get("Z_K", np.zeros(len(point["Z"])))
    )
    return best_view(np.asarray(point["Z"], float), clusters, checks.flag("rotate", rotate))


def network_scene(network: Network, drawn: Any) -> dict[str, Any]:
    """Return the arguments that describe the network itself. `drawn` is a mask of its ties."""
    result = {"ties": network.ties[drawn], "directed": network.directed}
    if network.bipartite is not None:
        result["second_mode"] = np.arange(network.n) >= network.bipartite
    return result


def _title(what: Any) -> str:
    if isinstance(what, str):
        return TITLES[what]
    return f"Draw {what}" if isinstance(what, int | np.integer) else "Given positions"


def _mean_point(fit: FitRecord, given: SampleGivenG) -> Point:
    """Return what a plot needs of `pmean`, without its log-likelihood, which costs O(n²)."""
    point = {"Z": estimates.mean_positions(given)}
    draws = given._parameters() if fit.model.random_effects else {}
    point |= {effect.name: mean_of(draws[effect.name]) for effect in fit.model.random_effects}
    if not given._G:
        return point
    centres, sd = estimates.cluster_circles(given)
    return point | {
        "Z_pZK": estimates.membership_probabilities(given),
        "Z_mean": centres,
        "Z_var": sd**2,
    }


def _clusters(point: Point) -> dict[str, Any]:
    if "Z_pZK" in point:
        shares = point["Z_pZK"]
    else:
        G = len(point["Z_mean"]) if "Z_mean" in point else point["Z_K"].max()
        shares = np.eye(G)[point["Z_K"] - 1]
    centres, variances = estimates.clusters_among(point["Z"], shares)
    if "Z_mean" in point and "Z_var" in point:
        centres, variances = point["Z_mean"], np.where(np.isnan(variances), np.nan, point["Z_var"])
    memberships = pd.DataFrame(shares, columns=range(1, shares.shape[1] + 1))
    return {"memberships": memberships, "centres": centres, "radii": np.sqrt(variances)}


def _sizes(model: Model, point: Point, rand_eff: Any) -> Any:
    """Return radii whose areas are proportional to each actor's effect on the odds or rate."""
    names = [effect.name for effect in model.random_effects]
    if not names:
        raise InputError(f"This model has no random effects. Leave {say:rand_eff} out.")
    chosen = checks.one_of(*names, "total")("rand_eff", rand_eff)
    effects = np.sum([point[name] for name in names if chosen in (name, "total")], axis=0)
    if model.family.link is Link.identity:  # standardise effects in the response's units
        effects = effects / (1.5 * effects.std() or 1)
    log_radii = (effects - np.median(effects)) / 2
    return np.exp(np.clip(log_radii, *np.log([SMALLEST_SIZE, LARGEST_SIZE])))


def _tie_colours(network: Network, edge_col: Any) -> Any:
    """Return an RGBA colour for each of the network's ties."""
    attributes = network.edges.iloc[:, 2:]
    if isinstance(edge_col, str) and edge_col in attributes:
        values = attributes[edge_col]
        if values.dtype.kind not in "iuf":
            return to_rgba_array(COLOURS)[values.factorize(sort=True)[0] % len(COLOURS)]
        numbers = values.to_numpy(float, na_value=0)
        shares = numbers / (abs(numbers).max(initial=0) or 1)
        if (numbers < 0).any():
            return colormaps["RdBu"](0.5 + shares / 2)
        return colormaps["Greys"](0.2 + 0.8 * shares)
    try:
        colours = to_rgba_array([edge_col] if is_color_like(edge_col) else list(edge_col))
        return np.broadcast_to(colours, (len(attributes), 4))
    except (TypeError, ValueError):
        raise InputError(
            f"{say:edge_col} must be a colour, one for each of the {len(attributes)} ties, "
            f"or an edge attribute (there are {examples(attributes, 10)})."
        ) from None
