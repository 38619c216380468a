"""Pictures of more than two dimensions."""

from functools import cache

import numpy as np
import pytest
from fit.cases import fitted, inferred
from matplotlib import pyplot
from plots.test_model_plots import artist
from scipy.spatial.distance import pdist

from pylpcm import InputError
from pylpcm.fit.figures.scenes import Options, scene
from pylpcm.posterior.views import best_view


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@cache
def four():
    return fitted("monks ~ euclidean(d=4, G=3)")


def drawn(fit, rotate=None):
    return scene(fit._record, "positions", Options(rotate=rotate))["positions"].to_numpy()[:, :2]


def test_the_view_follows_the_clusters_and_not_the_widest_axis():
    rng, clusters = np.random.default_rng(1), np.arange(3000) % 3
    Z = (
        rng.normal(0, [6, 0.3, 0.3, 0.3], (3000, 4))
        + np.array([[0, 0, 0, 0], [0, 0, 3, 0], [0, 0, 0, 3]])[clusters]
    )
    view, own = best_view(Z, clusters), best_view(Z, clusters, turns=False)
    assert view.rotation.T @ view.rotation == pytest.approx(np.eye(4))
    assert abs(view.rotation[:2, :2]).max() < 0.15
    assert view.between[:2].sum() > 0.99 > 0.02 > own.between[:2].sum()
    assert view.spread == pytest.approx((Z @ view.rotation).var(axis=0) / Z.var(axis=0).sum())
    alone = best_view(Z, 0 * clusters)
    assert alone.between is None and abs(alone.rotation[0, 0]) > 0.99


def test_two_far_clusters_do_not_hide_the_near_ones():
    centres = np.array([[0, 0, -2], [0, 0, 2], [0, 0, 6], [0, 0, -6], [40, 0, 0], [0, 40, 0]])
    clusters = np.arange(600) % 6
    Z = centres[clusters] + np.random.default_rng(1).normal(0, 0.5, (600, 3))
    assert pdist((centres @ best_view(Z, clusters).rotation)[:, :2]).min() > 3


def test_the_picture_is_turned_and_says_how_much_it_shows():
    fit = four()
    Z, ax = fit.layout().iloc[:, :4].to_numpy(float), fit.plot(labels=False)
    shown = drawn(fit)
    assert np.sort(np.asarray(artist(ax, "actors").get_offsets()), axis=0) == pytest.approx(
        np.sort(shown, axis=0)
    )
    share = shown.var(axis=0).sum() / Z.var(axis=0).sum()
    assert f"Shows {share:.0%} of the spread, 100% of the separation" in ax.get_title("left")
    for cluster, circle in enumerate(ax.patches[:3], 1):
        assert circle.center == pytest.approx(
            shown[fit.clusters() == cluster].mean(axis=0), abs=0.2
        )
    cloud = artist(fit.plot("cloud"), "means").get_offsets()
    assert np.diag(np.corrcoef(cloud.T, shown.T), 2).min() > 0.95
    assert drawn(fit, rotate=False) == pytest.approx(Z[:, :2])
    assert fit.plot(rotate=False).get_xlim() != ax.get_xlim()


def test_a_users_reference_keeps_its_axes():
    fit = fitted("monks ~ euclidean(d=4, G=3)", Z_ref=four().positions())
    assert drawn(fit) == pytest.approx(fit.layout().iloc[:, :2].to_numpy())


def test_the_grid_has_every_pair_of_axes():
    panels = [ax for ax in four().plot("pairs").axes if ax.axison]
    squares = sum(pdist(artist(ax, "actors").get_offsets(), "sqeuclidean") for ax in panels)
    assert len(panels) == 6
    assert squares / 3 == pytest.approx(pdist(four().layout().iloc[:, :4], "sqeuclidean"))
    with pytest.raises(InputError, match="three dimensions or more"):
        inferred().plot("pairs")
