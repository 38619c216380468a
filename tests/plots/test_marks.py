"""Colours, sizes and shapes, the actors that are set apart, and the scales of `gof`."""

import io
from functools import cache

import matplotlib
import numpy as np
import pandas as pd
import pytest
from fit.cases import fitted, inferred
from matplotlib import pyplot
from matplotlib.colors import to_hex
from posterior.synthetic import plant, ring
from scipy.spatial.distance import pdist

from pylpcm import InputError, as_network, datasets
from pylpcm.plots import marks
from pylpcm.plots.glyphs import outline
from pylpcm.posterior.gof_panels import MOST_BINS, panel_of


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def layer(ax, gid):
    return next(child for child in ax.get_children() if child.get_gid() == gid)


def by_actor(fit, ax, measure):
    """Read something from each actor's mark, in the actors' order."""
    actors, xy = layer(ax, "actors"), fit.layout().iloc[:, :2].to_numpy()
    rows = np.linalg.norm(actors.get_offsets() - xy[:, None], axis=2).argmin(axis=1)
    return np.array(measure(actors), dtype=object)[rows]


def test_each_channel_follows_its_variable_and_has_a_key():
    fit = inferred()
    groups = fit.network.vertices["group"]
    ax = fit.plot(color="group", size="receiver", shape="cluster")
    colours = by_actor(fit, ax, lambda x: list(map(to_hex, x.get_facecolors())))
    assert pd.crosstab(colours, groups.to_numpy()).gt(0).sum().tolist() == [1] * groups.nunique()
    areas = by_actor(fit, ax, lambda x: x.get_sizes()).astype(float)
    assert np.corrcoef(areas, fit.random_effects()["receiver"])[0, 1] == pytest.approx(1)
    corners = by_actor(fit, ax, lambda x: [len(path.vertices) for path in x.get_paths()])
    assert pd.factorize(corners)[0].tolist() == (fit.clusters() - 1).tolist()
    legend = ax.get_legend()
    texts = [text.get_text().strip() for text in legend.get_texts()]
    assert legend.get_title().get_text() == "group"
    assert {*groups, "cluster", "receiver effect"} <= set(texts)
    keyed = {
        t: to_hex(h.get_markerfacecolor())
        for t, h in zip(texts, legend.legend_handles, strict=True)
    }
    assert colours.tolist() == [keyed[group] for group in groups]


def test_a_series_is_matched_by_name_and_the_rest_are_missing():
    fit = inferred()
    ax = fit.plot(color=pd.Series({"Basil": 0.5, "Gregory": 1.5, "Nobody": 9.5}))
    colours = by_actor(fit, ax, lambda x: [to_hex(c).upper() for c in x.get_facecolors()])
    assert set(fit.network.names[colours != marks.MISSING]) == {"Basil", "Gregory"}


def test_rare_categories_share_a_colour_and_shapes_have_one_area():
    colours, key = marks.colours_of(
        pd.Series([*range(30), *range(10, 25), None]).astype("category")
    )
    assert [entry.label for entry in key.entries][-3:] == ["24", "15 others", "missing"]
    assert (colours == marks.OTHER).sum() == 15
    for shape in range(1, len(marks.SHAPES)):
        x, y = outline(shape).vertices.T
        assert abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(np.pi)


def test_a_legends_text_stays_text():
    vertices = pd.DataFrame({"$a$": ["$x_1$", r"$\broken{$", "_hidden"] * 4})
    figure = plant(network=as_network(ring().to_numpy(), vertices=vertices)).fit.plot(color="$a$")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.figure.savefig(svg := io.StringIO(), format="svg")
    for text in "$a$", "$x_1$", r"$\broken{$", "_hidden":
        assert f">{text}</text>" in svg.getvalue()


@cache
def with_isolates():
    return fitted("~ euclidean(d=2, G=1:4)", 600, data=np.pad(datasets.monks().to_numpy(), (0, 5)))


@pytest.mark.filterwarnings("ignore::pylpcm.ModelWarning")
def test_isolates_are_set_apart_unless_that_is_declined():
    fit = with_isolates()
    assert fit.layout()["placed"].tolist() == [True] * 18 + [False] * 5
    ax = fit.plot()
    box, xy = layer(ax, "tray").get_bbox(), layer(ax, "actors").get_offsets()
    assert len({tuple(at) for at in xy if box.contains(*at)}) == 5
    assert layer(ax, "tray caption").get_text().strip() == "Place unknown: 5 actors"
    kept = fit.plot(set_apart=False)
    assert "5 of the 23 actors are unknown" in " ".join(layer(kept, "note").get_text().split())
    reach = np.linalg.norm(fit.layout()[["Z1", "Z2"]], axis=1)
    assert reach[18:].min() > reach[:18].max()


@pytest.mark.parametrize("what", ["positions", "pmean"])
def test_a_circle_holds_what_its_note_says(what):
    fit = plant(network=ring(60)).fit
    ax = fit.plot(what)
    xy = (fit.layout() if what == "positions" else fit.positions())[["Z1", "Z2"]]
    for cluster, circle in enumerate(ax.patches, 1):
        members = xy[fit.clusters() == cluster].to_numpy()
        inside = np.linalg.norm(members - circle.center, axis=1) <= circle.radius
        assert inside.mean() == 0.75
    assert "holds 75%" in " ".join(layer(ax, "note").get_text().split())


def test_references_turn_and_renumber_a_picture_by_the_shared_actors():
    fit = inferred()
    xy = fit.layout()[["Z1", "Z2"]]
    turned = pd.DataFrame(xy.to_numpy() @ [[0, 1], [1, 0]] + 5, xy.index)
    reference = pd.concat([turned.iloc[4:], pd.DataFrame([[99, 99]], ["Nobody"])])
    ax = fit.plot(Z_ref=reference, Z_K_ref=(4 - fit.clusters()).iloc[2:])
    assert np.sort(np.array(layer(ax, "actors").get_offsets()), axis=0) == pytest.approx(
        np.sort(turned, 0)
    )
    assert ax.patches[0].center == pytest.approx(turned[fit.clusters() == 3].mean(), abs=0.1)


def test_a_fit_aligns_to_another_on_the_actors_that_they_share():
    whole = inferred()
    part = fitted("~ euclidean(d=2, G=3)", data=whole.network.subset(whole.network.names[3:]))
    flipped = part.positions() * [1, -1]
    again = fitted("~ euclidean(d=2, G=3)", data=whole.network, Z_ref=flipped, Z_K_ref=part)
    shared = again.positions().loc[flipped.index]
    assert np.diag(np.corrcoef(shared.T, flipped.T), 2).min() > 0.9
    assert (again.clusters()[flipped.index] == part.clusters()).mean() > 0.85
    with pytest.raises(InputError, match="has 2 of this network's actors, and needs 3"):
        whole.plot(Z_ref=flipped.iloc[:2])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"color": "grup"}, "Did you mean 'group'"),
        ({"color": [1, 2]}, "2 values, for 18 actors"),
        ({"color": "group", "pie": True}, "Leave out pie or color"),
        ({"shape": range(18)}, "can tell 8 categories apart"),
        ({"size": "degree", "rand_eff": "receiver"}, "both set"),
        ({"what": "mkl", "set_apart": True}, "for the default picture"),
        ({"what": "G", "color": "group"}, "does not use color"),
    ],
)
def test_bad_marks_open_no_figure(options, words):
    with pytest.raises(InputError, match=words):
        inferred().plot(**options)
    assert not pyplot.get_fignums()


def test_marks_reach_the_grid_and_three_dimensions():
    fit = plant("euclidean(d=3, G=3)", datasets.karate()).fit
    panel = fit.plot("pairs", color="club").axes[0]
    assert len(np.unique(layer(panel, "actors").get_facecolors(), axis=0)) == 2
    solid = fit.plot(three_d=True, shape="club")
    assert [len(x.get_offsets()) for x in solid.collections if x.get_gid() == "actors"] == [17, 17]
    assert pdist(fit.layout().iloc[:, :3]) == pytest.approx(pdist(fit.positions()), abs=0.1)


def test_wide_degrees_are_binned_and_keep_their_totals():
    simulated = pd.DataFrame(np.random.default_rng(1).poisson(2, (50, 300)))
    observed = simulated.iloc[0].where(simulated.columns < 280, 9)
    panel = panel_of("degree", observed, simulated, [290], logodds=False)
    assert len(panel.levels) <= MOST_BINS
    assert (panel.levels[0], panel.levels[-1][-4:]) == ("0", "–299")
    assert panel.observed.sum() == observed.sum()
    assert panel.missed.tolist() == [False] * (len(panel.levels) - 1) + [True]


def test_a_rare_triad_that_fails_stands_out_beside_a_common_one():
    simulated = pd.DataFrame(
        np.random.default_rng(1).poisson([1e6, 20], (100, 2)), columns=["a", "b"]
    )
    panel = panel_of("triadcensus", pd.Series({"a": 1e6, "b": 200}), simulated, ["b"], False)
    height = np.ptp(np.r_[panel.observed, panel.simulated.ravel()])
    assert panel.observed[1] - panel.simulated[:, 1].max() > height / 4
    assert abs(panel.observed[0]) < height / 10
