import pickle
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pylpcm import datasets
from pylpcm.errors import DataWarning, FormulaError, InputError
from pylpcm.formula import parse
from pylpcm.model import CollapsedMixture, Scope, build_model, collapsed_prior, ergmm_prior

MONKS = datasets.monks()


def build(right, network=MONKS, variables=None, **options):
    return build_model(parse(f"y ~ {right}"), Scope(network, variables or {}), **options)


def coefficients(model):
    return [(c.name, c.mean, c.var) for c in model.coefficients]


def path(n):
    return np.eye(n, k=1) + np.eye(n, k=-1)


# Z.var, Z.var.df, Z.mean.var and Z.pK as latentnet 2.11.0 sets them for the 18 monks.
@pytest.mark.parametrize(
    ("right", "expected"),
    [
        ("euclidean(d=2)", (0, 2.25, 4.242640687, 4.5, 4.242640687)),
        ("euclidean(2, 3)", (3, 0.75, 2.449489743, 4.5, 2.449489743)),
        ("euclidean(d=3, G=2)", (2, 0.5408435889, 3, 1.7170713638, 3)),
        ("euclidean(1, 4, 1/4)", (4, 5.0625, 2.121320344, 162, 2.121320344)),
        ("euclidean(2, 3, var=5, pK.mul=2)", (3, 5, 2.449489743, 30, 4.898979486)),
        ("euclidean(G=2, 2, 1, NULL, 3, NULL, 4, NULL, 5)", (2, 9, 9, 72, 15)),
        ("euclidean(2, 3, var.df=7, mean.var=8, pK=9)", (3, 0.75, 7, 8, 9)),
        ("euclidean(2, 3, var_df=7, mean_var=8, pK=9)", (3, 0.75, 7, 8, 9)),
    ],
)
def test_latentnets_prior(right, expected):
    assert astuple(build(right).mixture) == pytest.approx(expected, rel=1e-9)


def test_ergmm_prior_overrides_after_the_defaults_as_in_latentnet():
    model = build("euclidean(2, 3) + Intercept(var=4)", prior=ergmm_prior(Z_var=5, beta_var=3))
    assert astuple(model.mixture) == pytest.approx((3, 5, 2.449489743, 4.5, 2.449489743))
    assert coefficients(model) == [("(Intercept)", 0, 3)]


@pytest.mark.parametrize(
    ("right", "prior", "expected"),
    [
        ("euclidean(2)", None, [("(Intercept)", 0, 9)]),
        ("1 + euclidean(2, 3)", None, [("(Intercept)", 0, 9)]),
        ("euclidean(2) + 1(mean=2)", None, [("(Intercept)", 2, 9)]),
        ("euclidean(2) + intercept(1, 4) - 1", None, [("(Intercept)", 1, 4)]),
        ("euclidean(2) + edges", None, [("edges", 0, 9)]),
        ("euclidean(2) + edges(mean=-1) - 1", None, [("edges", -1, 9)]),
        ("euclidean(2) + edges(mean=-1)", ergmm_prior(beta_mean=[0]), [("edges", 0, 9)]),
        ("euclidean(2) - 1", None, []),
        ("euclidean(2, 1:5)", None, [("(Intercept)", 0, 2)]),
        ("euclidean(2, 1:5) + edges", None, [("edges", 0, 2)]),
        ("Intercept(var=9) + euclidean(2, 1:5)", None, [("(Intercept)", 0, 9)]),
        ("euclidean(2, 3) + edges(var=4)", collapsed_prior(beta_mean=1), [("edges", 1, 4)]),
        ("euclidean(2, 1:5) + 0", None, []),
    ],
)
def test_intercept(right, prior, expected):
    assert coefficients(build(right, prior=prior)) == expected


@pytest.mark.parametrize(
    ("G", "prior", "low", "high"),
    [
        ("1:10", None, 1, 10),
        ("3:3", None, 3, 3),
        ("3", collapsed_prior(), 3, 3),
        ("c(2, 3, 4)", None, 2, 4),
        ("1:k", None, 1, 4),
        ("span", None, 2, 5),
        ("1:100", None, 1, 100),
        ("'auto'", None, 1, 18),
    ],
)
def test_the_papers_prior(G, prior, low, high):
    model = build(f"euclidean(d=2, G={G})", variables={"k": 4, "span": range(2, 6)}, prior=prior)
    mixture = model.mixture
    assert isinstance(mixture, CollapsedMixture)
    assert (mixture.G_min, mixture.G_max, model.infers_G) == (low, high, low < high)
    assert np.isfinite(mixture.log_prior_G).tolist() == [g >= low for g in range(high + 1)]
    assert np.exp(mixture.log_prior_G).sum() == pytest.approx(1)


def test_auto_stops_at_the_limit():
    assert build("euclidean(2, 'auto')", path(120)).mixture.G_max == 100


@pytest.mark.parametrize(
    ("G", "prior", "expected"),
    [
        ("'auto'", None, [0, 0.5820, 0.2910, 0.0970, 0.0242, 0.0048]),
        ("1:3", collapsed_prior(G_rate=3), [0, 3 / 12, 4.5 / 12, 4.5 / 12]),
        ("2:3", collapsed_prior(G_weights=[1, 3]), [0, 0, 0.25, 0.75]),
    ],
)
def test_prior_on_G(G, prior, expected):
    log_prior = build(f"euclidean(2, {G})", prior=prior).mixture.log_prior_G
    assert np.exp(log_prior[:6]) == pytest.approx(expected, abs=1e-4)


def test_collapsed_settings_reach_a_model_that_pickles():
    given = {"alpha": 1, "delta": 2, "kappa": 3, "gamma": 4, "gamma_sd": 5, "kappa_sd": 6}
    model = pickle.loads(pickle.dumps(build("euclidean(3, 1:2)", prior=collapsed_prior(**given))))
    assert {name: getattr(model.mixture, name) for name in given} == given
    assert (model.d, model.formula) == (3, "y ~ euclidean(3, 1:2)")


@pytest.mark.parametrize(
    ("right", "prior", "place", "words"),
    [
        ("euclidian(d=2)", None, "euclidian", "Did you mean 'euclidean'"),
        ("euclidean(2) + triangle", None, "triangle", "depend on other ties"),
        ("latent(2)", None, "latent", "former name for euclidean"),
        ("euclidean(2) + euclidean(3)", None, "euclidean(3)", "only one"),
        ("euclidean(G=2)", None, "euclidean(G=2)", "needs d"),
        ("euclidean(2, g=2)", None, "g", "Did you mean 'G'"),
        ("euclidean(2, var.df=1, var_df=2)", None, "var_df=2", "twice"),
        ("euclidean(2) + edges(1, 2, 3)", None, "3", "too many"),
        ("euclidean(d=0)", None, "d=0", "whole number from 1 to 50, not 0"),
        ("euclidean(d=1.5)", None, "d=1.5", "whole number"),
        ("euclidean(d=TRUE)", None, "d=TRUE", "not True"),
        ("euclidean(d=18)", None, "d=18", "Use d=17 or fewer"),
        ("euclidean(2, G=-1)", None, "G=-1", "from 0 to 100"),
        ("euclidean(2, G=19)", None, "G=19", "Use G=18 or fewer"),
        ("euclidean(2, G='3')", None, "G='3'", "not the text '3'"),
        ("euclidean(2, G=auto)", None, "auto", "with the quotes"),
        ("euclidean(2, G=1:k)", None, "k", "Unknown name 'k'"),
        ("euclidean(2, G=0:3)", None, "G=0:3", "within 1:100"),
        ("euclidean(2, G=1:101)", None, "G=1:101", "within 1:100"),
        ("euclidean(2, G=5:1)", None, "G=5:1", "steps of 1"),
        ("euclidean(2, G=c(1, 3))", None, "G=c(1, 3)", "steps of 1"),
        ("euclidean(2, var=-1)", None, "var=-1", "positive"),
        ("euclidean(2, var=1, var.mul=NA)", None, "var.mul=NA", "not NA"),
        ("euclidean(2, 1:5, pK=3)", None, "pK=3", "fixed G only"),
        ("euclidean(2, 3, var=3)", collapsed_prior(), "var=3", "latentnet's prior"),
        ("euclidean(2, G=1:5)", ergmm_prior(), "G=1:5", "fixed G only"),
        ("euclidean(2)", collapsed_prior(), "euclidean(2)", "needs clusters"),
        ("euclidean(2, 1:5)", collapsed_prior(G_weights=[1, 2]), "1:5", "makes 5, but it has 2"),
        ("euclidean(2, 2) + edges(var=4)", collapsed_prior(beta_var=5), "var=4", "disagrees"),
    ],
)
def test_errors_point_at_the_place(right, prior, place, words):
    with pytest.raises(FormulaError) as caught:
        build(right, prior=prior)
    message, shown, carets = str(caught.value).splitlines()
    assert words in message
    assert shown[carets.index("^") : len(carets)] == place


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"family": "bernouli"}, "Did you mean 'Bernoulli'"),
        ({"family": None}, "family must be a name"),
        ({"prior": collapsed_prior}, r"result of adaptive_prior\(\), collapsed_prior"),
        ({"prior": ergmm_prior(beta_var=[1, 2])}, "one for each coefficient"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        build("euclidean(2)", **options)


@pytest.mark.parametrize("name", datasets.names())
def test_bundled_networks_build_without_warnings(name):
    network = datasets.load(name)
    assert build("euclidean(2, 1:5)", network, family="Bernoulli.logit").network is network


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.zeros((2, 2)), "empty"),
        (1 - np.eye(4), "complete"),
        (np.where(path(4), np.nan, 1 - np.eye(4)), "complete"),
        (np.where(np.eye(4), 0, np.nan), "Every dyad .* unobserved"),
        (path(4) + np.diag([1, 1, 1, 0]), "3 self-ties"),
        (3 * path(4), "'weight'"),
        (pd.DataFrame({"from": [1, 2], "to": [2, 3], "tie": [2, 0]}), "'tie' is 0 for 1 tie"),
    ],
)
def test_one_warning_at_the_users_line(matrix, words):
    with pytest.warns(DataWarning, match=words) as caught:
        build("euclidean(2, 1:5)", matrix)
    assert [warning.filename for warning in caught] == [__file__]


VALUES = st.recursive(
    st.sampled_from(["0", "1", "2", "3", ".5", "1e308", "NA", "NULL", "T", "'auto'", "x", "m"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["{}:{}", "{}/{}", "{}^{}", "({}-{})", "c({},{})", "log({})", "-{}"]),
        inner,
        inner,
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(["{}", "2, {}", "2, 3, {}"]), VALUES)
def test_any_argument_gives_a_sound_model_or_a_formula_error(template, value):
    try:
        model = build(f"euclidean({template.format(value)})", variables={"x": [], "m": np.eye(2)})
    except FormulaError as error:
        assert "^" in str(error).splitlines()[-1]
    else:
        assert model.d >= 1
        assert 0 <= model.mixture.G_min <= model.mixture.G_max <= 100
