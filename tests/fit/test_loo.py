"""Leave-one-out scores, fits side by side, and cross-validation across families."""

import tracemalloc
from functools import cache

import arviz_stats
import numpy as np
import pytest
from fit.cases import fitted
from scipy.special import betaln

import pylpcm

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
MONKS = pylpcm.datasets.monks()
SHORT = {"control": pylpcm.control_ergmm(400, 200, 2, 2, threads=1), "seed": 1, "verbose": False}


@cache
def monks(terms="", family="Bernoulli"):
    response = None if family == "Bernoulli" else "nominations"
    return fitted(f"~ euclidean(d=2){terms}", 1000, data=MONKS, family=family, response=response)


def test_with_one_probability_the_score_is_that_of_a_beta_posterior():
    """A flat prior on the log-odds is Beta(0, 0), under which a pair's prediction is known."""
    fit = fitted("~ 1", 4000, data=MONKS, prior=pylpcm.ergmm_prior(beta_var=1e6))
    ties = MONKS.to_numpy()
    held = (ties + ties.T)[np.triu_indices(18, 1)]
    exact = betaln(88, 218) - betaln(88 - held, 218 - (2 - held))
    loo = fit.loo(4000)
    assert loo.pointwise["elpd"].to_numpy() == pytest.approx(exact, abs=0.01)
    assert loo.elpd == pytest.approx(exact.sum(), abs=0.15)


@pytest.mark.parametrize(
    ("terms", "family"), [("", "Bernoulli"), (" + mutual", "hurdle.negative.binomial")]
)
@pytest.mark.filterwarnings("ignore:Estimated shape")
def test_it_agrees_with_arviz_on_the_exported_log_likelihood(terms, family):
    fit = monks(terms, family)
    tree = fit.to_arviz(log_likelihood=True)
    assert tree.log_likelihood["y"].sum("pair").to_numpy() == pytest.approx(
        fit.sample.lpY, rel=1e-5
    )
    assert "log_likelihood" not in fit.to_arviz().children
    efficiency = min(fit.summary().diagnostics["ess"].iloc[-1] / 1000, 1)
    theirs, ours = arviz_stats.loo(tree, pointwise=True, reff=efficiency), fit.loo()
    assert (ours.elpd, ours.se, ours.p_loo) == pytest.approx(
        (theirs.elpd, theirs.se, theirs.p), abs=0.1
    )
    k = ours.pointwise["pareto_k"].to_numpy()
    assert k[~np.isnan(k)] == pytest.approx(theirs.pareto_k.to_numpy()[~np.isnan(k)])
    assert ours.n_bad == (theirs.pareto_k[~np.isnan(k)] > theirs.good_k).sum()
    # A pair whose weights are all near their mean gets no k, since smoothing changes nothing.
    unsmoothed = ours.pointwise["elpd"].to_numpy()[np.isnan(k)]
    assert unsmoothed == pytest.approx(theirs.elpd_i.to_numpy()[np.isnan(k)], abs=0.01)


def test_a_pair_that_holds_an_actor_in_place_is_warned_of():
    counts = MONKS.to_numpy("nominations")
    counts[0, 1] = 40
    with pytest.warns(pylpcm.ModelWarning):
        fit = fitted("~ euclidean(d=2)", 1000, data=counts, response="weight", family="Poisson")
    with pytest.warns(pylpcm.ConvergenceWarning, match="Pareto k is above 0.67"):
        assert fit.loo().pointwise["pareto_k"][0, 1] > 0.7


def test_its_memory_does_not_grow_with_pairs_times_draws():
    ties = np.random.default_rng(1).random((300, 300)) < 0.05
    fit = fitted("~ 1", data=np.triu(ties, 1) | np.triu(ties, 1).T)
    fit.loo(50)
    tracemalloc.start()
    pairs = len(fit.loo().pointwise)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * pairs * 400 / 4


def test_fits_are_set_side_by_side():
    plain, mutual = monks(), monks(" + mutual")
    result = pylpcm.compare_fits(plain=plain, mutual=mutual)
    gaps = plain.loo().pointwise["elpd"] - mutual.loo().pointwise["elpd"]
    worse = result.table.loc["plain" if gaps.sum() < 0 else "mutual"]
    assert worse["difference"] == pytest.approx(-abs(gaps.sum()))
    assert worse["difference_se"] == pytest.approx(gaps.std(ddof=0) * np.sqrt(153))
    assert result.best != worse.name
    assert result.coefficients["mutual"].to_numpy() == pytest.approx(mutual.coef())
    assert np.isnan(result.coefficients.loc["mutual", "plain"])
    for other in (
        pylpcm.compare_fits([plain, mutual]),
        pylpcm.compare_fits({"<a>": plain}, b=mutual),
    ):
        assert other.table["elpd"].tolist() == result.table["elpd"].tolist()
    assert "&lt;a&gt;" in other._repr_html_()


def test_fits_whose_densities_differ_in_kind_get_no_scores():
    result = pylpcm.compare_fits(monks("", "ordinal"), monks("", "hurdle.lognormal"))
    assert result.table["elpd"].isna().all()
    assert "would change with the units" in result.problems[0]
    assert "value_sd" in str(result)
    assert (
        "different dyads or values"
        in pylpcm.compare_fits(monks(), monks("", "ordinal")).problems[0]
    )
    for fits, message in ([monks()], "two fits or more"), ([monks(), "fit"], "must be a fit"):
        with pytest.raises(pylpcm.InputError, match=message):
            pylpcm.compare_fits(*fits)


def test_cross_validation_compares_families_of_one_kind():
    blank = pylpcm.as_network(np.zeros((30, 30)), directed=False)
    par = {"beta": [1], "size": 0.5}
    network = pylpcm.simulate("~ 1", blank, par=par, family="negative.binomial", seed=1)
    options = {"response": "weight", "folds": 3, **SHORT}
    families = ["Poisson", "binomial", "negative.binomial"]
    scores = pylpcm.cross_validate(
        "~ 1", network, family=families, fam_par={"trials": 100}, **options
    )
    assert scores.best == "1, negative.binomial"
    assert len(scores.table) == 3
    formulas, mixed = {"a": "~ 1", "b": "~ 1"}, {"a": "Poisson", "b": "hurdle.lognormal"}
    with pytest.raises(pylpcm.InputError, match="'a' and 'b' cannot be compared"):
        pylpcm.cross_validate(formulas, network, family=mixed, **options)
    with pytest.raises(pylpcm.InputError, match="None of these families has"):
        pylpcm.cross_validate("~ 1", network, family=["Poisson"], fam_par={"trials": 9}, **options)


def test_cross_validation_scores_a_pair_whole_and_warns_of_the_transposed_network():
    data = {"net": MONKS, "back": MONKS.to_numpy().T}
    formulas = {"plain": "net ~ 1", "mutual": "net ~ mutual", "back": "net ~ edgecov(back)"}
    with pytest.warns(pylpcm.ModelWarning, match="back: The covariate 'edgecov.back' holds"):
        scores = pylpcm.cross_validate(formulas, data, folds=10, **SHORT)
    assert "holds the ties back" in scores.problems[-1]
    for name in "plain", "mutual":
        loo = fitted(formulas[name], 1000, data=data).loo()
        assert scores.table["elpd"][name] == pytest.approx(loo.elpd, abs=2.5)
    assert scores.table["elpd"]["mutual"] > scores.table["elpd"]["plain"] + 15
