"""Gather what each of a fit's plots needs, and hand it to `pylpcm.plots`."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pylpcm import plots
from pylpcm.errors import InputError
from pylpcm.formula.messages import did_you_mean
from pylpcm.plots.style import Labels, actors_to_label
from pylpcm.posterior import estimates
from pylpcm.posterior.coclustering import order_by_cluster

if TYPE_CHECKING:
    from pylpcm.fit.fit import Fit

# Each plot, with the options that it takes.
OPTIONS = {
    "positions": ("G", "pie", "labels"),
    "G": (),
    "summary": ("G", "pie", "labels"),
    "coclustering": ("G", "labels"),
}


def plot(fit: "Fit", what: str, G: int | None, pie: bool, labels: Labels, ax: Any) -> Any:
    """`Fit.plot`. Bad arguments are refused before any figure is opened."""
    if not isinstance(what, str) or what not in OPTIONS:
        hint = did_you_mean(what, OPTIONS) if isinstance(what, str) else ""
        raise InputError(
            f"There is no plot called {what!r}. Choose from {', '.join(map(repr, OPTIONS))}.{hint}"
        )
    if not isinstance(pie, bool | np.bool_):
        raise InputError(f"pie must be True or False, not {pie!r}.")
    for option, given in (("G", G is not None), ("pie", pie), ("labels", labels is not None)):
        if given and option not in OPTIONS[what]:
            raise InputError(f"The {what!r} plot does not use {option}. Leave it out.")

    if what == "G":
        fit._require_clusters("posterior of G")
        return plots.plot_posterior_G(fit.posterior_G(), ax=ax)
    if what == "coclustering":
        return _coclustering(fit, G, labels, ax)
    scene = _scene(fit, G, pie)
    if what == "positions":
        return plots.plot_positions(**scene, labels=labels, ax=ax)
    return _summary(fit, scene, labels, ax)


def overview(fit: "Fit") -> Figure:
    """The positions as pies, beside the posterior of G if it was inferred. It needs no display."""
    scene = _scene(fit, None, pie=fit.G > 1)
    if not fit.converged:
        scene["title"] += " (the fit has not converged)"
    if not fit._model.infers_G:
        figure = Figure(figsize=(7.5, 5.4), layout="constrained")
        plots.plot_positions(**scene, ax=figure.subplots())
        return figure
    figure = Figure(figsize=(11.5, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(1, 2.8), gridspec_kw={"wspace": 0.04})
    plots.plot_posterior_G(fit.posterior_G(), title="How many clusters?", ax=left)
    plots.plot_positions(**scene, ax=right)
    return figure


def _scene(fit: "Fit", G: int | None, pie: bool) -> dict[str, Any]:
    """The arguments of the positions plot."""
    network, positions = fit.network, fit.positions(G)
    scene: dict[str, Any] = {
        "positions": positions,
        "ties": network.ties[network.ties[:, 0] != network.ties[:, 1]],
        "directed": network.directed,
        "title": "Positions",
    }
    if network.bipartite is not None:
        scene["second_mode"] = np.arange(network.n) >= network.bipartite
    if fit.G or pie:
        memberships = fit.memberships(G)
        centres, radii = estimates.cluster_circles(fit._given(G))
        scene |= {"memberships": memberships, "pie": pie, "centres": centres, "radii": radii}
        scene["title"] = f"Positions given G = {memberships.shape[1]}"
    return scene


def _coclustering(fit: "Fit", G: int | None, labels: Labels, ax: Any) -> Axes:
    together, clusters = fit.coclustering(), fit.clusters(G)
    order = order_by_cluster(together.to_numpy(), clusters.to_numpy())
    return plots.plot_coclustering(
        together.iloc[order, order], clusters=clusters.iloc[order], labels=labels, ax=ax
    )


def _summary(fit: "Fit", scene: dict[str, Any], labels: Labels, ax: Any) -> Any:
    names = fit.network.names
    named = names[actors_to_label(labels, names, most=0)]
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(2, 2, figsize=(10, 7), layout="constrained")[1]
    panels = np.asarray(ax, dtype=object).ravel().tolist()
    if len(panels) != 4 or not all(isinstance(panel, Axes) for panel in panels):
        raise InputError(
            "The 'summary' plot needs four Axes. "
            "Make them with `figure, ax = matplotlib.pyplot.subplots(2, 2)`."
        )
    for panel, (title, values) in zip(panels, _traces(fit), strict=False):
        plots.plot_trace(values, title=title, ax=panel)
    plots.plot_positions(**scene, labels=named, ax=panels[3])
    return panels[3].figure


def _traces(fit: "Fit") -> list[tuple[str, Any]]:
    """G, the log-likelihood and the intercept, or the nearest thing that moves in this model."""
    model, sample = fit._model, fit.sample
    if model.infers_G:
        first = "Number of clusters, G", sample.G
    elif fit.G:
        first = f"Occupied clusters, of {fit.G}", fit._run.draws.occupied
    else:
        first = "Variance of the positions", sample.Z_var[..., 0]
    if model.coefficients:
        last = f"Coefficient: {model.coefficients[0].name}", sample.beta[..., 0]
    else:
        last = "Spread of the positions", estimates.spread_of_positions(sample)
    return [first, ("Log-likelihood", sample.lpY), last]
