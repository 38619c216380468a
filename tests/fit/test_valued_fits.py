"""Whole fits of the families and terms beyond latentnet's."""

from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
import statsmodels.api as sm
from fit.cases import fitted
from scipy.special import expit
from statsmodels.discrete.truncated_model import TruncatedLFNegativeBinomialP
from statsmodels.miscmodels.ordinal_model import OrderedModel

import pylpcm
from pylpcm.model.families.parameters import free_values, from_free
from pylpcm.model.regression import Regression
from pylpcm.posterior import search

N = 30
AWAY = ~np.eye(N, dtype=bool)
RNG = np.random.default_rng(1)
DATA = {"x": RNG.normal(size=(N, N)), "exposure": RNG.uniform(0.5, 2, (N, N))}
BLANK = pylpcm.as_network(np.zeros((N, N)), directed=True)
LINE = {"value_intercept": 1, "value_slope": 0.6}
# Each is the terms beside the space, the family, its true parameters, and its levels.
MODELS = {
    "counts": ("offset(log(exposure))", "negative.binomial", {"beta": [1.5], "size": 0.8}, None),
    "grades": ("edgecov(x)", "ordinal", {"beta": [1, 0.5], "cut_2": 1, "cut_3": 2.5}, (1, 2, 3)),
    "signs": ("edgecov(x)", "ordinal", {"beta": [1, 0.5], "cut_1": -3, "cut_3": 1}, (-1, 1, 2)),
    "amounts": ("mutual", "hurdle.lognormal", {"beta": [0, 1.5], **LINE, "value_sd": 0.7}, None),
    "contacts": (
        "rsender",
        "hurdle.negative.binomial",
        {"beta": [1], "sender_var": 0.5, **LINE, "size": 1.5},
        None,
    ),
    "ties": ("mutual + edgecov(x)", "Bernoulli", {"beta": [0, 2, 0.5]}, None),
}
FLAT = {"prior": pylpcm.ergmm_prior(beta_var=1e4), "draws": 4000}


def drawn(terms, family, par, levels=None):
    fam_par, data = levels and {"levels": levels}, DATA | {"net": BLANK}
    network = pylpcm.simulate(
        f"net ~ {terms}", data, par=par, family=family, fam_par=fam_par, seed=1
    )
    return DATA | {"net": network}


@cache
def case(name):
    terms, family, par, levels = MODELS[name]
    Z = np.random.default_rng(2).normal(0, 0.5, (N, 2)) + np.outer(np.arange(N) % 2, [3, 0])
    terms = f"euclidean(d=2, G=1:6) + {terms}"
    data = drawn(terms, family, par | {"Z": Z}, levels)
    return fitted(f"net ~ {terms}", data=data, family=family, response="weight")


@pytest.mark.parametrize("name", MODELS)
def test_the_parameters_and_the_clusters_are_found(name):
    fit, truth = case(name), MODELS[name][2]
    for key, value in truth.items():
        draws = getattr(fit.sample, key).reshape(400, -1)
        assert (abs(draws.mean(axis=0) - value) < 3.5 * draws.std(axis=0)).all(), key
    assert fit.G == 2
    assert fit.check().passed


@pytest.mark.parametrize("name", MODELS)
def test_a_fit_can_do_all_that_others_can(name, tmp_path):
    fit = case(name)
    fit.save(tmp_path / "fit.lpcm")
    loaded = pylpcm.load(tmp_path / "fit.lpcm")
    assert str(loaded.summary()) == str(fit.summary())
    with pytest.warns(pylpcm.ConvergenceWarning):
        longer, same = fit.extend(4), loaded.extend(4)
    assert np.array_equal(longer.sample.lpY, same.sample.lpY)

    observed, expected = (
        fit.network.to_numpy("weight" if name != "ties" else None),
        fit.predict().to_numpy(),
    )
    assert expected[AWAY].mean() == pytest.approx(observed[AWAY].mean(), rel=0.15, abs=0.03)
    assert np.corrcoef(fit.predict("mkl").to_numpy()[AWAY], expected[AWAY])[0, 1] > 0.97
    assert_no_parameter_can_raise_the_mode(fit)
    assert np.isfinite(fit.bic().overall)
    assert len(fit.simulate(par=fit.pmode(), seed=1).ties) == pytest.approx(
        len(fit.network.ties), rel=0.2
    )
    gof = fit.gof(50, seed=1)
    assert not gof.failures
    assert len(gof.plot().axes) == len(gof.tables)
    assert set(MODELS[name][2]) <= set(fit.to_arviz().posterior)
    plt.close("all")


def assert_no_parameter_can_raise_the_mode(fit):
    model, mode = fit._model, fit._record.estimates(None).pmode
    own, dyads = model.family.parameters, Regression.of(model)

    def density(free):
        prior = sum(((u - p.mean) / p.sd) ** 2 for u, p in zip(free, own, strict=True)) / 2
        return search.log_likelihood(dyads, mode | from_free(own, free)) - prior

    free = free_values(own, mode)
    for step in 0.02 * np.r_[np.eye(len(own)), -np.eye(len(own))]:
        assert density(free + step) < density(free)


def assert_matches(fit, estimates, errors, transformed=lambda point: point["beta"]):
    """The MLE must be the same, and under a flat prior the posterior nearly so."""
    assert transformed(fit.mle()) == pytest.approx(estimates, abs=0.002)
    draws = np.array([transformed(fit.draw(k)) for k in range(1, 4001, 2)])
    assert (abs(draws.mean(axis=0) - estimates) < 0.25 * errors).all()
    assert draws.std(axis=0) == pytest.approx(errors, rel=0.12)


def test_negative_binomial_regression_matches_statsmodels():
    terms, family = "edgecov(x) + offset(log(exposure))", "negative.binomial"
    data = drawn(terms, family, {"beta": [0.5, 0.4], "size": 0.8})
    fit = fitted(
        f"net ~ {terms}",
        data=data,
        family=family,
        fam_par={"prior_sd": 100},
        response="weight",
        **FLAT,
    )
    y, X = data["net"].to_numpy("weight")[AWAY], sm.add_constant(DATA["x"][AWAY])
    theirs = sm.NegativeBinomial(y, X, exposure=DATA["exposure"][AWAY]).fit(disp=0)
    assert_matches(fit, theirs.params, theirs.bse, lambda p: np.r_[p["beta"], 1 / p["size"]])
    assert fit.mle().lpY == pytest.approx(theirs.llf)
    assert fit.mle().beta_se.to_numpy() == pytest.approx(theirs.bse[:2], rel=0.1)


@pytest.mark.parametrize("name", ["grades", "signs"])
def test_ordinal_regression_matches_statsmodels(name):
    terms, family, par, levels = MODELS[name]
    data = drawn(terms, family, par, levels)
    fit = fitted(
        f"net ~ {terms}",
        data=data,
        family=family,
        fam_par={"prior_sd": 100},
        response="weight",
        **FLAT,
    )
    y = data["net"].to_numpy("weight")[AWAY]
    theirs = OrderedModel(y, DATA["x"][AWAY, None], distr="logit").fit(method="newton", disp=0)

    def in_their_terms(point):
        intercept, slope = point["beta"]
        cuts = np.array([point.get(f"cut_{k}", 0) for k in (1, 2, 3)]) - intercept
        return np.r_[slope, cuts[0], np.log(np.diff(cuts))]

    assert_matches(fit, theirs.params, theirs.bse, in_their_terms)
    assert fit.mle().lpY == pytest.approx(theirs.llf)


def test_a_hurdle_is_a_logit_and_a_truncated_regression():
    """With one covariate, the line in eta is any line in that covariate."""
    family = "hurdle.negative.binomial"
    data = drawn("edgecov(x)", family, {"beta": [0.5, 1], **LINE, "size": 1.5})
    mle = fitted("net ~ edgecov(x)", data=data, family=family, response="weight").mle()
    y, X = data["net"].to_numpy("weight")[AWAY], sm.add_constant(DATA["x"][AWAY])
    ties = sm.Logit(y > 0, X).fit(disp=0)
    values = TruncatedLFNegativeBinomialP(y[y > 0], X[y > 0]).fit(disp=0, maxiter=200)
    assert mle.beta.to_numpy() == pytest.approx(ties.params, abs=0.002)
    assert mle.lpY == pytest.approx(ties.llf + values.llf)


def test_mutual_alone_is_the_log_odds_ratio_of_the_dyad_census():
    data = drawn("mutual", "Bernoulli", {"beta": [-1.5, 2]})
    ties = data["net"].to_numpy()
    null, one_way, mutual = np.bincount((ties + ties.T)[AWAY].astype(int)) / 2
    estimates = np.log([one_way / 2 / null, 4 * mutual * null / one_way**2])
    errors = np.sqrt([1 / one_way + 1 / null, 1 / mutual + 1 / null + 4 / one_way])
    fit = fitted("net ~ mutual", data=data, **FLAT)
    assert_matches(fit, estimates, errors, lambda point: point["beta"].to_numpy())
    assert fit.mle().beta_se.to_numpy() == pytest.approx(errors, rel=0.03)


def test_a_missing_tie_is_predicted_from_the_tie_back():
    ties = drawn("mutual", "Bernoulli", {"beta": [-1.5, 2]})["net"].to_numpy()
    ties[0, 1:] = np.nan
    expected = fitted("~ mutual", data=ties).predict({"beta": [-1.5, 2]}).to_numpy()
    assert expected[0, 1:] == pytest.approx(expit(-1.5 + 2 * ties[1:, 0]))
    odds = np.exp([0, -1.5, -1.5, -1])
    assert expected[1, 2] == pytest.approx(odds[2:].sum() / odds.sum())


def test_an_impossible_tie_is_never_predicted_drawn_or_scored():
    banned = AWAY & (np.arange(N) < 10)
    data = {"net": case("ties").network.to_numpy() * ~banned, "banned": banned}
    fit = fitted("net ~ euclidean(d=2) + mutual + offset(banned, -Inf)", data=data)
    assert not fit.predict().to_numpy()[banned].any()
    assert not fit.simulate(seed=1).to_numpy()[banned].any()
    assert "offset(banned): fixed at -Inf" in str(fit.summary())
    with pytest.warns(pylpcm.ConvergenceWarning):
        assert len(fit.loo().pointwise) == N * (N - 1) // 2 - 45


def test_a_log_normal_hurdle_does_not_depend_on_the_units():
    values = case("amounts").network.to_numpy("weight")
    formula, options = (
        "~ euclidean(d=2, G=1:6)",
        {"family": "hurdle.lognormal", "response": "weight"},
    )
    one, other = (fitted(formula, 2000, data=values * unit, **options) for unit in (1e-6, 1e14))
    first, second = one.posterior_G(), other.posterior_G()
    errors = np.hypot(first["mcse"], second["mcse"])
    assert (abs(first["probability"] - second["probability"]) < 3 * errors).all()
    shift = other.sample.value_intercept.mean() - one.sample.value_intercept.mean()
    assert shift == pytest.approx(np.log(1e20), abs=0.03)


@pytest.mark.parametrize("mean", [1e3, 1e6])
def test_large_counts_get_a_start_near_their_mean(mean):
    data = drawn("1", "negative.binomial", {"beta": [np.log(mean)], "size": 5})
    fit = fitted(
        "net ~ euclidean(d=2)", 8, data=data, family="negative.binomial", response="weight"
    )
    assert fit.predict("start").to_numpy()[AWAY].mean() == pytest.approx(mean, rel=0.3)
