"""Gather what each of a fit's plots needs, and hand it to `pylpcm.plots`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pylpcm import plots
from pylpcm.errors import InputError
from pylpcm.fit.estimates import means
from pylpcm.fit.figures.diagnostics import mcmc_diagnostics
from pylpcm.fit.figures.scenes import Options, require_several_dimensions, scene, turned_draws
from pylpcm.fit.record import (
    FitRecord,
    require_clusters,
    require_dimensions_and_clusters,
    require_positions,
)
from pylpcm.messages import say
from pylpcm.model import checks
from pylpcm.plots.pairs import MOST_AXES
from pylpcm.plots.style import Labels, actors_to_label, mark_unreliable
from pylpcm.posterior import estimates
from pylpcm.posterior.density import MOST_POINTS, position_densities

REFERENCES = ("Z_ref", "Z_K_ref")
MARKS = ("color", "size", "shape", "set_apart", *REFERENCES)
# The options that each plot takes. Any other plot shows positions, and takes them all.
OPTIONS = {
    "G": ("d",),
    "dG": (),
    "summary": ("G", "d", "mode", "pie", "labels", "rand_eff", "edge_col", "rotate", *MARKS),
    "pairs": ("G", "d", "mode", "rotate", *MARKS),
    "coclustering": ("G", "d", "labels"),
    "cloud": ("G", "d", "mode", "three_d", "rotate", *REFERENCES),
    "density": ("G", "d", "mode", "rotate", *REFERENCES),
}


def plot(fit: FitRecord, what: Any, options: Options, ax: Any) -> Any:
    """Draw the plot that `what` names. Bad arguments are refused before any figure is opened."""
    flags = {name: checks.flag(name, getattr(options, name)) for name in ("pie", "three_d")}
    name = what if isinstance(what, str) and what in OPTIONS else "positions"
    for option, value in vars(options).items():
        if flags.get(option, value is not None) and option not in OPTIONS.get(name, (option,)):
            raise InputError(f"The {what!r} plot does not use {say(option)}. Leave it out.")
    fit = fit.shown(options.d, options.G)
    if options.three_d and fit.model.d < 3:
        raise InputError(
            f"three_d needs three dimensions, and this model has {fit.model.d}. Leave it out."
        )
    if name == "pairs":
        require_several_dimensions(fit.model)
    if options.three_d and (options.pie or options.zoom_on is not None):
        raise InputError("A plot in three dimensions has no pie or zoom_on. Leave it out.")
    return _drawn(fit, name, what, options, ax)


def _marked(fit: FitRecord, ax: Axes, lines_above: int = 0) -> Axes:
    if fit.diagnosis.status == "unreliable":
        mark_unreliable(ax, lines_above)
    return ax


def _drawn(fit: FitRecord, name: str, what: Any, options: Options, ax: Any) -> Any:
    if name == "G":
        require_clusters(fit.model, "posterior of G")
        return _marked(fit, plots.plot_posterior_G(fit.diagnosis.posterior_G, ax=ax))
    if name == "dG":
        require_dimensions_and_clusters(fit.model)
        return _marked(fit, _joint(fit, None, ax))
    if name == "coclustering":
        together = means.ordered_coclustering(fit, options.G)
        clusters = means.clusters(fit, options.G).reindex(together.index)
        ax = plots.plot_coclustering(together, clusters=clusters, labels=options.labels, ax=ax)
        if fit.diagnosis.status == "unreliable":
            for top in ax.child_axes:  # a figure's usual margin cannot hold the heading too
                top.set_xlabel("")
        return _marked(fit, ax, lines_above=1)  # the clusters' numbers
    if name in ("cloud", "density"):
        return _marked(fit, _draws(fit, name, options, ax))
    shown = "positions" if name in ("summary", "pairs") else what
    axes = MOST_AXES if name == "pairs" else 2 + options.three_d
    arguments = scene(fit, shown, options, ("positions", *OPTIONS), axes)
    if name == "pairs":
        shares = np.asarray(arguments.get("memberships", np.ones((fit.model.network.n, 1))))
        Z, title = arguments["positions"].to_numpy(), arguments["title"]
        clusters, unreliable = shares.argmax(axis=1), fit.diagnosis.status == "unreliable"
        kept = ("second_mode", "sizes", "colours", "shapes", "keys", "apart")
        marks = {name: arguments[name] for name in kept if name in arguments}
        G = shares.shape[1]
        return plots.plot_pairs(Z, clusters, G, title=title, **marks, unreliable=unreliable, ax=ax)
    if name == "summary":
        return _summary(fit, arguments, options.labels, ax)
    return _marked(fit, _positions(arguments, options, ax))


def _joint(fit: FitRecord, title: str | None, ax: Any) -> Axes:
    margins = fit.posterior_d, fit.diagnosis.posterior_G
    return plots.plot_posterior_dG(fit.posterior_dG, *margins, title=title, ax=ax)


def _positions(arguments: dict[str, Any], options: Options, ax: Any) -> Any:
    if options.three_d:
        from pylpcm.plots.three_d import plot_positions_3d  # slow to import

        kept = {name: value for name, value in arguments.items() if name not in ("pie", "directed")}
        return plot_positions_3d(**kept, labels=options.labels, ax=ax)
    return plots.plot_positions(**arguments, labels=options.labels, zoom_on=options.zoom_on, ax=ax)


def _draws(fit: FitRecord, name: str, options: Options, ax: Any) -> Any:
    require_positions(fit.model, "positions to plot")
    given, d = fit.in_mode(options.G, options.mode), fit.model.d
    G, axes = given._G, 2 + options.three_d
    Z, labels, ending = turned_draws(fit, given, MOST_POINTS[name], options, axes)
    title = f"{'Draws' if name == 'cloud' else 'Density'} of the positions"
    title += fit.describe_given(G)
    title += ending
    if name == "density":
        grid, densities = position_densities(Z.reshape(-1, d), labels.ravel(), max(G, 1))
        return plots.plot_density(grid, densities, d, title=title, ax=ax)
    if options.three_d:
        from pylpcm.plots.three_d import plot_cloud_3d  # slow to import

        return plot_cloud_3d(Z, labels, G, title=title, ax=ax)
    return plots.plot_cloud(Z, labels, G, crossed=given._layout.is_placed, title=title, ax=ax)


def overview(fit: FitRecord) -> Figure:
    """Draw the positions as pies, beside the posterior of G if it was inferred.

    It needs no display. A model without positions gets the trace of its log-likelihood.
    """
    if not fit.model.d:
        ax = Figure(figsize=(8.5, 2), layout="constrained").subplots(1, 2)
        return mcmc_diagnostics(fit, ax, which="log-likelihood", burnin=False)
    arguments = scene(fit, "positions", Options(pie=fit.G > 1))
    if fit.diagnosis.status == "imprecise":
        first, *rest = arguments["title"].splitlines()
        arguments["title"] = "\n".join([f"{first} (the fit is imprecise)", *rest])
    if not fit.model.infers_G:
        figure = Figure(figsize=(7.5, 5.4), layout="constrained")
        _marked(fit, plots.plot_positions(**arguments, ax=figure.subplots()))
        return figure
    figure = Figure(figsize=(11.5, 5.2), layout="constrained")
    ratios = (1, 1.6 if fit.model.infers_d else 2.8)
    left, right = figure.subplots(1, 2, width_ratios=ratios, gridspec_kw={"wspace": 0.04})
    if fit.model.infers_d:
        _joint(fit, "How many dimensions and clusters?", left)
    else:
        plots.plot_posterior_G(fit.diagnosis.posterior_G, title="How many clusters?", ax=left)
    _marked(fit, plots.plot_positions(**arguments, ax=right))
    return figure


def _summary(fit: FitRecord, arguments: dict[str, Any], labels: Labels, ax: Any) -> Any:
    names = fit.model.network.names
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
    plots.plot_positions(**arguments, labels=named, ax=panels[3])
    _marked(fit, panels[0])
    return panels[3].figure


def _traces(fit: FitRecord) -> list[tuple[str, Any]]:
    """Choose three titled traces: G, the log-likelihood and the first coefficient.

    A model with G fixed, or with no coefficient, gets another quantity in its place.
    """
    model, sample = fit.model, fit.sample
    if model.infers_G:
        first = "Number of clusters, G", sample.G
    elif fit.G:
        first = f"Occupied clusters, of {fit.G}", fit.run.draws.occupied
    else:
        first = "Variance of the positions", sample.Z_var[..., 0]
    if model.coefficients:
        last = f"Coefficient: {model.coefficients[0].name}", sample.beta[..., 0]
    else:
        last = "Spread of the positions", estimates.spread_of_positions(sample)
    return [first, ("Log-likelihood", sample.lpY), last]
