"""Independent fits give the same numbers here, on joblib's workers and on a Dask cluster."""

import os
import warnings

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import pylpcm
from pylpcm.messages import warn
from pylpcm.parallel import backend_of

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
SHORT = pylpcm.control_ergmm(80, 100, 2)


@pytest.fixture(scope="module", params=["joblib", "dask"])
def elsewhere(request):
    if request.param == "joblib":
        yield {"workers": 2}
        return
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield {"client": client}


@pytest.fixture
def no_sampling_here(monkeypatch):
    """Returns a function after which this process cannot make a sweep."""
    from pylpcm.sampler.engine.runner import ChainRunner

    def refuse(*_, **__):
        pytest.fail("A chain ran in the calling process.")

    def begin():
        monkeypatch.setattr(ChainRunner, "_run", refuse)
        monkeypatch.setattr(ChainRunner, "side_by_side", refuse)

    return begin


def test_cross_validation(elsewhere, no_sampling_here):
    formulas = ["~ euclidean(d=2, G=1:4)", '~ euclidean(d=1) + nodematch("group")']
    arguments = {"data": pylpcm.datasets.monks(), "folds": 3, "control": SHORT, "seed": 1}
    here = pylpcm.cross_validate(formulas, **arguments)
    no_sampling_here()
    there = pylpcm.cross_validate(formulas, **arguments, **elsewhere)
    for name in ("table", "expected", "log_densities"):
        pd.testing.assert_frame_equal(getattr(here, name), getattr(there, name), check_exact=True)
    assert here.problems == there.problems != ()


def test_sensitivity(elsewhere, no_sampling_here):
    fit = pylpcm.ergmm("~ euclidean(d=2, G=1:6)", pylpcm.datasets.monks(), control=SHORT, seed=1)
    here = fit.sensitivity(control=SHORT)
    no_sampling_here()
    there = fit.sensitivity(control=SHORT, **elsewhere)
    pd.testing.assert_frame_equal(here.table, there.table, check_exact=True)
    assert here.problems == there.problems


def test_auto_ergmm(elsewhere, no_sampling_here):
    arguments = {"control": pylpcm.control_ergmm(mcse=0.05, max_sweeps=2000), "verbose": False}
    here = pylpcm.auto_ergmm(pylpcm.datasets.monks(), **arguments, seed=1)
    no_sampling_here()
    there = pylpcm.auto_ergmm(pylpcm.datasets.monks(), **arguments, seed=1, **elsewhere)
    pd.testing.assert_frame_equal(here.posterior_d(), there.posterior_d(), check_exact=True)
    pd.testing.assert_frame_equal(here.posterior_G(), there.posterior_G(), check_exact=True)
    assert (here.sample.Z == there.sample.Z).all() and here.posterior_d()["mcse"].max() > 0
    assert there._record.run.control == here._record.run.control


def test_a_warning_comes_back_once(elsewhere):
    def job():
        warn("Something is odd.", pylpcm.OptionWarning)
        return os.getpid()

    with warnings.catch_warnings(record=True, action="always") as caught:
        found = backend_of(elsewhere.get("workers"), elsewhere.get("client")).results([job] * 3)
    ours = [str(each.message) for each in caught if each.category is pylpcm.OptionWarning]
    assert ours == ["Something is odd."] and os.getpid() not in found


@pytest.mark.parametrize(
    ("options", "message"), [({"workers": 0}, "workers must be"), ({"client": "a"}, "Client")]
)
def test_bad_options_are_refused_before_any_fit(options, message, no_sampling_here):
    no_sampling_here()
    with pytest.raises(pylpcm.InputError, match=message):
        pylpcm.cross_validate("~ euclidean(d=2)", pylpcm.datasets.monks(), **options)
    with pytest.raises(pylpcm.InputError, match=message):
        pylpcm.auto_ergmm(pylpcm.datasets.monks(), verbose=False, **options)
