import io
from itertools import combinations

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from numpy.testing import assert_allclose
from posterior.synthetic import plant, ring

from pylpcm import datasets
from pylpcm.errors import InputError
from pylpcm.plots import plot_positions, plot_posterior_G
from pylpcm.plots.style import COLOURS, cluster_colour, cluster_core


@pytest.fixture(autouse=True)
def leaves_matplotlib_alone(monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda *_, **__: pytest.fail("show was called"))
    before = dict(matplotlib.rcParams)
    yield
    pyplot.close("all")
    assert dict(matplotlib.rcParams) == before


def layer(ax, gid):
    return next((c for c in ax.collections if c.get_gid() == gid), None)


def shown_labels(ax):
    ax.figure.draw_without_rendering()
    labels = (text for text in ax.texts if isinstance(text, Annotation) and not text.get_gid())
    return [label for label in labels if label.get_visible()]


@pytest.mark.parametrize(
    ("terms", "titles"),
    [
        ("euclidean(d=2, G=1:6)", ["Number of clusters", "Log-likelihood", "(Intercept)", "G = 3"]),
        ("euclidean(d=3, G=2)", ["Occupied", "Log-likelihood", "(Intercept)", "G = 2"]),
        ("euclidean(d=1) - 1", ["Variance", "Log-likelihood", "Spread", "Positions"]),
    ],
)
def test_run_summary_has_four_panels_for_every_model(terms, titles):
    fit = plant(terms).fit
    figure = fit.plot("summary")
    figure.draw_without_rendering()
    for ax, title in zip(figure.axes, titles, strict=True):
        assert title in ax.get_title("left")
    assert_allclose([line.get_ydata() for line in figure.axes[1].lines], fit.sample.lpY)


@pytest.mark.filterwarnings("ignore:Only 100 of 400 draws")
def test_positions_ties_and_circles():
    fit = plant().fit
    ax = Figure().subplots()
    assert fit.plot(G=4, ax=ax) is ax
    assert pyplot.get_fignums() == []
    xy = fit.layout(G=4)[["Z1", "Z2"]].to_numpy()
    assert_allclose(layer(ax, "actors").get_offsets(), xy)
    assert_allclose(layer(ax, "ties").get_segments(), xy[fit.network.ties])
    assert layer(ax, "arrowheads") is None
    # The fourth cluster is empty, and has no circle.
    assert_allclose([c.center for c in ax.patches], xy.reshape(3, 4, 2).mean(axis=1), atol=1e-6)


def test_arrows_point_at_the_receiver():
    fit = plant(network=ring(directed=True)).fit
    heads = layer(fit.plot(), "arrowheads")
    senders, receivers = fit.layout()[["Z1", "Z2"]].to_numpy()[fit.network.ties.T]
    assert_allclose(heads.get_offsets(), receivers)
    tips, back = np.array([path.vertices[0] for path in heads.get_paths()]), senders - receivers
    assert_allclose(np.arctan2(*tips.T), np.arctan2(*back.T))


def test_slices_have_the_memberships_areas():
    shares = [0.6, 0.3, 0.1]
    ax = plot_positions(pd.DataFrame([[0.0, 0.0]]), memberships=pd.DataFrame([shares]), pie=True)
    actors, areas = layer(ax, "actors"), {}
    for path, colour in zip(actors.get_paths(), actors.get_facecolors(), strict=True):
        x, y = path.vertices.T
        areas[to_hex(colour).upper()] = abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 / np.pi
    assert_allclose([areas[colour] for colour in COLOURS[:3]], shares, rtol=0.01)


def test_bipartite_modes_differ_in_shape():
    ax = plant(network=datasets.davis()).fit.plot()
    is_square = [len(path.vertices) == 5 for path in layer(ax, "actors").get_paths()]
    assert is_square == [False] * 18 + [True] * 14
    assert "second mode" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_many_clusters_have_distinct_marks_and_numbers():
    assert len({(cluster_colour(g), cluster_core(g)) for g in range(21)}) == 21
    ax = plant("euclidean(d=2, G=12)", datasets.football()).fit.plot(pie=True)
    assert [label.get_text() for label in shown_labels(ax)] == [str(g + 1) for g in range(12)]


def test_labels_never_overlap_and_the_missing_are_counted():
    ax = plant(network=datasets.dolphins()).fit.plot()
    shown = []
    for size in ((14, 11), (3.5, 3)):
        ax.figure.set_size_inches(size)
        boxes = [Text.get_window_extent(label) for label in shown_labels(ax)]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        shown.append(len(boxes))
    assert shown[1] < shown[0] == 62
    assert f"no room for {62 - shown[1]} of the labels" in [text.get_text() for text in ax.texts]


def test_chosen_labels():
    fit = plant(network=datasets.karate()).fit
    assert [label.get_text() for label in shown_labels(fit.plot(labels=[1, "34"]))] == ["1", "34"]
    assert shown_labels(fit.plot(labels=False)) == []


@pytest.mark.parametrize("what", ["positions", "coclustering"])
def test_names_stay_text(what):
    names = ["$x_1$", r"$\broken{$", "<b>", "50% & co", "_hidden", "=1+1"]
    figure = plant(network=ring(6, names)).fit.plot(what).figure
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    for name in ("$x_1$", r"$\broken{$", "&lt;b&gt;", "50% &amp; co", "_hidden"):
        assert f">{name}</text>" in svg.getvalue()


def test_posterior_of_G_shows_two_errors_and_trims_the_tail():
    probability = [0.3, 0.7, 0, 0, 0]
    frame = pd.DataFrame({"probability": probability, "mcse": 0.01}, index=range(1, 6))
    ax = plot_posterior_G(frame)
    assert [bar.get_height() for bar in ax.patches] == probability[:3]
    ends = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert_allclose(ends, [[0.28, 0.32], [0.68, 0.72], [0, 0.02]])


def test_coclustering_is_ordered_by_cluster():
    planted = plant(network=ring(names=list("abcdefghijkl")))
    planted.run.draws.labels[:] = planted.run.draws.labels[..., np.arange(12) * 5 % 12]
    ax = planted.fit.plot("coclustering")
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert planted.fit.clusters()[names].is_monotonic_increasing
    assert_allclose(ax.images[0].get_array(), planted.fit.coclustering().loc[names, names])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"what": "position"}, "Did you mean 'positions'"),
        ({"what": 0}, "draw's number must be"),
        ({"what": "G", "pie": True}, "does not use pie"),
        ({"pie": "yes"}, "True or False"),
        ({"G": 6}, "Too few draws"),
        ({"labels": ["nobody"]}, "not an actor"),
        ({"what": "summary", "labels": "name"}, "list of actors"),
        ({"ax": "left"}, "one matplotlib Axes"),
        ({"what": "summary", "ax": Figure().subplots()}, "four Axes"),
    ],
)
def test_bad_arguments_open_no_figure(arguments, message):
    with pytest.raises(InputError, match=message):
        plant().fit.plot(**arguments)
    assert pyplot.get_fignums() == []


@pytest.mark.parametrize("arguments", [{"what": "G"}, {"what": "coclustering"}, {"pie": True}])
def test_cluster_plots_need_clusters(arguments):
    with pytest.raises(InputError, match="no clusters"):
        plant("euclidean(d=2)").fit.plot(**arguments)
