"""The plots of estimates, draws and goodness of fit."""

import io

import numpy as np
import pytest
from fit.cases import case, fitted, inferred
from matplotlib import pyplot
from matplotlib.colors import to_rgba

from pylpcm import InputError, control_ergmm
from pylpcm.posterior.density import position_densities

pytestmark = pytest.mark.filterwarnings("ignore:The likelihood fits")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def artist(ax, gid):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=40)
    return next(child for child in ax.get_children() if child.get_gid() == gid)


@pytest.mark.parametrize("what", ["mkl", "mle", "pmode", "pmean", 5])
def test_each_estimate_is_drawn_where_it_is(what):
    fit = inferred()
    Z = (fit.draw(what) if what == 5 else getattr(fit, what)()).Z.to_numpy()
    drawn = artist(fit.plot(what), "actors").get_offsets()
    assert np.unique(drawn, axis=0) == pytest.approx(np.unique(Z, axis=0))


def test_area_follows_the_random_effect_and_colour_the_attribute():
    fit = inferred()
    ax, mean = fit.plot(rand_eff="receiver", edge_col=["red", "blue"] * 44), fit.pmean()
    sizes = np.sort(artist(ax, "actors").get_sizes())
    assert np.diff(np.log(sizes)) == pytest.approx(np.diff(np.sort(mean.receiver)), abs=1e-4)
    assert tuple(artist(ax, "ties").get_colors()[1][:3]) == to_rgba("blue")[:3]
    assert (
        len(np.unique(artist(fit.plot(edge_col="nominations"), "ties").get_colors(), axis=0)) == 3
    )


def test_zooming_frames_the_chosen_actors():
    fit = inferred()
    chosen = fit.positions()[fit.clusters() == 2]
    whole, ax = fit.plot(), fit.plot(zoom_on=chosen.index)
    for axes in whole, ax:
        artist(axes, "actors")
    assert np.ptp(ax.get_xlim()) < np.ptp(whole.get_xlim()) / 2
    assert chosen["Z1"].between(*ax.get_xlim()).all()


@pytest.mark.parametrize("d", [1, 2, 3])
def test_clouds_and_densities_in_any_dimension(d):
    fit = fitted(f"monks ~ euclidean(d={d}, G=2) + rsender")
    assert len(artist(fit.plot("cloud"), "cloud").get_offsets()) == 400 * 18
    title, *shown = fit.plot("density").get_title("left").splitlines()
    assert title == "Density of the positions given G = 2"
    assert [line.split()[0] for line in shown] == ["Shows"] * (d > 2)
    if d == 3:
        assert len(artist(fit.plot(three_d=True, rand_eff="total"), "actors").get_sizes()) == 18
        assert artist(fit.plot("cloud", three_d=True), "cloud").axes.name == "3d"


def test_a_density_integrates_to_each_clusters_share():
    rng = np.random.default_rng(1)
    labels = (rng.random(20_000) < 0.3).astype(int)
    grid, densities = position_densities(
        rng.normal(size=(20_000, 2)) + [[0, 0], [6, 1]] * 10_000, labels, 2
    )
    cell = np.diff(grid[0])[0] * np.diff(grid[1])[0]
    assert densities.sum(axis=(1, 2)) * cell == pytest.approx([0.7, 0.3], abs=0.01)


@pytest.mark.parametrize("name", ["plain", "bipartite", "normal", "self-ties"])
def test_gof_draws_the_observed_counts(name):
    result = case(name).gof(10, seed=1)
    figure = result.plot()
    assert len(figure.axes) == len(result.tables)
    assert (
        artist(figure.axes[0], "observed").get_ydata().tolist()
        == next(iter(result.tables.values()))["observed"].tolist()
    )
    assert np.isfinite(artist(result.plot(logodds=True).axes[-1], "observed").get_ydata()).all()


def test_diagnostics_of_many_coefficients_and_of_the_burn_in():
    fit = fitted("monks ~ receiver", control=control_ergmm(40, 400, store_burnin=True))
    assert len(fit.mcmc_diagnostics().axes) == 2 * 12
    assert len(fit.summary().problems) <= 6
    assert (
        fit.mcmc_diagnostics(which="receiver2", burnin=True).axes[0].get_title("right") == "burn-in"
    )
    with pytest.raises(InputError, match="store_burnin=True"):
        inferred().mcmc_diagnostics(burnin=True)


@pytest.mark.parametrize(
    ("what", "options", "words"),
    [
        ("positions", {"rand_eff": "sender"}, '"receiver" or "total"'),
        ("positions", {"edge_col": "votes"}, "one for each of the 88 ties"),
        ("positions", {"three_d": True}, "needs three dimensions"),
        ("positions", {"zoom_on": ["Nobody"]}, "zoom_on names 'Nobody'"),
        ("cloud", {"pie": True}, "does not use pie"),
        (5, {"G": 3}, "does not use G"),
    ],
)
def test_bad_options_open_no_figure(what, options, words):
    with pytest.raises(InputError, match=words):
        inferred().plot(what, **options)
    assert not pyplot.get_fignums()
