"""Build the arguments of a plot of positions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates.estimate import position_frame
from pylpcm.fit.estimates.points import chosen_point
from pylpcm.fit.figures.marking import actor_marks, effect_sizes, tie_colours
from pylpcm.fit.figures.references import motion_to, order_like
from pylpcm.fit.record import FitRecord, require_clusters, require_positions
from pylpcm.messages import say
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Array
from pylpcm.model.predictor import Point
from pylpcm.network import Network
from pylpcm.plots.style import Labels
from pylpcm.posterior import SampleGivenG, estimates
from pylpcm.posterior.layout import steadied
from pylpcm.posterior.selection import mean_of
from pylpcm.posterior.views import View, best_view

TITLES = {
    "positions": "Positions",
    "pmean": "Mean positions",
    "mkl": "MKL positions",
    "mle": "Maximum likelihood positions",
    "pmode": "Posterior mode",
    "start": "Starting positions",
}
# The share of a cluster's actors that its circle holds in the default picture.
ENCLOSED = 0.75


@dataclass(frozen=True, eq=False)
class Options:
    """The keyword arguments of `Fit.plot`."""

    G: int | None = None
    pie: bool = False
    labels: Labels = None
    rand_eff: Any = None
    edge_col: Any = None
    zoom_on: Any = None
    three_d: bool = False
    mode: int | None = None
    rotate: bool | None = None
    d: int | None = None
    color: Any = None
    size: Any = None
    shape: Any = None
    set_apart: bool | None = None
    Z_ref: Any = None
    Z_K_ref: Any = None


def scene(
    fit: FitRecord, what: Any, options: Options, others: tuple[str, ...] = (), axes: int = 2
) -> dict[str, Any]:
    """Return the arguments of `plot_positions`, for a picture with so many `axes`.

    `others` names the other plots, for errors.
    """
    model, network, G = fit.model, fit.model.network, options.G
    kind = what if isinstance(what, str) else None
    _check(model, kind, options)
    given = fit.in_mode(G, options.mode) if kind in ("positions", "pmean") else None
    point = _mean_point(fit, given) if given else chosen_point(fit, "what", what, G, others)
    apart, notes = np.zeros(network.n, bool), list[str]()
    if given and kind == "positions":
        point = {**point, "Z": given._layout.Z}
        apart, notes = _set_apart(model, given, options.set_apart)
    drawn = (network.ties[:, 0] != network.ties[:, 1]) & ~apart[network.ties].any(axis=1)
    if options.edge_col is None and model.response:
        drawn &= model.responses.at(*network.ties.T) != 0
    shares = _shares(point)
    if options.Z_ref is not None:
        move = motion_to(model, point["Z"], ~apart, options.Z_ref)
        point = {**point, **{name: move(point[name]) for name in {"Z", "Z_mean"} & set(point)}}
    if shares is not None and options.Z_K_ref is not None:
        order = order_like(model, shares, options.Z_K_ref)
        shares = shares[:, order]
        point = {**point, **{name: point[name][order] for name in {"Z_mean", "Z_var"} & set(point)}}
    view = _view(fit, point["Z"], shares, ~apart, options)
    Z = point["Z"] @ view.rotation
    result = {"positions": position_frame(Z, network), **network_scene(network, drawn)}
    title = _title(what)
    if shares is not None:
        G = shares.shape[1]
        centres, radii, note = _circles(kind, point, Z, view, shares * ~apart[:, None], axes)
        result["memberships"] = pd.DataFrame(shares, columns=range(1, G + 1))
        result |= {"centres": centres, "radii": radii, "pie": options.pie}
        title += fit.describe_given(G) * (kind not in (None, "start"))
        notes.append(note)
    title += fit.describe_mode(given._mode) if given else ""
    result |= actor_marks(fit, given._G if given else options.G, options)
    if options.rand_eff is not None:
        result["sizes"] = effect_sizes(model, point, options.rand_eff)
        title += f"; area shows the {options.rand_eff} effect"
    if options.edge_col is not None:
        result["tie_colours"] = tie_colours(network, options.edge_col)[drawn]
    title += f"\n{view.describe(axes)}" if model.d > axes else ""
    return result | {"title": title, "notes": notes} | ({"apart": apart} if apart.any() else {})


def turned_draws(
    fit: FitRecord, given: SampleGivenG, points: int, options: Options, axes: int = 2
) -> tuple[Any, Any, str]:
    """Return some draws in the default picture's view, their labels, and the end of their title."""
    (Z, labels), model, ending = given._thinned(points), fit.model, fit.describe_mode(given._mode)
    (Z, _), layout = steadied(Z, model.space.can_shift), given._layout.Z
    shown, shares = ~_set_apart(model, given, None)[0], _shares(_mean_point(fit, given))
    if options.Z_ref is not None:
        move = motion_to(model, layout, shown, options.Z_ref)
        Z, layout = move(Z), move(layout)
    if shares is not None and options.Z_K_ref is not None:
        labels = np.argsort(order_like(model, shares, options.Z_K_ref))[labels]
    view = _view(fit, layout, shares, shown, options)
    return Z @ view.rotation, labels, ending + f"\n{view.describe(axes)}" * (model.d > axes)


def require_several_dimensions(model: Model) -> None:
    if model.d < 3:
        other = f", or name a larger d, as in {say:d=3}" * (model.dimensions[-1] > 2)
        raise InputError(
            f"A grid of pairs needs three dimensions or more, and these positions have {model.d}. "
            f"Plot the positions instead{other}."
        )


def network_scene(network: Network, drawn: Any) -> dict[str, Any]:
    """Return the arguments that describe the network itself. `drawn` is a mask of its ties."""
    result = {"ties": network.ties[drawn], "directed": network.directed}
    if network.bipartite is not None:
        result["second_mode"] = np.arange(network.n) >= network.bipartite
    return result


def _check(model: Model, kind: str | None, options: Options) -> None:
    require_positions(model, "positions to plot")
    if options.pie:
        require_clusters(model, "memberships")
    if options.mode is not None and kind not in ("positions", "pmean"):
        raise InputError(f"{say:mode} is for the mean positions, cloud and density. Leave it out.")
    if options.set_apart is not None and kind != "positions":
        raise InputError(f"{say:set_apart} is for the default picture. Leave it out.")
    if options.pie and options.color is not None:
        raise InputError("Pies are coloured by cluster. Leave out pie or color.")
    if options.rand_eff is not None and options.size is not None:
        raise InputError(f"{say:rand_eff} and size both set the actors' areas. Leave one out.")


def _set_apart(model: Model, given: SampleGivenG, wanted: Any) -> tuple[Any, list[str]]:
    """Choose the actors to set apart, and explain the default picture."""
    unknown = ~given._layout.is_placed
    notes = ["Distances follow their posterior means."] * model.space.can_shift
    if (wanted is None or checks.flag("set_apart", wanted)) and np.sum(~unknown) > 2:
        is_tied = unknown[model.responses.pairs].any()
        return unknown, notes + ["Ties of actors whose place is unknown are left out."] * int(
            is_tied
        )
    doubt = f"The places of {unknown.sum():,} of the {len(unknown):,} actors are unknown."
    return np.zeros_like(unknown), notes + [doubt] * int(unknown.any())


def _view(fit: FitRecord, Z: Array, shares: Array | None, shown: Any, options: Options) -> View:
    """By default, keep the axes only of a plane, or if the user gave positions to align to."""
    if (rotate := options.rotate) is None:
        rotate = options.Z_ref is None and (fit.references is None or fit.references.Z is None)
    clusters = np.zeros(len(Z)) if shares is None else shares.argmax(axis=1)
    turns = checks.flag("rotate", rotate) and fit.model.d > 2
    return best_view(np.asarray(Z, float)[shown], clusters[shown], turns)


def _title(what: Any) -> str:
    if isinstance(what, str):
        return TITLES[what]
    return f"Draw {what}" if isinstance(what, int | np.integer) else "Given positions"


def _mean_point(fit: FitRecord, given: SampleGivenG) -> Point:
    """Return what a plot needs of `pmean`, without its log-likelihood, which costs O(n²)."""
    point = {"Z": estimates.mean_positions(given)}
    draws = given._parameters() if fit.model.random_effects else {}
    point |= {effect.name: mean_of(draws[effect.name]) for effect in fit.model.random_effects}
    return point | ({"Z_pZK": estimates.membership_probabilities(given)} if given._G else {})


def _shares(point: Point) -> Array | None:
    if "Z_pZK" in point:
        return np.asarray(point["Z_pZK"])
    if "Z_K" not in point:
        return None
    G = len(point["Z_mean"]) if "Z_mean" in point else point["Z_K"].max()
    return np.asarray(np.eye(G)[point["Z_K"] - 1])


def _circles(
    kind: str | None, point: Point, Z: Array, view: View, shares: Array, axes: int
) -> tuple[Array, Array, str]:
    """Fit a circle to the actors drawn in each cluster, unless the point has its own."""
    centres, variances = estimates.clusters_among(Z, shares)
    shape = {1: "band", 2: "circle"}.get(min(Z.shape[1], axes), "sphere")
    if kind in ("positions", "pmean"):
        clusters = np.where(shares.any(axis=1), shares.argmax(axis=1), -1)
        distances = np.linalg.norm((Z - centres[clusters])[:, :axes], axis=1)
        members = (distances[clusters == g] for g in range(len(centres)))
        radii = [np.quantile(x, ENCLOSED) if len(x) else np.nan for x in members]
        return centres, np.array(radii), f"A {shape} holds {ENCLOSED:.0%} of a cluster's actors."
    if "Z_mean" in point and "Z_var" in point:
        centres = point["Z_mean"] @ view.rotation
        variances = np.where(np.isnan(variances), np.nan, point["Z_var"])
    note = f"A {shape} reaches one standard deviation from a cluster's centre."
    return centres, np.sqrt(variances), note
