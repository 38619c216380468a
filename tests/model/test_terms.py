"""What is refused, and what is put right. test_latentnet.py checks the terms' values."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from comparisons.benchmarks.model_cases import variables
from pylpcm import DataWarning, FormulaError, InputError, as_network, collapsed_prior, ergmm_prior
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model

MONKS, SKEW = variables()["monks"], variables()["skew"]
LABELLED = pd.DataFrame(SKEW, MONKS.names, MONKS.names)
ODD = MONKS.vertices.assign(
    gap=np.where(np.arange(18) == 2, np.nan, 1), same="x", huge=np.inf, word=list("aB" * 8 + "Ab")
)
EXTRA = {
    "odd": as_network(MONKS, vertices=ODD),
    "holes": np.where(np.eye(18, k=1), np.nan, SKEW),
    "strangers": LABELLED.rename(index={"Basil": "Boris"}),
    "ages": pd.Series(np.arange(18.0), MONKS.names)[::-1],
}


def build(formula, extra=None, **options):
    return build_model(parse(formula), Scope(variables() | EXTRA | (extra or {})), **options)


def names(formula):
    return [coefficient.name for coefficient in build(formula).coefficients]


def matrix(model):
    return model.covariates[-1].at(*np.indices((model.network.n,) * 2))


@pytest.mark.parametrize(
    ("formula", "place", "words"),
    [
        ('monks ~ nodematch("gruop")', '"gruop"', "no attribute 'gruop'. Did you mean 'group'"),
        ("monks ~ nodecov(~log(numbr))", "numbr", "Did you mean 'number'"),
        ('odd ~ nodecov("gap")', '"gap"', "missing for 1 actor ('Basil')"),
        ("odd ~ nodefactor(~gap > 0)", "~gap > 0", "missing for 1 actor"),
        ('odd ~ absdiff("huge")', '"huge"', "infinite"),
        ('monks ~ nodecov("group")', '"group"', "not numeric"),
        ('odd ~ nodefactor("same")', 'nodefactor("same")', "no level left"),
        ('monks ~ nodematch("number")', 'nodematch("number")', "is 0 for every observed dyad"),
        ('monks ~ nodefactor("group", levels="Turk")', 'levels="Turk"', "no level 'Turk'"),
        ('monks ~ nodefactor("group", levels=7)', "levels=7", "from 1 to 3"),
        ('monks ~ nodefactor("group", levels=c(1, -2))', "levels=c(1, -2)", "both keep and drop"),
        ('monks ~ nodefactor("group", var=1:3)', "var=1:3", "term's 2 coefficients"),
        ('karate ~ nodemix("number")', 'nodemix("number")', "past 500 coefficients"),
        ("monks ~ nodecov", "nodecov", "needs attr"),
        ('monks ~ absdiff("third", pow=-1)', "pow=-1", "undefined"),
        ("karate ~ rsender", "rsender", "for a directed network"),
        ('karate ~ nodeicov("number")', "nodeicov", "for a directed network"),
        ('monks ~ b1cov("number")', "b1cov", "for a bipartite network"),
        ("monks ~ sociality", "sociality", "for an undirected network"),
        ("monks ~ loops", "loops", "loops=True"),
        ("monks ~ rsender + rsender(var=2)", "rsender(var=2)", "already has rsender"),
        ("monks ~ dyadcov(skew)", "dyadcov(skew)", "depend on the tie back"),
        ("monks ~ transitive", "transitive", "depend on other ties"),
        ("monks ~ sum", "sum", "response and family"),
        ("monks ~ edgecov(near)", "near", "is 34 x 34, but this network needs 18 x 18"),
        ("davis ~ edgecov(skew)", "skew", "needs 32 x 32 or 18 x 14"),
        (
            "monks ~ edgecov(holes)",
            "holes",
            "missing for 17 dyads, such as 'John Bosco' to 'Gregory'",
        ),
        ("monks ~ edgecov(strangers)", "strangers", "the network has 'Basil'"),
        ("monks ~ edgecov(3)", "3", "a matrix of numbers or a network"),
        ('monks ~ edgecov("nominations")', '"nominations"', "which an edge attribute does not"),
        ("monks ~ bilinear(d=18)", "d=18", "cannot fill 18 dimensions"),
        ("monks ~ -1", "monks ~ -1", "no term at all"),
    ],
)
def test_errors_point_at_the_place(formula, place, words):
    with pytest.raises(FormulaError) as caught:
        build(formula)
    message, shown, carets = str(caught.value).splitlines()
    assert words in message
    assert shown[carets.index("^") : len(carets)] == place


def counts(value):
    values = MONKS.to_numpy()
    values[0, 1] = value
    return values


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"family": "Poisson", "response": counts(-1)},
            "negative for 1 dyad, such as -1 for 'John",
        ),
        ({"family": "Poisson", "response": counts(0.5)}, "fractional for 1 dyad"),
        ({"family": "Poisson", "response": counts(np.inf)}, "infinite"),
        ({"response": "nominations"}, 'above 1 .* family="ordinal"'),
        (
            {"family": "binomial", "fam_par": {"trials": 2}, "response": "nominations"},
            "above the number of trials",
        ),
        ({"family": "binomial"}, "needs trials"),
        ({"family": "binomial", "fam_par": {"trials": 2.5}}, "whole number"),
        ({"family": "binomial", "fam_par": {"trials": SKEW}}, "whole numbers"),
        ({"family": "normal", "fam_par": {"prior_var": 1}}, "needs prior_var and prior_var_df"),
        ({"family": "Poisson", "fam_par": {"trials": 3}}, "no parameter 'trials'"),
        ({"response": "votes"}, "the network has 'nominations'"),
        ({"response": np.eye(3)}, "is 3 x 3"),
        ({"prior": ergmm_prior(sender_var=2)}, "this model has no sender"),
    ],
)
def test_bad_responses_and_families(options, words):
    with pytest.raises(InputError, match=words):
        build("monks ~ euclidean(d=2)", **options)


@pytest.mark.parametrize(
    ("formula", "options", "words"),
    [
        (
            'monks ~ nodeofactor("group", levels=TRUE)',
            {},
            "'nodeofactor.group.Turks' is a linear combination of '.Intercept.'",
        ),
        ('monks ~ nodecov("third") + nodeicov("third") + nodeocov("third")', {}, "collinear"),
        ("monks ~ edges + Intercept", {}, "collinear"),
        ("karate ~ edgecov(tilted)", {}, "only the values above the diagonal"),
        ("monks ~ 1", {"family": "Poisson"}, "has no response.*'nominations'"),
        (
            "monks ~ 1",
            {"response": counts(np.nan)},
            "missing for 1 dyad, taken as unobserved",
        ),
    ],
)
def test_warnings(formula, options, words):
    with pytest.warns(DataWarning, match=words):
        build(formula, {"tilted": np.arange(34.0**2).reshape(34, 34)}, **options)


def test_a_year_is_not_collinear_with_the_intercept():
    assert names("monks ~ nodecov(~number + 2000)") == ["(Intercept)", "nodecov.number+2000"]


@pytest.mark.parametrize(
    "value",
    [
        LABELLED.iloc[::-1, np.roll(np.arange(18), 5)],
        pd.DataFrame(SKEW),
        sparse.csr_array(SKEW),
        SKEW.tolist(),
        np.where(np.eye(18), np.nan, SKEW),
    ],
)
def test_a_matrix_in_any_form_or_order(value):
    expected = SKEW * (1 - np.eye(18))
    assert matrix(build("monks ~ edgecov(m)", {"m": value})) == pytest.approx(expected)
    assert matrix(build('monks ~ edgecov("m")', {"m": value})) == pytest.approx(expected)


def test_a_network_and_a_series_are_matched_by_name():
    other = as_network(MONKS, vertices=MONKS.names[::-1].tolist())
    model = build('monks ~ edgecov(other, "nominations")', {"other": other})
    assert matrix(model).tolist() == MONKS.to_numpy("nominations").tolist()
    assert matrix(build("monks ~ nodeicov(ages)"))[0].tolist() == list(range(18))
    assert (
        matrix(build("monks ~ hamming(other)", {"other": other}))[0, 1:].tolist()
        == (1 - 2 * MONKS.to_numpy()[0, 1:]).tolist()
    )


def test_one_filled_triangle_serves_an_undirected_network():
    near = variables()["near"]
    for half in np.triu(near), np.tril(near):
        assert matrix(build("karate ~ edgecov(m)", {"m": half})) == pytest.approx(near - np.eye(34))


def test_levels_are_in_rs_order_or_a_categoricals_own():
    assert names('odd ~ nodefactor("word") - 1') == [f"nodefactor.word.{w}" for w in "AbB"]
    ranked = pd.Categorical(MONKS.vertices["group"], ["Turks", "unused", "Outcasts", "Loyal"])
    network = as_network(MONKS, vertices=MONKS.vertices.assign(g=ranked))
    model = build('net ~ nodefactor("g") - 1', {"net": network})
    assert [c.name for c in model.coefficients] == ["nodefactor.g.Outcasts", "nodefactor.g.Loyal"]


def test_a_repeated_term_counts_once_and_a_repeated_name_gets_a_number():
    assert names("monks ~ edges + rsender + edges() + rsender") == ["edges"]
    assert names('monks ~ nodematch("third") + match("third", levels=1)')[1:] == [
        "nodematch.third",
        "nodematch.third.1",
    ]


def test_the_priors_of_other_terms():
    formula = 'monks ~ euclidean(2, 1:5) + nodematch("group", var=2) + rsender(var=4)'
    share = np.mean(matrix(build(formula))[~np.eye(18, dtype=bool)])
    model = pickle.loads(pickle.dumps(build(formula, prior=collapsed_prior(beta_var=3))))
    assert [c.var for c in model.coefficients] == pytest.approx([3, 2 / share])
    assert (model.random_effects[0].var, model.random_effects[0].var_df) == (4, 3)
    model = build(
        formula.replace("1:5", "3"), prior=ergmm_prior(adjust_beta_var=False, sender_var_df=7)
    )
    assert [c.var for c in model.coefficients] == [9, 2]
    assert model.random_effects[0].var_df == 7


def test_self_ties_are_modelled_if_the_network_or_a_term_says_so():
    values = MONKS.to_numpy() + np.diag([1, np.nan, *[0] * 16])
    assert build("y ~ 1", {"y": as_network(values, loops=True)}).responses.n_observed == 18 * 18 - 1
    assert build("y ~ loops", {"y": np.nan_to_num(values)}).responses.n_observed == 18 * 18
    with pytest.warns(DataWarning, match="1 self-tie.*loops=True"):
        assert build("y ~ 1", {"y": values}).responses.n_observed == 18 * 17
    with pytest.raises(InputError, match="no self-ties"):
        as_network(variables()["davis"], loops=True)


TERMS = "nodecov nodefactor nodematch nodemix mm absdiff absdiffcat diff smalldiff attrcov"
TERMS += " edgecov latentcov sendercov sender b1factor rsociality"
VALUES = st.sampled_from(
    [
        *(
            '"group"',
            '"third"',
            '"gap"',
            "~third",
            "~group == 'Turks'",
            "~third > group",
            "third ~ group",
            "~ ~third",
        ),
        *(
            "c('group', 'third')",
            "I(2)",
            "I(ages)",
            "ages",
            "skew",
            "three",
            "monks",
            "strangers",
            "-LARGEST",
        ),
        *("0", "2", "-1", "1:2", ".5", "TRUE", "NULL", "NA", "Inf", "c(TRUE, FALSE)", "''"),
    ]
)


@pytest.mark.filterwarnings("ignore::pylpcm.DataWarning")
@given(st.sampled_from(["odd", "davis"]), st.lists(VALUES, max_size=3))
def test_any_arguments_give_a_sound_model_or_a_formula_error(network, values):
    for term in TERMS.split():
        try:
            model = build(f"{network} ~ {term}({', '.join(values)})")
        except FormulaError as error:
            assert "^" in str(error).splitlines()[-1]
        else:
            assert all(0 < c.var < np.inf for c in model.coefficients)
            assert np.isfinite(matrix(model)).all()


def test_arguments_are_cut_short_and_recycled_as_in_R():
    model = build('monks ~ nodemix("group", levels2=1:4, mea=c(1, 2)) + euclidean(2, var.m=1)')
    assert [c.mean for c in model.coefficients] == [0, 1, 2, 1, 2]
    assert model.mixture == build("monks ~ euclidean(2, var.mul=1)").mixture
    with pytest.raises(FormulaError, match=r"could be var\.df\.mul or var\.df"):
        build("monks ~ euclidean(2, var.d=1)")
    assert build("monks ~ hamming(monks) - 1").coefficients[0].name == "hamming.monks"


def test_labels_that_count_from_1_are_no_labels_and_a_table_is_several_attributes():
    numbers = [str(k + 1) for k in range(18)]
    extra = {"counted": pd.DataFrame(SKEW, numbers, numbers), "two": SKEW[:, :2]}
    counted, plain = (
        build(f"monks ~ edgecov({x})", extra).covariates[1] for x in ("counted", "skew")
    )
    assert np.array_equal(counted.table, plain.table)
    model = build("monks ~ nodeocov(two) - 1", extra)
    assert [c.name for c in model.coefficients] == ["nodeocov.two.1", "nodeocov.two.2"]
    assert np.array_equal(model.covariates[1].sender, SKEW[:, 1])
