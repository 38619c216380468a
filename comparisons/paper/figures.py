"""The report's figures. Each function gives None if its results are missing."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from comparisons.paper import published
from comparisons.paper.parts import REAL
from comparisons.paper.recipe import TRACES
from comparisons.paper.scenarios import RATIOS, separation, simulated
from comparisons.paper.stored import Stored
from pylpcm import Network
from pylpcm.plots import plot_positions, plot_trace
from pylpcm.plots.style import COLOURS, FONT_SIZE, INK, prepare_axes
from pylpcm.studies import Result

SHOWN = list(published.G)
PALE = "#BBD8EA"


def simulated_networks(stored: Stored) -> Figure:
    figure, panels = _grid(2, 3, (4, 3.4), sharex=True, sharey=True)
    for ax, r in zip(panels, RATIOS, strict=True):
        network = simulated(r, 1)
        truth = network.vertices
        plot_positions(
            truth[["Z1", "Z2"]],
            ties=network.ties,
            memberships=pd.get_dummies(truth["cluster"]),
            labels=False,
            title=_scenario(r),
            ax=ax,
        )
        ax.get_legend().remove()
        ax.set_aspect("equal", adjustable="box")
        ax.label_outer()
    return figure


def simulation_boxplots(stored: Stored) -> Figure | None:
    if not (by_scenario := stored.by_scenario()):
        return None
    figure, panels = _grid(2, 3, (3.8, 3), sharey=True)
    for ax, r in zip(panels, RATIOS, strict=True):
        runs = by_scenario.get(r, pd.DataFrame(columns=SHOWN, dtype=float))
        _probability_axes(ax, f"{_scenario(r)}; {len(runs)} networks")
        ax.boxplot(
            [runs[G] for G in SHOWN],
            patch_artist=True,
            boxprops={"facecolor": PALE},
            medianprops={"color": COLOURS[0], "linewidth": 2},
            flierprops={"markersize": 3},
            manage_ticks=False,
        )
        ax.label_outer()
    return figure


def repeats(stored: Stored) -> Figure | None:
    by_network = {name: stored.probabilities(f"repeats/{name}") for name in REAL}
    by_network = {name: runs[SHOWN] for name, runs in by_network.items() if len(runs)}
    if not by_network:
        return None
    figure, panels = _grid(1, len(by_network), (4, 3.8), sharey=True)
    for ax, (name, runs) in zip(panels, by_network.items(), strict=True):
        _probability_axes(ax, f"{name}, {len(runs)} runs")
        ax.bar(SHOWN, runs.mean(), color=PALE, label="Mean of the runs")
        across = np.add.outer(np.linspace(-0.3, 0.3, len(runs)), SHOWN)
        ax.scatter(across, runs, s=5, color=COLOURS[0], linewidths=0, label="One run", zorder=2)
        ends = np.subtract(SHOWN, 0.4), np.add(SHOWN, 0.4)
        ax.hlines(published.TABLES[name]["collapsed"], *ends, color=COLOURS[5], label="Published")
        ax.label_outer()
    keys = panels[0].get_legend_handles_labels()
    figure.legend(*keys, loc="outside lower center", ncols=3, frameon=False, fontsize=FONT_SIZE)
    return figure


def run_summary(stored: Stored) -> Figure | None:
    result, notes = stored.one("summary", "monks", "collapsed"), stored.notes("summary")
    if result is None or not notes:
        return None
    figure, panels = _grid(2, 2, (5.2, 3.6))
    for ax, (name, title) in zip(panels, TRACES.items(), strict=False):
        plot_trace(np.array([notes[0][name]]), title=title, ax=ax)
    _positions(panels[3], REAL["monks"](), result, 3, "Positions given G = 3", pie=False)
    return figure


def pies(stored: Stored) -> Figure | None:
    cases = ("monks", 3), ("dolphins", 2), ("karate", 2), ("karate", 3)
    return _pies(stored, [(name, "collapsed", G) for name, G in cases])


def peer_pies(stored: Stored) -> Figure | None:
    monks = [("monks", "latentnet", 3), ("monks", "latentnet", 4)]
    return _pies(stored, [*monks, ("dolphins", "latentnet", 2), ("dolphins", "VBLPCM", 4)])


def karate_split(stored: Stored) -> Figure | None:
    result, karate = stored.real("karate", "collapsed"), REAL["karate"]()
    if result is None or 2 not in result.memberships:
        return None
    figure, (left, right) = _grid(1, 2, (6.2, 4.4))
    _positions(left, karate, result, 2, "Clusters given G = 2")
    plot_positions(
        pd.DataFrame(result.positions[2], index=karate.names),
        ties=karate.ties,
        memberships=pd.get_dummies(karate.vertices["club"]),
        pie=True,
        title="The club's real split",
        ax=right,
    )
    right.get_legend().set_title("Club", prop={"size": FONT_SIZE})
    return figure


def _pies(stored: Stored, cases: list[tuple[str, str, int]]) -> Figure | None:
    results = [stored.real(name, method) for name, method, _ in cases]
    if not any(results):
        return None
    figure, panels = _grid(2, 2, (6.2, 4.8))
    for ax, (name, method, G), result in zip(panels, cases, results, strict=True):
        _positions(ax, REAL[name](), result, G, f"{name}: {method}, G = {G}")
    return figure


def _positions(
    ax: Axes, network: Network, result: Result | None, G: int, title: str, pie: bool = True
) -> None:
    if result is None or G not in result.memberships:
        prepare_axes(ax, (0, 0), title).set_axis_off()
        ax.text(0.5, 0.5, "No result", ha="center", color=INK, transform=ax.transAxes)
        return
    plot_positions(
        pd.DataFrame(result.positions[G], index=network.names),
        ties=network.ties,
        directed=network.directed,
        memberships=pd.DataFrame(result.memberships[G], columns=range(1, G + 1)),
        pie=pie,
        labels=pie and network.n <= 40,
        title=title,
        ax=ax,
    )


def _grid(
    rows: int, columns: int, panel: tuple[float, float], **sharing: bool
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(columns * panel[0], rows * panel[1]), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing).ravel().tolist()


def _probability_axes(ax: Axes, title: str) -> None:
    prepare_axes(ax, (0, 0), title).set(xticks=SHOWN, xlim=(0.4, 5.6), ylim=(-0.02, 1.02))
    ax.set_xlabel("Number of clusters, G", fontsize=FONT_SIZE)
    ax.set_ylabel("Posterior probability", fontsize=FONT_SIZE)


def _scenario(r: float) -> str:
    mu, tau, _ = separation(r)
    return f"r = {r:g} (μ = {mu:g}, τ = {tau:g})"
