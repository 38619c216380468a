"""Fits whose draws are planted in two known layouts."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from posterior.synthetic import random_turns
from scipy.spatial.distance import pdist

import pylpcm
from pylpcm import Fit, InputError
from pylpcm.fit.export.plain_data import fit_data
from pylpcm.fit.figures.scenes import Options, scene
from pylpcm.posterior import blocks
from pylpcm.rpackage import drawing
from pylpcm.sampler.modes.modes import Modes

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
LAYOUTS = 3 * np.random.default_rng(1).normal(size=(3, 18, 2))
CLUSTERS = np.array([np.arange(18) // 6, np.r_[[0] * 4, [1] * 8, [2] * 6]])
# The second layout has seven draws in ten, so it is mode 1. The third has none.
MIXED = (np.random.default_rng(2).permutation(400) < 280).astype(int).reshape(4, 100)


@cache
def base():
    control, monks = pylpcm.control_ergmm(400, 20, 1), pylpcm.datasets.monks()
    return pylpcm.ergmm("~ euclidean(d=2, G=1:6)", monks, control=control, seed=1)


def planted(which=MIXED, G=3):
    """Return a fit whose draws are in the layouts `which`, (chain, draw), turned at random."""
    rng, run = np.random.default_rng(3), base()._run
    turns = random_turns(rng, 400, 2).reshape(4, 100, 2, 2)
    Z = (LAYOUTS[which] + 0.05 * rng.normal(size=(4, 100, 18, 2))) @ turns
    draws = replace(
        run.draws,
        Z=Z.astype(np.float32),
        labels=CLUSTERS[which].astype(np.int16),
        lpY=-100.0 - 5 * which,
        beta=1.0 * which[..., None],
        G=np.broadcast_to(G, which.shape).astype(np.int32),
        occupied=np.full(which.shape, 3, np.int32),
    )
    posterior = run.diagnosis.posterior_G
    posterior = posterior.assign(probability=1.0 * (posterior.index == 3))
    modes = Modes(LAYOUTS, np.full((3, 18), 0.0025), np.zeros((3, 1)), np.ones(3), np.ones(3))
    diagnosis = replace(run.diagnosis, posterior_G=posterior)
    return Fit(base()._model, replace(run, draws=draws, modes=modes, diagnosis=diagnosis))


def is_layout(positions, number):
    return np.allclose(pdist(positions), pdist(LAYOUTS[number]), atol=0.1)


def test_visited_modes_are_numbered_by_weight(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 1000)
    modes = planted(G=4 - MIXED).modes()
    assert modes.index.tolist() == [1, 2]
    assert_allclose(modes[["weight", "lpY", "G"]], [[0.7, -105, 3], [0.3, -100, 4]])
    assert modes["mcse"].between(0.015, 0.04).all()


def test_a_lone_mode_has_one_row_and_changes_nothing():
    fit = base()
    assert fit.modes()[["weight", "mcse", "G"]].to_numpy().tolist() == [[1, 0, fit.G]]
    assert fit.positions(mode=1).equals(fit.positions())
    assert "Modes" not in repr(fit.summary())
    assert fit_data(fit._record)["positions_mode"] is None
    with pytest.raises(InputError, match="all in one mode"):
        fit.positions(mode=2)


@pytest.mark.parametrize("visit", [slice(None), slice(40, 42)])
def test_a_mode_that_some_chain_never_entered_has_a_large_error(visit):
    which = np.zeros((4, 100), int)
    which[0, visit] = 1
    assert (planted(which).modes()["mcse"] > 0.15).all()


def test_positions_and_centres_come_from_one_mode_and_the_rest_from_all():
    fit = planted()
    assert is_layout(fit.positions(), 1) and is_layout(fit.positions(mode=2), 0)
    point = fit.pmean()
    assert is_layout(point.Z, 1) and point.beta.iloc[0] == 1
    assert_allclose(point.Z_mean, point.Z.groupby(CLUSTERS[1]).mean(), atol=1e-6)
    assert fit.coef().iloc[0] == pytest.approx(0.7)
    assert_allclose(fit.memberships().iloc[4], [0.3, 0.7, 0])
    assert len(fit.sample.given(3)) == 400


def test_the_mode_depends_on_G_and_G_on_the_mode():
    fit = planted(G=4 - MIXED)
    assert is_layout(fit.positions(4), 0) and is_layout(fit.positions(mode=2), 0)
    with pytest.raises(InputError, match="Too few draws are in mode 2 with G = 3"):
        fit.positions(3, mode=2)


@pytest.mark.parametrize(("draws", "matters"), [(19, False), (20, True)])
def test_the_summary_speaks_of_modes_from_a_weight_of_a_twentieth(draws, matters):
    fit = planted((np.arange(400) < draws).astype(int).reshape(4, 100))
    text = " ".join(repr(fit.summary()).split())
    assert ("use only mode 1" in text and "0.950" in text) == matters


def test_plots_and_json_name_their_mode():
    fit = planted()
    for what in "positions", "cloud", "density":
        assert fit.plot(what).get_title("left").endswith("in mode 1 (weight 0.70)")
        assert fit.plot(what, mode=2).get_title("left").endswith("in mode 2 (weight 0.30)")
    pyplot.close("all")
    drawn = scene(fit._record, "positions", Options(mode=2))
    assert_allclose(drawn["centres"], drawn["positions"].groupby(CLUSTERS[0]).mean(), atol=1e-6)
    assert is_layout(drawing.COMMANDS["scene"](fit, "pmean", mode=2.0)["positions"], 0)
    data = json.loads(json.dumps(fit_data(fit._record)))
    assert [row["weight"] for row in data["modes"]] == [0.7, 0.3] and data["positions_mode"] == 1
    assert is_layout([actor["position"] for actor in data["actors"]], 1)


@pytest.mark.parametrize(
    ("what", "mode"), [("G", 1), ("mkl", 1), *(("positions", x) for x in (0, 3, 1.5, "a", True))]
)
def test_a_bad_mode_is_refused(what, mode):
    with pytest.raises(InputError, match="mode"):
        planted().plot(what, mode=mode)
