import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from posterior.synthetic import plant, ring
from scipy.spatial.distance import pdist

from pylpcm import control_ergmm, datasets, ergmm
from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.export.plain_data import fit_data

NAMES = [f"actor {letter}" for letter in "lkjihgfedcba"]
MODELS = {
    "euclidean(d=2)": 0,
    "euclidean(d=1) - 1": 0,
    "euclidean(d=3, G=1)": 1,
    "euclidean(d=2, G=4)": 4,
    "euclidean(d=2, G=2:2)": 2,
    "euclidean(d=1, G=1:6)": 3,
    "euclidean(d=4, G='auto') - 1": 3,
}


@pytest.mark.parametrize(("terms", "G"), MODELS.items())
def test_estimates_recover_what_was_planted(terms, G):
    planted = plant(terms, ring(names=NAMES))
    fit = planted.fit
    assert fit.G == G
    assert list(fit.positions().index) == NAMES
    assert_allclose(pdist(fit.positions()), pdist(planted.positions), atol=0.03)
    assert list(fit.coef().index) == ([] if "- 1" in terms else ["(Intercept)"])
    assert_allclose(fit.coef(), planted.run.draws.beta.mean(axis=(0, 1)))
    if G:
        assert fit.clusters().to_dict() == dict(zip(NAMES, planted.clusters + 1, strict=True))
        assert list(fit.memberships().columns) == list(range(1, G + 1))
        assert_array_equal(fit.memberships(), np.eye(G)[planted.clusters])


@pytest.mark.parametrize("terms", MODELS)
def test_every_model_reports_itself(terms):
    fit = plant(terms).fit
    assert terms in repr(fit)
    assert terms in str(fit.summary())
    assert max(map(len, str(fit.summary()).splitlines())) <= 80
    data = json.loads(json.dumps(fit_data(fit._record), allow_nan=False))
    assert data["G"] == fit.G
    assert data["diagnostics"][0]["rhat"] is None
    assert [actor["position"] for actor in data["actors"]] == fit.positions().to_numpy().tolist()


@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
@pytest.mark.parametrize("G", ["3", "1:8"])
def test_a_real_fit_finds_the_monks_factions(G):
    monks = datasets.monks()
    fit = ergmm(f"monks ~ euclidean(d=2, G={G})", control=control_ergmm(2000, 2000, 5), seed=1)
    factions = pd.factorize(monks.vertices["group"])[0] + 1
    assert_array_equal(fit.clusters(G=3), factions)
    mean_distances = np.mean([pdist(draw) for draw in fit.sample.given(3).Z], axis=0)
    assert np.corrcoef(pdist(fit.positions(G=3)), mean_distances)[0, 1] > 0.95
    assert pickle.loads(pickle.dumps(fit)).memberships().equals(fit.memberships())


def test_coclustering_spans_every_G():
    together = plant(network=ring(names=NAMES)).fit.coclustering()
    assert together.loc["actor l", "actor k"] == 1
    assert together.loc["actor l", "actor a"] == 2 / 400


@pytest.mark.parametrize("method", ["memberships", "clusters", "coclustering"])
def test_cluster_results_need_clusters(method):
    with pytest.raises(InputError, match="no clusters"):
        getattr(plant("euclidean(d=2)").fit, method)()


@pytest.mark.parametrize("method", ["positions", "memberships", "clusters"])
def test_G_is_checked(method):
    with pytest.raises(InputError, match="Too few draws"):
        getattr(plant().fit, method)(G=5)
    with pytest.raises(InputError, match="has G = 3"):
        getattr(plant("euclidean(d=2, G=3)").fit, method)(G=2)


@pytest.mark.parametrize(
    "method", ["posterior_G", "positions", "memberships", "clusters", "coclustering", "coef"]
)
def test_results_are_copies(method):
    get = getattr(plant().fit, method)
    before = get().copy()
    changed = get()
    changed.iloc[0] = 99
    assert get().equals(before)


def test_pickle_keeps_results_and_drops_caches():
    fit = plant().fit
    size = len(pickle.dumps(fit))
    centres, positions = fit.sample.given(3).Z_mean, fit.positions()
    assert len(pickle.dumps(fit)) == size
    restored = pickle.loads(pickle.dumps(fit))
    assert_array_equal(restored.sample.given(3).Z_mean, centres)
    pd.testing.assert_frame_equal(restored.positions(), positions)
    assert_array_equal(pickle.loads(pickle.dumps(fit.sample)).Z, fit.sample.Z)


def test_summary_shows_the_whole_fit():
    planted = plant()
    summary = planted.fit.summary()
    text = " ".join(str(summary).split())
    for expected in (
        planted.fit.network.describe(),
        planted.fit.network.direction_note,
        "gamma=0.103 (sd 0.0257)",
        "Poisson(1), cut to 1:6",
        "most probably 3",
        "3 0.745 0.022 0.995",
        "Every other G",
        "cluster actors mean_size 1 4 4.0",
        "2 chains of 2,000 sweeps after a burn-in of 1,000",
        "Kernel portable",
        "positions=31.0%, M1=0.2%",
        "Diagnostics: converged",
        "<0.001 1,234 -",
    ):
        assert expected in text
    interval = np.quantile(planted.run.draws.beta, [0.025, 0.975])
    assert_allclose(summary.coefficients.loc["(Intercept)", ["2.5%", "97.5%"]], interval)


def test_problems_are_prominent_and_stay_text():
    fit = plant(problems=["<b> & $x_1$ disagree."]).fit
    assert not fit.converged
    assert "NOT converged" in repr(fit)
    assert "NOT converged" in str(fit.summary()).splitlines()[0]
    assert "<b> & $x_1$ disagree." in str(fit.summary())
    assert "&lt;b&gt; &amp; $x_1$ disagree." in fit.summary()._repr_html_()


def test_summary_says_when_the_range_bites():
    assert "the top of the range 1:4" in str(plant("euclidean(d=2, G=1:4)").fit.summary())


def test_summary_survives_a_most_probable_G_without_draws():
    planted = plant()
    planted.run.diagnosis.posterior_G.loc[5, "probability"] = 0.9
    assert "Too few draws have G = 5" in str(planted.fit.summary())
    assert fit_data(planted.fit._record)["actors"] is None


def test_estimates_given_a_rare_G_warn():
    fit = ergmm("~ euclidean(d=2, G=1:10)", datasets.monks(), seed=1)
    counts = np.bincount(fit.sample.G.ravel())
    rare = np.flatnonzero((counts >= 20) & (counts < 200))[0]
    with pytest.warns(ConvergenceWarning, match=f"G={rare}:{rare}") as caught:
        fit.clusters(rare)
    assert [warning.filename for warning in caught] == [__file__]
    fit.clusters(4)  # a warning here would be an error
