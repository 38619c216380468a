import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import block_diag

import pylpcm
from pylpcm import ConvergenceWarning, DataWarning, InputError, control_ergmm, datasets, ergmm

SHORT = control_ergmm(sample_size=200, burnin=100, interval=2)
short_run = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")


def assert_finite(fit):
    assert np.isfinite(fit.posterior_G().to_numpy()).all()
    assert fit.posterior_G()["probability"].sum() == pytest.approx(1)
    assert np.isfinite(fit.sample.Z).all() and np.isfinite(fit.sample.lpY).all()
    assert np.isfinite(fit.coef()).all()


@short_run
def test_names_come_from_the_callers_scope_and_the_seed_is_recorded():
    brothers, most = datasets.monks(), 6  # noqa: F841
    fit = ergmm("brothers ~ euclidean(d=2, G=1:most)", control=SHORT)
    again = ergmm("~ euclidean(d=2, G=1:6)", brothers, control=SHORT, seed=fit.seed)
    assert np.array_equal(fit.sample.Z, again.sample.Z)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": np.zeros((3, 4))}, "square"),
        ({"data": np.zeros((1, 1))}, "actor"),
        ({"formula": "~ euclidian(d=2)"}, "euclidean"),
        ({"formula": "nobody ~ euclidean(d=2)", "data": None}, "Unknown name 'nobody'"),
        ({"seed": -1}, "seed must be"),
        ({"control": {"burnin": 1}}, "control_ergmm"),
        ({"tofit": ["mel"]}, "tofit has no 'mel'"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        ergmm(**{"formula": "~ euclidean(d=2)", "data": datasets.monks(), **arguments})


@short_run
@pytest.mark.parametrize("term", ["d=2", "d=2, G=2", "d=2, G='auto'"])
@pytest.mark.parametrize(("tie", "word"), [(0, "empty"), (1, "complete")])
def test_empty_and_complete_networks_warn_and_give_an_answer(tie, word, term):
    with pytest.warns(DataWarning, match=word):
        fit = ergmm(f"~ euclidean({term})", tie * (1 - np.eye(8)), control=SHORT, seed=1)
    assert_finite(fit)
    assert (fit.coef().iloc[0] > 0) == tie


@pytest.mark.filterwarnings("ignore::pylpcm.ModelWarning")
def test_separate_components_become_clusters_beside_an_isolate():
    clique = 1 - np.eye(8)
    fit = ergmm("~ euclidean(d=2, G='auto')", block_diag(clique, clique, 0), seed=1)
    together = fit.coclustering().to_numpy()
    assert together[0, 1] > 0.9 and together[8, 9] > 0.9 and together[0, 8] < 0.05


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
@pytest.mark.parametrize("moves", ["default", "paper"])
@pytest.mark.parametrize("value", [1e-8, 1e8])
@pytest.mark.parametrize(
    "name", ["alpha", "delta", "kappa", "gamma", "gamma_sd", "kappa_sd", "G_rate", "beta_var"]
)
def test_the_most_extreme_priors_give_a_finite_answer(name, value, moves):
    prior = pylpcm.collapsed_prior(**{name: value})
    control = control_ergmm(sample_size=40, burnin=100, interval=2, moves=moves)
    formula = "~ euclidean(d=2, G=1:25)"
    assert_finite(ergmm(formula, datasets.monks(), prior=prior, control=control, seed=1))


@pytest.mark.parametrize(("G", "end"), [("1:3", "top"), ("4:12", "bottom")])
def test_a_range_that_cuts_the_posterior_warns(G, end):
    with pytest.warns(ConvergenceWarning, match=f"the {end} of the range {G}"):
        fit = ergmm(f"~ euclidean(d=2, G={G})", datasets.monks(), seed=1)
    assert fit.converged


def test_a_short_run_says_what_to_do():
    with pytest.warns(ConvergenceWarning, match=r"fixed by sample_size.*fit = fit\.extend\(\)"):
        fit = ergmm("~ euclidean(d=2, G=1:10)", datasets.karate(), control=SHORT, seed=1)
    assert not fit.converged


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


def test_importing_loads_neither_matplotlib_nor_R(tmp_path):
    code = "import sys, pylpcm; print({'matplotlib', 'rpy2', 'arviz_stats'} & set(sys.modules))"
    assert python(code, tmp_path).stdout == "set()\n"


def test_importing_unbuilt_sources_says_why(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(Path(pylpcm.__file__).parent, tmp_path / "pylpcm", ignore=unbuilt)
    assert "finds the sources before an installed build" in python("import pylpcm", tmp_path).stderr
