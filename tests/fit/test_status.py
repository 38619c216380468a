"""Each status has its own words and advice, and an unreliable fit's plots are marked."""

from dataclasses import replace
from functools import cache

import pytest
from matplotlib import pyplot

import pylpcm
from pylpcm import ConvergenceWarning, Fit
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.export.plain_data import fit_data
from pylpcm.fit.figures.plotting import overview

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
MONKS, SHORT = pylpcm.datasets.monks(), pylpcm.control_ergmm(20, 20, 1)
STATUSES = ("converged", "imprecise", "unreliable")


@cache
def short():
    return pylpcm.ergmm("~ euclidean(d=3, G=1:10)", MONKS, control=SHORT, seed=1)


def with_status(status):
    model, run = short()._model, short()._run
    problems = ("A check fails.",) * (status != "converged")
    is_grave = status == "unreliable"
    diagnosis = replace(run.diagnosis, problems=problems, shortfall=2.46, is_grave=is_grave)
    return Fit(model, replace(run, diagnosis=diagnosis))


def is_marked(drawn):
    found = drawn.figure.findobj(lambda artist: artist.get_gid() == "unreliable")
    pyplot.close("all")
    return bool(found)


@pytest.mark.parametrize("status", STATUSES)
def test_the_status_is_reported_beside_converged(status):
    fit = with_status(status)
    assert fit.converged == (status == "converged")
    assert fit.status == fit.summary().status == fit_data(fit._record)["status"] == status
    assert set(fit.tables()["diagnostics"]["status"]) == {status}
    assert status in repr(fit).lower()


@pytest.mark.parametrize("status", STATUSES[1:])
def test_the_warning_and_the_summary_give_advice_that_fits(status):
    fit = with_status(status)
    with pytest.warns(ConvergenceWarning) as caught:
        warn_of_doubts(fit._model, fit._run)
    for text in str(caught[0].message), " ".join(repr(fit.summary()).split()):
        for words in "imprecise", "within their stated", "about 2.5 times as long":
            assert (words in text) == (status == "imprecise")
        for words in "unreliable", "not converged", "do not rely":
            assert (words in text.lower()) == (status == "unreliable")
        assert "fit.extend()" in text


PLOTS = {
    **{
        what: lambda fit, what=what: fit.plot(what)
        for what in ("positions", "G", "summary", "coclustering", "cloud", "density", "start")
    },
    "three_d": lambda fit: fit.plot(three_d=True),
    "diagnostics": lambda fit: fit.mcmc_diagnostics(pyplot.subplots(3, 2)[1]),
    "gof": lambda fit: fit.gof(3, "~ idegree", seed=1).plot(),
    "sensitivity": lambda fit: fit.sensitivity(gamma_multiples=[1], G_priors={}).plot(),
    "command line": lambda fit: overview(fit._record),
}


@pytest.mark.parametrize("name", PLOTS)
def test_only_an_unreliable_fit_is_marked(name):
    assert is_marked(PLOTS[name](with_status("unreliable")))
    assert not is_marked(PLOTS[name](with_status("imprecise")))


def test_studies_show_their_unreliable_fits():
    assert is_marked(pylpcm.compare(MONKS, [2, 3], "collapsed", seed=1, control=SHORT).plot())
    result = pylpcm.cross_validate("~ euclidean(d=2)", MONKS, folds=2, control=SHORT, seed=1)
    assert result.table["status"].tolist() == ["unreliable"]
    assert result.plot().get_yticklabels()[0].get_text().startswith("UNRELIABLE")
    assert "UNRELIABLE" in repr(result)
