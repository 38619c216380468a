"""`mcmc_diagnostics`, `to_arviz` and `extend`."""

import sys
from dataclasses import replace

import arviz_stats
import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal
from posterior.synthetic import ring
from scipy.signal import lfilter

from pylpcm import ConvergenceWarning, Fit, InputError, PylpcmError, control_ergmm, datasets, ergmm
from pylpcm.plots.diagnostics import ALARM
from pylpcm.posterior.autocorrelation import autocorrelation
from pylpcm.sampler.stopping.diagnosis import diagnose

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def fit():
    return ergmm("net ~ euclidean(d=2, G=1:10)", datasets.monks(), seed=1)


def short(terms="euclidean(d=2, G=1:10)", draws=40, chains=4, network=None):
    control = control_ergmm(draws, 20, 1, chains)
    return ergmm(f"net ~ {terms}", network or datasets.monks(), control=control, seed=1)


def verdicts(figure):
    """What is written above each trace, and whether it is in the colour of a failure."""
    found = []
    for ax in figure.axes[::2]:
        text = ax.get_title("right")
        (artist,) = ax.findobj(lambda a, text=text: hasattr(a, "get_text") and a.get_text() == text)
        found.append((text, artist.get_color() == ALARM))
    return found


def test_autocorrelation_is_that_of_each_chain():
    series = lfilter([1], [1, -0.9], np.random.default_rng(1).normal(size=(3, 40_000)))
    series[1] = 0.1
    correlation = autocorrelation(series)
    assert 45 < correlation.shape[1] < 75
    assert_allclose(correlation[::2], [0.9 ** np.arange(correlation.shape[1])] * 2, atol=0.06)
    assert np.isnan(correlation[1]).all()


def test_the_figure_shows_the_diagnostics(fit):
    figure, table = fit.mcmc_diagnostics(), fit.summary().diagnostics
    assert [ax.get_title("left").lower() for ax in figure.axes[::2]] == list(
        table.index.str.lower()
    )
    rows = table.itertuples()
    assert verdicts(figure) == [(f"R-hat {r.rhat:.3f},  ESS {r.ess:,.0f}", False) for r in rows]
    assert_array_equal([line.get_ydata() for line in figure.axes[4].lines], fit.sample.lpY)
    assert figure.get_suptitle() == ""


def test_failures_are_marked():
    figure = short().mcmc_diagnostics()
    assert all("(< 400)" in text and fails for text, fails in verdicts(figure))
    assert figure.get_suptitle().startswith("The fit has not converged, and is unreliable.")


@pytest.mark.parametrize(
    ("started_at", "verdict"),
    [((1, 2, 4, 6), ("never moves", False)), ((3, 4, 5, 6), ("never moves: may be stuck", True))],
)
def test_a_count_that_never_moves(fit, started_at, verdict):
    draws = replace(fit._run.draws, occupied=np.full_like(fit._run.draws.occupied, 3))
    run = replace(fit._run, draws=draws, diagnosis=diagnose(fit._model, draws, 0.01, started_at))
    assert verdicts(Fit(fit._model, run).mcmc_diagnostics())[0] == verdict


@pytest.mark.filterwarnings("error::UserWarning:matplotlib", "error::RuntimeWarning")
@pytest.mark.parametrize(("draws", "chains"), [(1, 1), (8, 4), (30, 1)])
def test_one_chain_and_few_draws(draws, chains):
    figure = short("euclidean(d=1) - 1", draws, chains).mcmc_diagnostics()
    figure.canvas.draw()
    ((text, fails),) = verdicts(figure)
    assert fails
    assert ("R-hat" if draws == 30 else "too few draws") in text


def test_diagnostics_take_the_users_axes():
    fit = short("euclidean(d=2, G=2)")
    figure, ax = pyplot.subplots(2, 2)
    assert fit.mcmc_diagnostics(ax) is figure
    assert figure.get_suptitle() == ""
    with pytest.raises(InputError, match=r"subplots\(2, 2\)"):
        fit.mcmc_diagnostics(ax[0])
    assert pyplot.get_fignums() == [figure.number]


def test_arviz_agrees_with_our_diagnostics(fit):
    theirs = arviz_stats.summary(fit.to_arviz(), ["occupied", "beta", "lpY"], round_to="none")
    theirs = theirs.loc[["occupied", "beta[(Intercept)]", "lpY"]]
    ours = fit.summary().diagnostics[["mean", "rhat", "ess", "mcse"]]
    assert_allclose(theirs[["mean", "r_hat", "ess_bulk", "mcse_mean"]], ours)


def test_arviz_gets_named_copies_of_the_aligned_draws(fit):
    Z = fit.to_arviz().posterior["Z"]
    assert Z.dims == ("chain", "draw", "actor", "dimension")
    assert list(Z.actor.values) == list(fit.network.names)
    assert_array_equal(Z, fit.sample.Z)
    Z.values[:] = 0
    assert fit.sample.Z.any()


@pytest.mark.filterwarnings("error::UserWarning:arviz_base")
@pytest.mark.parametrize(
    ("terms", "variables"),
    [
        ("euclidean(d=2, G=1:4)", {"G", "occupied", "beta", "gamma"}),
        ("euclidean(d=2, G=2:2)", {"occupied", "beta", "gamma"}),
        ("euclidean(d=3, G=2)", {"occupied", "beta"}),
        ("euclidean(d=1) - 1", {"Z_var"}),
    ],
)
def test_arviz_gets_what_each_model_samples(terms, variables):
    posterior = short(terms, draws=8, network=ring()).to_arviz().posterior
    assert set(posterior.data_vars) == {"Z", "lpY", *variables}
    assert posterior["lpY"].sizes == {"chain": 4, "draw": 2}


def test_without_arviz_the_error_says_what_to_install(fit, monkeypatch):
    monkeypatch.setitem(sys.modules, "arviz_base", None)
    with pytest.raises(ImportError, match="pip install") as error:
        fit.to_arviz()
    assert isinstance(error.value, PylpcmError)


def test_extend_gives_a_new_fit_and_warns_at_the_callers_line():
    first = short()
    before = repr(first.summary())
    with pytest.warns(ConvergenceWarning, match="has not converged") as caught:
        second = first.extend(20)
    assert caught[0].filename == __file__
    assert second.sample.lpY.shape == (4, 15)
    assert_array_equal(second.sample.lpY[:, :10], first.sample.lpY)
    assert repr(first.summary()) == before
    assert_array_equal(first.extend(20).sample.lpY, second.sample.lpY)


def test_extend_passes_on_its_limits():
    first = short()
    assert first.extend(max_sweeps=50).sample.lpY.shape == (4, 60)
    assert first.extend(mcse=0.05).converged
    with pytest.raises(InputError, match="time_limit"):
        first.extend(time_limit=-1)
