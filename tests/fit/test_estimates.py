"""Point estimates, the BIC, and latentnet's options."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fit.cases import case, fitted, inferred
from scipy import stats
from scipy.optimize import minimize
from scipy.spatial.distance import pdist

import pylpcm
from comparisons.benchmarks.model_cases import MODELS, variables
from pylpcm import ConvergenceWarning, InputError, OptionWarning, control_ergmm
from pylpcm.model.covariates import design
from pylpcm.model.regression import Regression
from pylpcm.posterior import search

pytestmark = pytest.mark.filterwarnings("ignore:The (likelihood fits|MKL positions)")


def plain(estimate):
    return {name: np.asarray(value) for name, value in estimate.items()}


@pytest.mark.filterwarnings("ignore:The prior overrides")
def test_the_mle_of_a_regression_and_its_errors():
    fit = fitted(
        'monks ~ nodematch("group") + nodeicov(~number + 2000)',
        response="nominations",
        family="Poisson",
    )
    i, j, y = fit._model.responses.observed()
    X = design(fit._model.covariates, i, j)
    rates = np.exp(X @ fit.mle().beta)
    assert (y - rates) @ X / abs(X).mean(axis=0) == pytest.approx([0, 0, 0], abs=1e-3)
    errors = np.sqrt(np.linalg.inv(X.T @ (rates[:, None] * X)).diagonal())
    assert fit.mle().beta_se.to_numpy() == pytest.approx(errors, rel=1e-3)
    assert fit.mle().lpY == pytest.approx(stats.poisson.logpmf(y, rates).sum())
    assert fit.bic(eff_obs=7).overall == pytest.approx(-2 * fit.mle().lpY + 3 * np.log(7))


@pytest.mark.parametrize(
    "name", ["receiver", "bilinear", "squared distance", "normal", "self-ties"]
)
def test_each_estimate_is_best_by_its_own_measure(name):
    fit = case(name)
    observed = Regression.of(fit._model)
    target = replace(observed, y=fit.predict().to_numpy()[observed.i, observed.j])
    points = {kind: plain(getattr(fit, kind)()) for kind in ("mkl", "mle", "pmode", "pmean")}
    closeness = {
        kind: search.log_likelihood(target, point | {"dispersion": 1})
        for kind, point in points.items()
    }
    assert max(closeness, key=closeness.get) == "mkl"
    assert fit.mle().lpY > max(fit.sample.lpY.max(), fit.pmode().lpY, fit.mkl().lpY)
    rng = np.random.default_rng(1)
    for _ in range(20):
        nudged = points["mkl"] | {
            key: points["mkl"][key] + rng.normal(0, 0.003, points["mkl"][key].shape)
            for key in ("Z", "beta")
        }
        assert search.log_likelihood(target, nudged | {"dispersion": 1}) < closeness["mkl"]


def test_the_mode_is_a_peak_of_the_joint_density():
    fit = case("receiver")
    mode, prior, observed = plain(fit.pmode()), fit._model.mixture, Regression.of(fit._model)
    names, labels = ["beta", "Z", "receiver", "Z_mean", "Z_var", "receiver_var"], mode["Z_K"] - 1

    def depth(x):
        parts = np.split(x, np.cumsum([mode[name].size for name in names])[:-1])
        point = {
            name: part.reshape(mode[name].shape) for name, part in zip(names, parts, strict=True)
        }
        parts = [
            search.log_likelihood(observed, point),
            stats.norm.logpdf(point["beta"], 0, 3),
            stats.norm.logpdf(point["receiver"], 0, np.sqrt(point["receiver_var"])),
            stats.invgamma.logpdf(point["receiver_var"], 1.5, scale=1.5),
            stats.norm.logpdf(
                point["Z"], point["Z_mean"][labels], np.sqrt(point["Z_var"])[labels, None]
            ),
            stats.norm.logpdf(point["Z_mean"], 0, np.sqrt(prior.Z_mean_var)),
            stats.invgamma.logpdf(
                point["Z_var"], prior.Z_var_df / 2, scale=prior.Z_var_df * prior.Z_var / 2
            ),
        ]
        return -sum(map(np.sum, parts))

    # Alignment moves the origin, to which only the centres' prior is tied.
    centre = mode["Z_mean"].mean(axis=0)
    mode |= {"Z": mode["Z"] - centre, "Z_mean": mode["Z_mean"] - centre}
    start = np.concatenate([mode[name].ravel() for name in names])
    assert minimize(depth, start, options={"maxiter": 3}).fun > depth(start) - 0.01


def test_estimates_share_the_samples_frame_and_numbers():
    fit = inferred()
    for estimate in fit.mkl(3), fit.pmode(3), fit.pmean(3):
        assert (
            np.corrcoef(estimate.Z.to_numpy().ravel(), fit.positions(3).to_numpy().ravel())[0, 1]
            > 0.95
        )
        assert estimate.Z_K.tolist() == fit.clusters(3).tolist()
    assert fit.random_effects()["receiver"].to_numpy() == pytest.approx(
        fit.sample.receiver.mean(axis=(0, 1)), abs=1e-5
    )
    assert pickle.loads(pickle.dumps(fit)).bic(3) == fit.bic(3)
    parts = fit.bic(3)
    assert parts.overall == pytest.approx(parts.Y + parts.Z + parts.receiver)
    assert pytest.approx(np.log(306 / 88)) == fit.bic(3, "dyads").Y - parts.Y


def test_a_bilinear_sample_is_turned_but_never_shifted():
    fit = case("bilinear")
    raw, aligned = fit._run.draws.Z[1, 7], fit.sample.Z[1, 7]
    assert aligned @ aligned.T == pytest.approx(raw @ raw.T, abs=1e-3)


@pytest.mark.parametrize(
    ("formula", "data"),
    [
        ("~ euclidean(d=2)", np.kron(np.eye(2), np.ones((5, 5))) - np.eye(10)),
        ("~ euclidean(d=1)", np.pad(variables()["monks"].to_numpy(), (0, 1))),
        ("~ receiver", np.pad(variables()["monks"].to_numpy(), (0, 1))),
    ],
    ids=["cliques", "an isolate", "the isolate's coefficient"],
)
def test_an_mle_that_runs_away_warns(formula, data):
    with pytest.warns(ConvergenceWarning, match="no maximum"):
        fitted(formula, data=data).mle()


@pytest.mark.parametrize("name", MODELS)
def test_every_model_reports_exports_and_extends(name):
    fit = case(name)
    summary, tree = fit.summary(), fit.to_arviz()
    assert summary.coefficients["mkl"].tolist() == fit.mkl().beta.tolist()
    assert f"{fit.bic().overall:,.2f}" in str(summary)
    for variance in summary.variances.index:
        assert variance in summary.diagnostics.index and variance in tree.posterior
    formula, options = MODELS[name]
    with pytest.warns(ConvergenceWarning):
        longer = fit.extend(20)
    assert np.array_equal(longer.sample.lpY, fitted(formula, 420, **options).sample.lpY)


def test_threads_change_no_draw():
    one, two = (
        fitted(MODELS["sender and receiver"][0], control=control_ergmm(40, 400, threads=k))
        for k in (1, 2)
    )
    assert np.array_equal(one.sample.sender, two.sample.sender)


def test_references_set_the_frame_and_the_numbers():
    first = case("receiver")
    Z, labels = first.positions().to_numpy()[:, ::-1], first.clusters() % 3 + 1
    fit = fitted(MODELS["receiver"][0], seed=2, Z_ref=Z, Z_K_ref=labels[::-1])
    with pytest.warns(ConvergenceWarning):
        fit = pickle.loads(pickle.dumps(fit.extend(10)))
    assert abs(fit.positions().to_numpy() - Z).max() < 0.6
    assert fit.clusters().tolist() == labels.tolist()


def test_chains_start_at_the_users_values():
    mode = case("receiver").pmode()
    for start in mode, {"Z": mode.Z[::-1], "receiver.var": 7, "Z.K": mode.Z_K}:
        fit = fitted(MODELS["receiver"][0], user_start=start, control=control_ergmm(4, 0, 1))
        assert pytest.approx(mode.Z.to_numpy(), abs=1e-5) == fit._run.start.Z
        assert (fit._run.start.labels + 1).tolist() == mode.Z_K.tolist()
        assert fit._run.start.effects[-1] == start.get("receiver.var", mode.receiver_var)
    assert np.corrcoef(pdist(fit.sample.Z[0, 0]), pdist(mode.Z))[0, 1] > 0.8


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"user_start": {"Z": np.zeros((18, 3))}},
            r"shape \(18, 3\), but this model needs \(18, 2\)",
        ),
        ({"user_start": {"sender": np.zeros(18)}}, "not a parameter of this model"),
        ({"user_start": {"beta": np.nan}}, "none missing"),
        ({"user_start": {"receiver_var": 0}}, "positive"),
        ({"user_start": {"beta": pd.Series({"edges": 1})}}, "must name the coefficients"),
        ({"user_start": [1]}, "a dict of parameters"),
        ({"Z_ref": "mkl"}, "Z_ref must be numbers"),
        ({"Z_K_ref": np.arange(18)}, "from 1 to 3"),
        ({"tofit": ["mcmc", "mlk"]}, "tofit has no 'mlk'"),
        ({"control": control_ergmm(moves="paper")}, "no move for random effects"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        pylpcm.ergmm(MODELS["receiver"][0], variables(), **options)


def test_options_without_meaning_get_a_note():
    with pytest.warns(OptionWarning, match="pilot_runs has no effect"):
        assert control_ergmm(pilot_runs=2, accept_all=False) == control_ergmm()
    with pytest.raises(InputError, match="accept_all"):
        control_ergmm(accept_all=True)
    with pytest.warns(OptionWarning, match="Z_var has no effect"):
        fitted("monks ~ euclidean(d=2, G=1:6)", 8, user_start={"Z_var": [1, 1]})
    with pytest.warns(OptionWarning, match="does not switch sampling off"):
        assert "mle_se" in fitted("monks ~ edges", tofit="mle").summary().coefficients


def test_a_model_without_a_space_says_what_it_lacks():
    fit = case("regression")
    for method in fit.positions, fit.plot, fit.memberships, fit.random_effects:
        with pytest.raises(InputError, match="This model has no"):
            method()


def test_merged_fits_have_all_chains_and_go_on():
    first, second, short = (
        fitted("monks ~ euclidean(d=2, G=1:6) + rsender", n, seed)
        for n, seed in [(60, 1), (60, 2), (44, 3)]
    )
    with pytest.warns(ConvergenceWarning):
        both = pylpcm.merge(first, second)
        assert both.extend(8).sample.sender.shape == (4, 32, 18)
    assert np.array_equal(both.sample.beta, np.r_[first.sample.beta, second.sample.beta])
    with pytest.warns(ConvergenceWarning), pytest.warns(pylpcm.DataWarning, match="thinned"):
        uneven = pylpcm.merge(short, first)
    assert uneven.sample.lpY.shape == (4, 22)
    mean = (first.posterior_G() + short.posterior_G())["probability"] / 2
    assert uneven.posterior_G()["probability"].to_numpy() == pytest.approx(mean, abs=0.03)
    for others, words in [
        ([second], "same seed"),
        ([inferred()], "differ in their random effects"),
        ([], "two fits"),
        ([3], "a fit"),
    ]:
        with pytest.raises(InputError, match=words):
            pylpcm.merge(both, *others)


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
@pytest.mark.parametrize("kind", ["pmean", "mkl", "mle", "pmode"])
@pytest.mark.parametrize("G", ["7", "7:7"])
def test_an_estimate_with_empty_clusters_is_taken_back(kind, G):
    formula = f"monks ~ euclidean(d=2, G={G})"
    fit = fitted(formula, 200)
    estimate = getattr(fit, kind)()
    assert len(set(estimate["Z_K"])) < 7
    np.testing.assert_allclose(fit.predict(estimate), fit.predict(kind))
    assert fit.simulate(seed=1, par=estimate).n == 18
    assert len(fit.plot(estimate).patches) == len(fit.plot(kind).patches)
    assert np.isfinite(fitted(formula, 20, user_start=estimate).sample.lpY).all()
    with pytest.raises(pylpcm.InputError, match="none missing"):
        fit.predict({**estimate, "Z_var": np.where(estimate["Z_pK"] > 0.2, np.nan, 1)})


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
def test_there_is_no_mle_without_data():
    fit = fitted("~ euclidean(d=2, G=2)", 20, data=np.full((5, 5), np.nan))
    with pytest.raises(pylpcm.InputError, match="No dyad is observed"):
        fit.mle()
