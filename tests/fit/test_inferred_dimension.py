"""A fit whose dimension is inferred: its results, its files and its warnings."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from fit.cases import fitted
from scipy.special import expit

import pylpcm
from comparisons.benchmarks.model_cases import MODELS
from pylpcm import ConvergenceWarning, InputError, control_ergmm
from pylpcm.storage.checkpoint import Checkpoint

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
FORMULA = "monks ~ euclidean(d=1:4, G=1:6) + rreceiver"


def run(threads=1, **options):
    control = control_ergmm(mcse=0.03, chains=2, threads=threads, checkpoint_seconds=1e-3)
    return fitted(FORMULA, control=control, **options)


unbroken = cache(run)


def test_the_joint_posterior_has_both_margins():
    fit = unbroken()
    joint, of_d = fit.posterior_dG(), fit.posterior_d()
    assert joint.sum(axis=1).to_numpy() == pytest.approx(of_d["probability"])
    assert joint.sum().to_numpy() == pytest.approx(fit.posterior_G()["probability"])
    assert (joint.loc[2] / joint.loc[2].sum()).to_numpy() == pytest.approx(
        fit.posterior_G(d=2)["probability"]
    )
    assert fit.d == of_d["probability"].idxmax() and of_d["log_evidence"][fit.d] == 0
    assert f"Dimension: most probably {fit.d}" in repr(fit.summary())
    assert fit.tables()["posterior_dG"].shape == (4, 7)


def test_averages_weigh_each_dimension_by_its_probability():
    fit = unbroken()
    weights = fit.posterior_d()["probability"].loc[lambda p: p > 0]
    assert (weights > 0.1).sum() > 1
    expected = sum(weight * fit.predict(d=d) for d, weight in weights.items())
    assert np.nanmax(abs(fit.predict() - expected)) < 2e-3
    intercepts = {d: fit._record.at(d).run.draws.beta.mean() for d in weights.index}
    assert fit.coef().iloc[0] == pytest.approx(weights @ pd.Series(intercepts), abs=0.01)
    assert fit.summary().coefficients["mean"].to_numpy() == pytest.approx(fit.coef())
    given_G = fit.posterior_dG()[3].loc[lambda p: p > 1e-3]
    expected = sum(p * fit.predict(d=d, G=3) for d, p in given_G.items()) / given_G.sum()
    assert np.nanmax(abs(fit.predict(G=3) - expected)) < 5e-3


def test_draws_of_fewer_dimensions_keep_their_likelihood_when_pooled():
    record = unbroken()._record
    points, Y = record.pool().spread_points(40), record.model.network.to_numpy()
    assert not points["Z"][0, :, -1].any() and points["Z"][-1, :, -1].all()
    distances = np.linalg.norm(points["Z"][:, :, None] - points["Z"][:, None], axis=-1)
    chances = expit(points["beta"][:, :, None] + points["receiver"][:, None] - distances)
    totals = np.log(np.where(Y == 1, chances, 1 - chances))[:, ~np.eye(18, dtype=bool)].sum(axis=1)
    stored = np.concatenate([run.draws.lpY.ravel() for run in record.runs])
    assert abs(totals[:, None] - stored).min(axis=1).max() < 1e-3


def test_a_method_that_takes_G_takes_d():
    fit = unbroken()
    assert fit.positions().shape == (18, fit.d) and fit.positions(3, d=3).shape == (18, 3)
    assert fit.pmean(3, d=3)["Z"].shape == (18, 3) and fit.memberships(3, d=3).shape == (18, 3)
    assert "Z3" in fit.tables(d=3)["actors"] and fit.simulate(seed=1, d=1).n == 18
    assert "d = 3 and G = 3" in fit.plot(G=3, d=3).get_title("left")
    assert {patch.get_gid() for patch in fit.plot("dG").patches} >= {"P(d)", "P(G)"}
    with pytest.raises(InputError, match="from 1 to 4"):
        fit.positions(d=5)
    with pytest.raises(InputError, match="fixed d"):
        pylpcm.merge(fit, fit)
    with pytest.raises(InputError, match="needs one d"):
        pylpcm.simulate("~ euclidean(d=1:3)", fit.network)


def test_a_fixed_dimension_is_certain():
    fit = fitted("monks ~ euclidean(d=2, G=1:4)", 100)
    assert fit.d == 2 and fit.posterior_d()["probability"].to_dict() == {2: 1}
    for call, words in (
        (lambda: fit.clusters(d=3), "d = 2 alone"),
        (lambda: fit.plot("dG"), "fixed"),
    ):
        with pytest.raises(InputError, match=words):
            call()


def test_a_short_run_and_a_range_that_bites_are_warned_of():
    fit = unbroken()
    short = max(set(fit._record.ladder.reached) - set(fit._record.ladder.in_full))
    with pytest.warns(ConvergenceWarning, match="only a short run"):
        fit.positions(d=short)
    with pytest.warns(ConvergenceWarning, match="d = 2, the top of the range 1:2"):
        monks, control = pylpcm.datasets.monks(), control_ergmm(200, 100, 1, 2)
        pylpcm.ergmm("~ euclidean(d=1:2, G=1:5)", monks, control=control, seed=1)


def test_it_is_saved_whole_and_extends_to_a_smaller_error(tmp_path):
    fit = unbroken()
    fit.save(tmp_path / "fit")
    loaded = pylpcm.load(tmp_path / "fit")
    assert repr(loaded.summary()) == repr(fit.summary())
    longer = loaded.extend(mcse=0.015, verbose=False)
    assert longer.posterior_d()["mcse"].max() <= 0.075 < fit.posterior_d()["mcse"].max()


def test_extending_a_converged_fit_adds_passages():
    fit = fitted("monks ~ euclidean(d=1:3, G=1:6)", control=control_ergmm(mcse=0.03))
    longer = fit.extend(verbose=False)
    assert fit.converged and longer.converged
    assert longer.posterior_d()["mcse"].max() < 0.8 * fit.posterior_d()["mcse"].max()


@pytest.mark.parametrize(
    "moment",
    [
        lambda ladder: len(ladder.bridges) == 2,
        lambda ladder: any(in_full and plan.stage is None for plan, in_full in ladder.pending),
    ],
    ids=["scouting", "in a full run"],
)
def test_it_resumes_exactly_on_any_number_of_threads(moment, monkeypatch, tmp_path):
    def hear(self, progress):
        if moment(progress()):
            raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Checkpoint, "hear", hear)
        run(checkpoint=tmp_path / "run")
    assert pylpcm.interrupted_fit().status == "unreliable"
    resumed = run(threads=2, checkpoint=tmp_path / "run")
    assert resumed.posterior_dG().equals(unbroken().posterior_dG())


def test_a_run_without_time_says_so():
    fit = fitted(FORMULA, control=control_ergmm(time_limit=1e-6))
    assert fit.status == "unreliable" and "before it had tried" in fit.summary().problems[0]
    assert fit.posterior_d()["mcse"].isna().all() and "mcse" not in repr(fit)


@pytest.mark.validation
@pytest.mark.parametrize("name", [name for name in MODELS if "d=2" in MODELS[name][0]])
def test_every_kind_of_model_can_infer_d(name):
    formula, options = MODELS[name]
    formula = formula.replace(", var.mul=1/16, var.df=6, pK=3", "")  # these are for a fixed d
    fit = fitted(formula.replace("d=2", "d=1:3"), 200, **options)
    assert np.isfinite(fit.posterior_d()["log_evidence"].dropna()).sum() > 1
    assert np.isfinite(fit.coef()).all() and "Dimension" in repr(fit.summary())
