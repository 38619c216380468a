from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from posterior.synthetic import plant
from scipy import stats
from scipy.spatial.distance import cdist, pdist

from pylpcm.errors import InputError, PylpcmError
from pylpcm.posterior import Sample


def test_axes_are_chain_and_draw_and_labels_are_as_sampled():
    planted = plant()
    sample, draws = planted.fit.sample, planted.run.draws
    assert sample.Z.shape == (2, 200, 12, 2)
    assert_array_equal(sample.Z_K, draws.labels + 1)
    for name in ("beta", "lpY", "G"):
        assert_array_equal(getattr(sample, name), getattr(draws, name))
    assert_array_equal(sample.gamma, draws.hyper["gamma"])
    assert {"Z", "kappa", "given"} <= set(dir(sample))
    assert "2 × 200 draws" in repr(sample)


def test_positions_are_matched_to_the_likeliest_draw():
    planted = plant()
    Z, raw = planted.fit.sample.Z.reshape(400, 12, 2), planted.run.draws.Z.reshape(400, 12, 2)
    assert_allclose(pdist(Z[7]), pdist(raw[7]), atol=1e-5)
    # At the optimum the cross-product with the reference is symmetric.
    cross = Z.transpose(0, 2, 1) @ Z[planted.run.draws.lpY.argmax()]
    assert_allclose(cross, cross.transpose(0, 2, 1), atol=1e-3)
    assert Z.std(axis=0).max() < 0.07


@pytest.mark.filterwarnings("ignore:Only 100 of 400 draws")
def test_given_pools_the_draws_with_that_G_in_the_same_frame():
    planted = plant()
    sample = planted.fit.sample
    given = sample.given(4)
    assert len(given) == 100
    assert_allclose(given.Z, sample.Z[sample.G == 4], atol=1e-6)
    assert_array_equal(given.beta, sample.beta[sample.G == 4])
    assert_array_equal(given.Z_K, np.tile(planted.clusters + 1, (100, 1)))
    assert sample.given(np.int64(4)) is sample.given(4.0) is given


@pytest.mark.parametrize("d", [1, 2, 3])
def test_components_follow_their_closed_forms(d):
    """Each probability transform is uniform, for three full components and an empty one."""
    planted = plant(f"euclidean(d={d}, G=1:6)", draws=4000)
    kappa = np.random.default_rng(1).uniform(0.5, 4, (2, 4000))
    draws = replace(planted.run.draws, hyper={**planted.run.draws.hyper, "kappa": kappa})
    given = Sample(planted.model, draws, 1).given(4)
    raw, prior = draws.Z[draws.G == 4].astype(float), planted.model.mixture
    # Where the sampler's origin, the prior's centre, lies in the aligned frame.
    affine = np.concatenate([raw, np.ones((len(raw), 12, 1))], axis=2)
    origin = (np.linalg.pinv(affine) @ given.Z)[:, -1]

    for g in range(4):
        x = given.Z[:, planted.clusters == g] - origin[:, None]
        size, total = x.shape[1], x.sum(axis=1)
        shrunk = size + given.kappa
        rate = ((x**2).sum(axis=(1, 2)) - (total**2).sum(axis=1) / shrunk + given.gamma) / 2
        variance = given.Z_var[:, g]
        residual = given.Z_mean[:, g] - origin - total / shrunk[:, None]
        for uniform in (
            stats.gamma.cdf(1 / variance, (size * d + prior.delta) / 2, scale=1 / rate),
            stats.norm.cdf(residual / np.sqrt(variance / shrunk)[:, None]).ravel(),
            stats.beta.cdf(given.Z_pK[:, g], size + prior.alpha, 12 - size + 3 * prior.alpha),
        ):
            assert stats.kstest(uniform, "uniform").pvalue > 1e-3


@pytest.mark.filterwarnings("ignore:Only 100 of 400 draws")
def test_components_depend_on_the_seed_and_not_on_the_order_of_calls():
    planted = plant()
    first, second, other = (Sample(planted.model, planted.run.draws, s) for s in (1, 1, 2))
    assert second.given(4).Z_pK.shape == (100, 4)
    assert_array_equal(first.given(3).Z_mean, second.given(3).Z_mean)
    assert not np.array_equal(first.given(3).Z_mean, other.given(3).Z_mean)


def test_latentnets_parameters_move_with_positions_and_labels():
    planted = plant("euclidean(d=2, G=3)")
    sample, draws = planted.fit.sample, planted.run.draws
    before = cdist(draws.Z[1, 5], draws.hyper["Z_mean"][1, 5])
    assert_allclose(cdist(sample.Z[1, 5], sample.Z_mean[1, 5]), before, atol=1e-5)
    given = sample.given(3)
    assert_allclose(given.Z_var, np.tile([0.1, 0.2, 0.3], (400, 1)))
    assert_allclose(given.Z_pK, np.tile([1 / 6, 2 / 6, 3 / 6], (400, 1)))
    assert given.Z_mean.std(axis=0).max() < 0.05


def test_without_clusters():
    sample = plant("euclidean(d=2)").fit.sample
    assert sample.Z_var.shape == (2, 200, 1)
    assert sample.given(0).Z_var.shape == (400, 1)
    assert not hasattr(sample, "Z_K")
    with pytest.raises(InputError, match="no clusters"):
        sample.given(2)


def test_a_missing_quantity_says_where_to_look():
    with pytest.raises(PylpcmError, match=r"sample\.given\(G\)\.Z_mean"):
        _ = plant().fit.sample.Z_mean


@pytest.mark.parametrize(
    ("G", "message"),
    [
        (1, "2 of 400, where estimates need 20. There are enough for G = 3, 4"),
        (6, "0 of 400"),
        (7, "from 1 to 6"),
        (-1, "from 1 to 6"),
        *((bad, "whole number") for bad in (2.5, "3", True, None, [3], np.nan, np.inf)),
    ],
)
def test_unusable_G(G, message):
    with pytest.raises(InputError, match=message):
        plant().fit.sample.given(G)


def test_a_very_short_run_can_be_looked_at():
    assert len(plant("euclidean(d=2, G=2)", draws=1).fit.sample.given(2)) == 2


def test_draws_cannot_be_changed_by_accident():
    sample = plant().fit.sample
    for array in (sample.Z, sample.beta, sample.given(3).Z_var):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
