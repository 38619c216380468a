from dataclasses import replace

import numpy as np
import pytest
from sampler.exact import chain_from, is_resident, moved, starts_of, strategy_of
from sampler.general import (
    FAMILIES,
    HURDLES,
    draw_own_parameters,
    draw_responses,
    dyad_mask,
    exact_log_likelihood,
    model_with,
)
from scipy import stats

from pylpcm import available_kernels
from pylpcm.model.dyads import dyads_of
from pylpcm.model.predictor import named_effects
from pylpcm.model.regression import Regression
from pylpcm.posterior import search
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.strategy.records import Evaluation

SYMMETRIC = 'nodecov("x") + nodematch("c") + rsociality'
CASES = [
    (
        21,
        "directed",
        'euclidean(2) + nodeicov("x") + edgecov(m) + rsender + rreceiver + rsociality',
    ),
    (33, "directed", f"euclidean2(2) + {SYMMETRIC}"),
    (18, "undirected", f'bilinear(3) + diff("x") + {SYMMETRIC}'),
    (19, "undirected bipartite", 'euclidean(1) + b1cov("x") + edgecov(m) + rsociality'),
    (
        14,
        "directed unobserved loops",
        'bilinear(2) + loops + sendercov("x") + latentcov(m) + rreceiver',
    ),
    (17, "undirected loops", 'euclidean(2) + loopcov("x") + rsociality - 1'),
    (16, "directed unobserved", 'absdiff("x") + rsender'),
    (131, "directed unobserved", "euclidean(2) + edgecov(m) + rsender"),
    (141, "undirected bipartite unobserved", f"bilinear(2) + {SYMMETRIC}"),
    (35, "directed", "euclidean(2)"),
    (133, "undirected unobserved", "euclidean(3)"),
    (23, "directed loops", 'euclidean(2) + offset(nodeicov("x"), 0.3) + offset(m, -0.2)'),
    (20, "undirected", 'bilinear(2) + offset(nodematch("c")) + offset(edges, -0.5) + edgecov(m)'),
]
UNSIGNED = [family for family in FAMILIES if family not in ("normal", "signed")]


def compiled(model, kernel, Z, shards=1):
    how = Evaluation(resident=is_resident(Z) and shards == 1, shards=shards)
    return likelihood_of(dyads_of(model), model.d, kernel, how)


def scene(n, kind, terms, family, intercept=None, mutual=None):
    rng, blank = np.random.default_rng(n), model_with(terms, kind, family, np.zeros((n, n)))
    Z = 0.7 * rng.normal(size=(n, blank.d)).astype(np.float32)
    effects = rng.uniform(-0.4, 0.4, blank.n_effects)
    if family == "normal":
        effects[-1] = 0.6
    own = draw_own_parameters(blank.family, rng)
    effects[len(effects) - len(own) :] = own
    if mutual is not None:
        effects[blank.mutual] = mutual
    if intercept:
        effects[0] = intercept
    Y = draw_responses(blank, Z, effects, rng)
    model, mask = model_with(terms, kind, family, Y), dyad_mask(n, kind)
    return model, Z, effects, lambda Z, effects: exact_log_likelihood(model, mask, Y, Z, effects)


@pytest.mark.parametrize("family", [*FAMILIES, "trials"])
@pytest.mark.parametrize(("n", "kind", "terms"), CASES)
def test_value_change_and_gradient(n, kind, terms, family):
    check_value_change_and_gradient(*scene(n, kind, terms, family))


@pytest.mark.parametrize("mutual", [2.5, -3])
@pytest.mark.parametrize("family", HURDLES)
@pytest.mark.parametrize(("n", "kind", "terms"), [c for c in CASES if c[1].startswith("directed")])
def test_mutual_has_its_exact_likelihood(n, kind, terms, family, mutual):
    check_value_change_and_gradient(*scene(n, kind, f"mutual + {terms}", family, mutual=mutual))


def test_a_familys_parameter_is_not_taken_for_a_missing_intercept():
    check_value_change_and_gradient(*scene(15, "directed", "euclidean(2) - 1", "ordinal"))


@pytest.mark.parametrize("family", UNSIGNED)
def test_impossible_ties_cost_nothing(family):
    terms = "euclidean(2) + offset(log(exposure))" + " + mutual" * (family in HURDLES)
    model, Z, effects, exact = scene(25, "directed", terms, family)
    assert (model.offsets[0].covariate.table == -1000).sum() > 50
    check_value_change_and_gradient(model, Z, effects, exact)


@pytest.mark.parametrize(
    ("terms", "family"),
    [
        ("euclidean(2)", "negative.binomial"),
        ("euclidean(2) + rsender", "signed"),
        ("euclidean(2) + rsender + mutual", "hurdle.lognormal"),
    ],
)
def test_shards_add_up_to_the_whole(terms, family):
    check_value_change_and_gradient(*scene(50, "directed unobserved", terms, family), shards=4)


@pytest.mark.parametrize("mutual", [-19.9, 19.9])
@pytest.mark.parametrize("intercept", [-25, -8, 12, 40])
def test_mutual_keeps_its_accuracy_at_any_size(intercept, mutual):
    model, Z, effects, exact = scene(
        20, "directed", "euclidean(2) + mutual", "Bernoulli", intercept, mutual
    )
    for kernel in available_kernels():
        value = compiled(model, kernel, Z).log_likelihood(Z, effects)
        assert value == pytest.approx(exact(Z, effects), abs=0.005)
        assert compiled(model, kernel, Z).log_likelihood(Z, effects * [1, 1.01]) == -np.inf


def check_value_change_and_gradient(model, Z, effects, exact, shards=1):
    n = len(Z)
    value, rng, shifted = exact(Z, effects), np.random.default_rng(1), {}
    for i in (n - 1, 0, n // 2) if model.d else ():
        shifted[i] = Z.copy()
        shifted[i][i] += rng.normal(0, 0.5, model.d)
    linear = len(model.coefficients) + n * len(model.random_effects)
    steps = [
        (rng.normal(size=Z.shape) * in_Z, rng.normal(size=len(effects)) * in_effects)
        for in_Z, in_effects in [
            (1, 0),
            (0, np.arange(len(effects)) < len(model.coefficients)),
            (0, np.arange(len(effects)) < linear),
        ]
    ]
    slopes = [
        (exact(Z + 1e-6 * a, effects + 1e-6 * b) - exact(Z - 1e-6 * a, effects - 1e-6 * b)) / 2e-6
        for a, b in steps
    ]
    changes = {i: exact(after, effects) - value for i, after in shifted.items()}

    for kernel in available_kernels():
        likelihood = compiled(model, kernel, Z, shards)
        likelihood.log_likelihood(Z, effects * 1.1)  # which it must not remember
        assert likelihood.log_likelihood(Z, effects) == pytest.approx(value, rel=1e-5)
        for i, after in shifted.items():
            change = likelihood.log_likelihood_change(Z, effects, i, after[i])
            assert change == pytest.approx(changes[i], rel=1e-5, abs=1e-5 * abs(value) / n * 8)
        in_Z, in_effects = likelihood.gradient(Z, effects)
        for (a, b), slope in zip(steps, slopes, strict=True):
            assert (in_Z * a).sum() + in_effects @ b == pytest.approx(slope, abs=1e-4 * abs(value))

    # The point estimates have a likelihood and a gradient of their own.
    regression, point = (
        Regression.of(model),
        {"Z": Z.astype(float), **named_effects(model, effects)},
    )
    assert search.log_likelihood(regression, point) == pytest.approx(value, rel=1e-6)
    gradients = search._log_density_and_gradients(regression, point, False, None)[1]
    names = ["beta", *(effect.name for effect in model.random_effects)]
    in_effects = np.concatenate([gradients[name] for name in names])
    for (a, b), slope in zip(steps, slopes, strict=True):
        found = np.sum(gradients.get("Z", 0) * a) + in_effects @ b[:linear]
        assert found == pytest.approx(slope, abs=1e-6 * abs(value))


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize(("intercept", "tolerance"), [(-30, 1e-6), (5, 0.1), (13, 0.05)])
@pytest.mark.parametrize("family", ["Poisson", "negative.binomial"])
def test_counts_keep_their_accuracy_at_any_size(kernel, intercept, tolerance, family):
    model, Z, effects, exact = scene(30, "directed", "euclidean(2)", family, intercept)
    value = compiled(model, kernel, Z).log_likelihood(Z, effects)
    assert value == pytest.approx(exact(Z, effects), abs=tolerance)


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("wild", [1e4, 1e30, -1e30, np.inf, np.nan])
def test_a_wild_proposal_is_never_attractive(kernel, family, wild):
    model, Z, effects, exact = scene(20, "directed", "bilinear(2)", family)
    likelihood, limit = compiled(model, kernel, Z), exact(Z, effects) - 1000
    assert not likelihood.log_likelihood(Z, np.r_[wild, effects[1:]]) > limit
    assert not likelihood.log_likelihood(Z * wild, effects) > limit


@pytest.mark.parametrize("shards", [1, 4])
def test_the_dispersion_is_drawn_from_its_conditional(shards):
    """The precision is Gamma, with half the squared residuals added to the prior's rate."""
    n, kind, terms = CASES[4]
    model, Z, effects, exact = scene(n, kind, terms, "normal")
    count, prior = model.responses.n_observed, model.family
    squares = -2 * exact(Z, np.r_[effects[:-1], 1]) - count * np.log(2 * np.pi)
    start = moved(starts_of(model)[0], Z=Z, effects=effects)
    strategy = replace(strategy_of(model), likelihood=Evaluation(shards=shards))
    draws = chain_from(model, start, ["variances"], strategy).run(4000, 1, False)
    scale = 2 / (prior.var_df * prior.var + squares)
    wanted = stats.gamma((prior.var_df + count) / 2, scale=scale)
    assert stats.kstest(1 / draws["effects"][:, -1], wanted.cdf).pvalue > 0.001
    assert stats.kstest(1.02 / draws["effects"][:, -1], wanted.cdf).pvalue < 0.001
    assert draws["lpY"][-1] == pytest.approx(exact(Z, draws["effects"][-1]), rel=1e-5)
