"""Exact tests of the passages between dimensions, and of the P(d, G) that comes of them."""

from dataclasses import replace
from itertools import cycle, permutations
from types import SimpleNamespace

import numpy as np
import pytest
from sampler.exact import plain_dyads, strategy_of, unobserved
from sampler.general import draw_responses, dyad_mask, exact_log_likelihood, model_with
from sampler.test_general_joint import CASES, PRIOR, draw_start, features
from sampler.test_joint import N
from scipy.special import expit, factorial, log_expit, softmax

import pylpcm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.likelihoods.blended import Blended
from pylpcm.sampler.dimensions import passages
from pylpcm.sampler.dimensions.bridge import Bridge
from pylpcm.sampler.engine.likelihoods import likelihood_of

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
KERNEL = pylpcm.available_kernels()[0]
MODELS = [
    "covariates",
    "binomial, euclidean2",
    "normal, self-ties",
    "signed",
    "negative binomial, all terms",
    "mutual, hurdle.lognormal",
]


def test_a_blend_is_the_weighted_mean_of_its_two_models():
    rng, n = np.random.default_rng(1), 20
    Y = np.triu(rng.random((n, n)) < 0.3, 1) * 1.0
    network, mask = pylpcm.as_network(Y + Y.T, directed=False), dyad_mask(n, "undirected")
    model = model_with("euclidean(d=3)", "undirected", "Bernoulli", Y)
    how, dyads = strategy_of(model).likelihood, plain_dyads(network)
    blend = Blended(*(likelihood_of(dyads, d, KERNEL, how) for d in (2, 3)), [0.8])
    blend.share = 0.25

    def exact(Z, beta):
        lower = exact_log_likelihood(model, mask, Y, Z[:, :2], [beta - 0.2])
        return 0.75 * lower + 0.25 * exact_log_likelihood(model, mask, Y, Z, [beta + 0.6])

    Z, step = rng.normal(size=(n, 3)), np.zeros((n, 3))
    step[4] = 0.3, -0.2, 0.5
    assert blend.log_likelihood(Z, [1.0]) == pytest.approx(exact(Z, 1), rel=1e-5)
    change = blend.log_likelihood_change(Z, [1.0], 4, (Z + step)[4])
    assert change == pytest.approx(exact(Z + step, 1) - exact(Z, 1), abs=1e-4)
    in_Z, in_beta = blend.gradient(Z, [1.0])
    slope = (exact(Z + 1e-5 * step, 1 + 1e-5) - exact(Z, 1)) / 1e-5
    assert (in_Z * step).sum() + in_beta[0] == pytest.approx(slope, rel=0.02)


def largest_z(case, repeats, low=2, spoil=lambda log_weight, rises: log_weight):
    """Geweke's test of a jump between two dimensions that a passage's weight accepts.

    The jump keeps the joint distribution of d, the parameters and the ties, and nothing else does.
    """
    terms, kind, family, _ = CASES[case]
    upper = model_with(terms, kind, family, np.zeros((N, N)), PRIOR).at(low + 1)
    strategy, mask, rng = strategy_of(upper), dyad_mask(N, kind), np.random.default_rng(1)
    # Neither the tuning nor the shift may depend on where a passage starts.
    run = SimpleNamespace(chains=[draw_start(upper, rng)], kernel=KERNEL, strategy=strategy)
    shift, changes = np.full(len(upper.coefficients), 0.3), []
    # A long passage forgives a wrong start, and one of a single step makes no moves on the way.
    for d, steps in zip(rng.choice([low, low + 1], repeats), cycle([1, 8])):
        start = draw_start(upper.at(int(d)), rng).parameters
        Y = draw_responses(upper, start.Z, start.effects, rng)
        tied = mask & (Y != 0)
        responses = replace(upper.responses, pairs=np.argwhere(tied), values=Y[tied])
        given = replace(upper, responses=responses)
        with pytest.raises(StopIteration) as ended:
            job = passages.passage(given, dyads_of(given), run, start, steps, shift, rng)
            while True:
                next(job)
        log_weight, end = ended.value.value
        end = replace(end, Z=end.Z[:, : 2 * low + 1 - d])
        before, after = (
            np.array([x.Z.shape[1], np.log(x.Z[:, -1].var()), *features(given, mask, Y, x)])
            for x in (start, end)
        )
        changes.append(np.exp(min(spoil(log_weight, d == low), 0)) * (after - before))
    changes = np.array(changes)
    assert abs(changes[:, 0]).mean() > 0.15  # the jump is often taken
    return abs(changes.mean(axis=0) / changes.std(axis=0)).max() * np.sqrt(repeats)


@pytest.mark.parametrize("case", ["covariates", "normal, self-ties", "mutual, hurdle.lognormal"])
def test_a_jump_in_d_keeps_the_joint_distribution(case):
    assert largest_z(case, 500, low=1 + MODELS.index(case) % 2) < 4


@pytest.mark.validation
@pytest.mark.parametrize("low", [1, 2, 4])
@pytest.mark.parametrize("case", MODELS)
def test_a_jump_in_d_keeps_it_closely(case, low):
    assert largest_z(case, 3000, low) < 4


def test_wrong_weights_are_noticed():
    assert largest_z("covariates", 300, spoil=lambda w, rises: w + (1 if rises else -1)) > 4


def test_a_new_coordinate_is_exchangeable_with_the_others():
    terms, kind, family, _ = CASES["covariates"]
    model, rng = model_with(terms, kind, family, np.zeros((N, N)), PRIOR), np.random.default_rng(1)
    points = [passages.widened(model, draw_start(model, rng).parameters, rng) for _ in range(1500)]
    Z = np.array([point.Z for point in points])
    together = np.array([point.labels[:, None] == point.labels for point in points]) - np.eye(N)

    def largest(Z):
        squares = np.log(np.square(Z[:, :, None] - Z[:, None]) + 1e-3)
        within, apart = ((squares * w[..., None]).sum((1, 2)) for w in (together, together == 0))
        size = np.log(np.square(Z).sum(axis=1))
        # The last is whether it shares the draw's scale as the others do.
        statistics = np.array([within, apart, size, abs(size - size[:, [1]])])
        gaps = statistics[..., 2] - statistics[..., 0]
        return abs(gaps.mean(axis=1) / gaps.std(axis=1)).max() * np.sqrt(len(Z))

    assert largest(Z) < 4 < largest(Z * [1, 1, 1.1])


@pytest.mark.parametrize("dissipation", [0.5, 2, 6])
def test_a_bridge_states_its_error_honestly(dissipation):
    """Normal log weights with a variance of twice the dissipation obey Crooks's relation."""
    rng, odds = np.random.default_rng(1), np.array([[3.0], [-3.0]])
    bridges = [
        Bridge().with_passages(1, rng.normal(odds - dissipation, (2 * dissipation) ** 0.5, (2, 16)))
        for _ in range(100)
    ]
    scores = np.array([(bridge.log_odds - 3) / bridge.error(4) for bridge in bridges])
    assert abs(scores.mean()) < 0.3 and 0.6 < scores.std() < 1.15


def test_weights_that_do_not_overlap_only_bound_the_odds():
    bridge = Bridge().with_passages(
        1, np.array([[20.0, 30, -np.inf, 25], [-130, -150, -140, -135]])
    )
    ends = bridge.log_odds + bridge.standard_quantiles(np.array([-3, 3])) * bridge.error(4)
    assert bridge.error(4) == pytest.approx(100 / 12**0.5, rel=0.05)
    assert ends == pytest.approx([30, 130], abs=4)


def fit_of(Y, space, prior, seed=1, **settings):
    network, control = pylpcm.as_network(Y, directed=True), pylpcm.control_ergmm(**settings)
    formula = f"~ {space}(d=1:3, G=1:3)"
    return pylpcm.ergmm(formula, network, prior=prior, control=control, seed=seed, verbose=False)


def test_with_nothing_observed_the_prior_comes_back():
    fit = fit_of(unobserved(8), "euclidean", None, mcse=0.005)
    poisson = softmax(-np.log(factorial([1, 2, 3])))
    assert fit.converged
    assert fit.posterior_d()["probability"].to_numpy() == pytest.approx(poisson, abs=0.025)
    assert fit.posterior_dG().to_numpy() == pytest.approx(np.outer(poisson, poisson), abs=0.03)


BATCH = 10_000


def evidence(Y, space, d, G, draws, rng):
    """Average the likelihood over draws from `PRIOR`, made without the package."""
    n, rows = len(Y), np.arange(draws)[:, None]
    gamma, kappa = (
        rng.gamma((mean / sd) ** 2, sd**2 / mean, (draws, 1))
        for mean, sd in [(PRIOR.gamma, PRIOR.gamma_sd), (PRIOR.kappa, PRIOR.kappa_sd)]
    )
    sds = np.sqrt(gamma / rng.chisquare(PRIOR.delta, (draws, G)))
    means = rng.normal(size=(draws, G, d)) * (sds / np.sqrt(kappa))[..., None]
    weights = rng.dirichlet([PRIOR.alpha] * G, draws).cumsum(axis=1)
    labels = (rng.random((draws, n, 1)) > weights[:, None, :-1]).sum(axis=-1)
    Z = means[rows, labels] + sds[rows, labels][..., None] * rng.normal(size=(draws, n, d))
    i, j = np.triu_indices(n, 1)
    squares = np.square(Z[:, i] - Z[:, j]).sum(axis=-1)
    effect = {"euclidean": -(squares**0.5), "euclidean2": -squares}.get(space)
    eta = (Z[:, i] * Z[:, j]).sum(axis=-1) if effect is None else effect
    eta += rng.normal(PRIOR.beta_mean, PRIOR.beta_var**0.5, (draws, 1))
    # Actors are exchangeable, so each draw serves for every order of them.
    orders = np.array(list(permutations(range(n))))
    ties = np.unique((Y + Y.T)[orders[:, i], orders[:, j]], axis=0)
    return np.exp(2 * log_expit(-eta).sum(axis=1, keepdims=True) + eta @ ties.T).mean()


def check_against_the_evidence(space, seed, draws, mcse):
    rng = np.random.default_rng(seed)
    groups = np.arange(6) % 3
    Y = (rng.random((6, 6)) < expit(5 * (groups[:, None] == groups) - 2)) * (1 - np.eye(6))
    values = np.arange(1, 4)
    expected = np.outer(1 / factorial(values), 2**values / factorial(values)) * sum(
        np.array([[evidence(Y, space, d, G, BATCH, rng) for G in values] for d in values])
        for _ in range(draws // BATCH)
    )
    expected /= expected.sum()

    fit = fit_of(Y, space, PRIOR, seed, mcse=mcse)
    found = fit.posterior_d()
    assert (abs(found["probability"] - expected.sum(axis=1)) < 3 * found["mcse"] + 0.01).all()
    of_G = fit.posterior_G()
    assert (abs(of_G["probability"] - expected.sum(axis=0)) < 3 * of_G["mcse"] + 0.01).all()
    assert found["mcse"].max() <= 5 * mcse
    # The ties say enough that the prior itself would fail.
    prior = softmax(-np.log(factorial(values)))
    assert (abs(prior - expected.sum(axis=1)) > 3 * found["mcse"] + 0.01).any()


def test_P_d_matches_the_evidence_from_the_prior():
    check_against_the_evidence("euclidean", 1, 50_000, 0.003)


@pytest.mark.validation
@pytest.mark.parametrize("seed", [2, 3])
@pytest.mark.parametrize("space", ["euclidean", "euclidean2", "bilinear"])
def test_P_d_matches_it_closely(space, seed):
    check_against_the_evidence(space, seed, 1_000_000, 0.0015)
