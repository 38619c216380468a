"""The checks of a model's fit, their warnings, and the conclusion of `gof`."""

import re
import warnings
from functools import cache

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from fit.cases import fitted

import pylpcm
from comparisons.benchmarks.misfit import checked_fit
from comparisons.benchmarks.misfit_cases import KINDS, NORMAL, SPACE, drawn
from pylpcm.messages import say

MISFITS = {
    "varying degrees": "strata of degree.*Add rsociality",
    "overdispersion": 'times as much as the Poisson.*Use family="negative.binomial"',
    "a year": "overrides the data on 'nodecov.x'.*Centre the attribute",
    "a response near 300": "overrides the data on '.Intercept.'.*Centre and rescale",
    "units": 'response.s units.*Use family="hurdle.lognormal"',
    "absent actors": "mostly of isolates.*leave them out",
    "the transposed network": "'edgecov.back' holds the ties back.*Add mutual",
}


def fit_of(case, formula=None, **changes):
    return fitted(formula or case.formula, data=case.data, **case.ties | changes)


def quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.ModelWarning)
        return fit_of(*arguments, **options)


@cache
def misfit(kind):
    case = KINDS[kind][0](np.random.default_rng(1))
    return case, quietly(case)


@pytest.mark.parametrize("kind", MISFITS)
def test_misfit_that_overturns_the_answer_is_warned_of_and_ends_the_summary(kind):
    with pytest.warns(pylpcm.ModelWarning) as caught:
        fit = fit_of(misfit(kind)[0])
    assert caught[0].filename.endswith("cases.py")
    assert str(caught[0].message) in fit.check().problems
    assert re.search(MISFITS[kind], str(caught[0].message))
    assert not fit.check().table["passed"][KINDS[kind][1][0]]
    verdict = str(fit.summary()).split("\n\n")[-1]
    assert verdict.startswith("Fit of the model: MISFIT")
    assert "dimensions" not in verdict


@pytest.mark.parametrize("kind", ["varying degrees", "overdispersion"])
def test_the_model_that_a_check_names_then_fits(kind):
    case, fit = misfit(kind)
    check = fit.check()
    assert fit_of(case, check.formula, family=check.family).check().passed


def test_a_centred_year_keeps_its_effect():
    network = misfit("a year")[0].data["net"]
    centred = pylpcm.as_network(network, vertices=network.vertices - 2000)
    fit = fitted(SPACE + ' + nodecov("x")', data=centred)
    assert fit.coef()["nodecov.x"] == pytest.approx(0.1, abs=0.04)
    assert fit.check().passed


def test_two_isolates_beside_the_monks_are_warned_of():
    ties = np.pad(pylpcm.datasets.monks().to_numpy(), (0, 2))
    with pytest.warns(pylpcm.ModelWarning, match="2 isolates"):
        fitted("~ euclidean(d=2, G=1:10)", 2000, data=ties)
    ties[-2:] = ties[:, -2:] = np.nan
    np.fill_diagonal(ties, 0)
    assert fitted("~ euclidean(d=2, G=1:10)", 2000, data=ties).check().table["passed"]["isolates"]


@pytest.mark.parametrize("name", ["monks", "karate", "dolphins"])
def test_the_papers_networks_give_no_warning(name):
    fit = fitted("~ euclidean(d=2, G=1:10)", 4000, data=pylpcm.datasets.load(name))
    assert "MISFIT" not in str(fit.check())


def test_a_tight_prior_is_a_fault_only_if_the_data_contradict_it():
    case = drawn(np.random.default_rng(1), ' + nodecov("x")', (0.5, 0.1))
    assert fit_of(case, SPACE + ' + nodecov("x", mean=0.1, var=0.0001)').check().passed
    assert fit_of(case, SPACE + ' + nodecov("x", mean=0.1, var=1e-7)').check().passed
    with pytest.warns(pylpcm.ModelWarning, match="wider prior"):
        fit_of(case, SPACE + ' + nodecov("x", var=0.0001)')


def test_covariates_from_the_network_itself_are_found_but_an_earlier_wave_is_not():
    rng = np.random.default_rng(1)
    ties = pylpcm.datasets.dolphins().to_numpy()
    flips = np.triu(rng.random(ties.shape) < 0.01, 1)
    data = {"net": ties, "own": 3 * ties, "shared": ties @ ties, "degree": np.log(ties.sum(0))}
    data["weights"] = ties * np.add.outer(*[rng.integers(1, 9, len(ties))] * 2)
    data["before"] = abs(ties - flips - flips.T)
    for term, source in (
        ("edgecov(own)", "the response"),
        ("edgecov(weights)", "the response"),
        ("offset(own)", "the response"),
        ("edgecov(shared)", "shared partners"),
        ("nodecov(degree)", "own degrees"),
    ):
        with pytest.warns(pylpcm.ModelWarning, match=f"holds.*{source}"):
            fitted(f"net ~ {term}", data=data)
    assert fitted("net ~ edgecov(before)", data=data).check().table["passed"]["covariates"]


def test_lesser_misfit_is_named_without_a_warning():
    terms, par = " + mutual + rsender + rreceiver", {"sender_var": 1.5, "receiver_var": 0.1}
    case = drawn(np.random.default_rng(1), terms, (-1, 2.5), kind={"directed": True}, par=par)
    check = fit_of(case, "net ~ euclidean(d=2)").check()
    assert not check.table["passed"][["degrees", "reciprocity"]].any()
    assert check.formula == "net ~ euclidean(d=2) + rsender + rreceiver + mutual"


def test_transitivity_is_measured_as_networkx_does_and_asks_for_a_space():
    dolphins = pylpcm.datasets.dolphins()
    check = fitted("~ rsociality", data=dolphins).check()
    expected = nx.transitivity(nx.from_numpy_array(dolphins.to_numpy()))
    assert check.table["observed"]["transitivity"] == pytest.approx(expected)
    assert check.formula == '~ rsociality + euclidean(d=2, G="auto")'


def test_counts_that_vary_too_little_are_not_sent_to_a_negative_binomial():
    counts = np.random.default_rng(1).binomial(40, 0.7, (30, 30)) * (1 - np.eye(30))
    check = fitted("~ 1", data=counts, response="weight", family="Poisson").check()
    assert check.table["observed"]["dispersion"] == pytest.approx(0.3, abs=0.04)
    assert check.family == "ordinal"
    assert "negative" not in " ".join(check.problems)


def test_zeros_under_the_normal_family_lead_to_a_hurdle():
    par = {"value_intercept": 0, "value_slope": 0.3, "value_sd": 0.5}
    case = drawn(np.random.default_rng(1), family="hurdle.lognormal", par=par)
    check = quietly(case, **NORMAL).check()
    assert not check.table["passed"]["zeros"]
    assert check.family == "hurdle.lognormal"


def test_advice_is_in_the_users_language_whoever_asked_first():
    fit = misfit("overdispersion")[1]
    assert 'family="negative.binomial"' in fit.check().problems[0]
    with say.speaking("shell", {"family"}):
        assert "--family negative.binomial" in fit.check().problems[0]


def test_a_short_run_of_a_large_network_simulates_only_on_request():
    network = drawn(np.random.default_rng(1), beta=(-3,), n=1100).data["net"]
    fit = fitted(
        "~ offset(edges, -5) + rsociality", data=network, control=pylpcm.control_ergmm(8, 8, 1, 1)
    )
    assert "Call check()" in " ".join(str(fit.summary()).split())
    assert "transitivity" not in fit.summary().check.table.index
    assert not fit.check().table["passed"]["transitivity"]


def test_gof_opens_with_what_is_missed_and_marks_it():
    case = drawn(np.random.default_rng(1), " + mutual", (-1, 3), kind={"directed": True})
    gof = fit_of(case, SPACE).gof(seed=1)
    assert gof.failures["mutual"] == ["one-way", "mutual"]
    assert str(gof).splitlines()[1].startswith("  The model misses")
    assert "(mutual): MISSED" in str(gof)
    rings = [line for ax in gof.plot().axes for line in ax.lines if line.get_gid() == "missed"]
    assert sum(len(line.get_xdata()) for line in rings) == sum(map(len, gof.failures.values()))
    assert len(gof.plot(ax=plt.subplots(1, 5)[1]).axes) == 5
    assert fit_of(case).gof(seed=1).conclusion.startswith("The model reproduces")
    plt.close("all")


def test_a_statistic_with_wild_simulations_does_not_hide_another_that_is_missed():
    assert "mutual" in fitted("monks ~ 1").gof(seed=1).failures


def test_gof_counts_mutual_pairs_and_sums_of_values():
    fit = fitted("monks ~ euclidean(d=2)", response="nominations", family="ordinal")
    tables, values = fit.gof(20, seed=1).tables, fit.network.to_numpy("nominations")
    assert tables["mutual"]["observed"].tolist() == [32, 28]
    sums = values.sum(axis=0) + values.sum(axis=1)
    lowest = tables["strength"]["observed"]
    assert lowest.iloc[0] == np.sum(sums <= float(lowest.index[0][1:]))
    assert lowest.sum() == 18
    assert list(fit.gof(1, "m", seed=1).tables) == ["model"]


@pytest.mark.parametrize("family", ["Poisson.cont.log", "Bernoulli.cont.logit"])
def test_fractional_values_are_simulated_as_such(family):
    rng = np.random.default_rng(1)
    values = rng.gamma(2, 1, (40, 40)) if family.startswith("P") else rng.beta(0.3, 0.7, (40, 40))
    np.fill_diagonal(values, 0)
    fit = fitted("~ 1", data=values, response="weight", family=family)
    table = fit.gof(GOF="values", seed=1).tables["values"]
    assert len(table) == 10
    assert table["mean"].to_numpy() == pytest.approx(table["observed"], rel=0.25)


@pytest.mark.validation
@pytest.mark.parametrize("kind", KINDS)
def test_false_alarms_are_rare_and_misfit_is_named(kind):
    fits = [checked_fit(kind, seed) for seed in range(201, 301 if kind == "right" else 231)]
    if kind == "right":
        assert sum(bool(fit["failed"]) for fit in fits) <= 10
        assert sum(fit["warned"] for fit in fits) <= 2
    else:
        assert np.mean([bool({*fit["failed"]} & {*KINDS[kind][1]}) for fit in fits]) >= 0.9
