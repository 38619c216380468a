import numpy as np
import pytest
from sampler.exact import is_resident, log_likelihood, plain_dyads
from scipy.special import expit

from pylpcm import as_network, available_kernels
from pylpcm.sampler._core.likelihoods.bernoulli import Bernoulli

pytestmark = pytest.mark.parametrize("kernel", available_kernels())
KINDS = ["undirected", "directed", "unobserved", "unobserved one way", "bipartite"]


def simulate(kind, Z, beta, rng, from_the_model=True):
    n = len(Z)
    chance = expit(beta - np.linalg.norm(Z[:, None] - Z, axis=-1)) if from_the_model else 0.3
    Y = (rng.random((n, n)) < chance) * (1.0 - np.eye(n))
    if kind.startswith("unobserved"):
        Y[(rng.random((n, n)) < 0.3) & ~np.eye(n, dtype=bool)] = np.nan
    directed = kind in ("directed", "unobserved one way")
    if not directed:
        Y = np.triu(Y) + np.triu(Y).T
    if kind == "bipartite":
        first = n // 3 + 1
        Y[:first, :first] = Y[first:, first:] = np.nan
        return Y, as_network(Y[:first, first:], bipartite=True)
    return Y, as_network(Y, directed=directed)


def check(kernel, kind, Z, beta, rng, from_the_model=True):
    Z = Z.astype(np.float32)
    Y, network = simulate(kind, Z, beta, rng, from_the_model)
    likelihood = Bernoulli(plain_dyads(network), Z.shape[1], kernel, is_resident(Z))
    exact, tolerance = log_likelihood(Y, Z, beta, network.directed)
    total = likelihood.log_likelihood(Z, beta)
    assert abs(total - exact) <= tolerance
    # Of the first, a total has left only the earlier partners in the window.
    for i in ((len(Z) - 1) // 4 * 4, len(Z) - 1, 0, len(Z) // 2):
        moved = Z.copy()
        moved[i] += rng.normal(size=Z.shape[1])
        after, other_tolerance = log_likelihood(Y, moved, beta, network.directed)
        change = likelihood.log_likelihood_change(Z, beta, i, moved[i])
        # One actor has 2/n of the dyads.
        share = min(1, 8 / len(Z))
        assert abs(change - (after - exact)) <= (tolerance + other_tolerance) * share
        assert likelihood.log_likelihood(Z, beta) == total  # wherever the window was left


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("n", "d"), [(2, 1), (16, 2), (17, 3), (33, 2), (128, 2), (129, 2), (150, 7)]
)
def test_every_size_and_kind_of_network(kernel, kind, n, d):
    rng = np.random.default_rng(n)
    for beta in (0.5, 3):
        check(kernel, kind, rng.normal(size=(n, d)), beta, rng)


@pytest.mark.parametrize("beta", [-10_000, -100, -20, -13, 0, 1, 1.01, 8, 16, 17, 100, 10_000])
@pytest.mark.parametrize("spread", [0, 0.01, 1, 10, 2000])
def test_extreme_predictors(kernel, beta, spread):
    rng = np.random.default_rng(1)
    for from_the_model in (True, False):
        check(kernel, "undirected", spread * rng.normal(size=(70, 2)), beta, rng, from_the_model)


@pytest.mark.parametrize("beta", [1, -18])
def test_rows_longer_than_a_batch(kernel, beta):
    rng = np.random.default_rng(1)
    check(kernel, "undirected", 0.01 * rng.normal(size=(1100, 2)), beta, rng)


def test_tiny_probabilities_keep_their_relative_accuracy(kernel):
    Z, Y = np.random.default_rng(1).normal(size=(200, 2)).astype(np.float32), np.zeros((200, 200))
    total = Bernoulli(plain_dyads(as_network(Y)), 2, kernel, is_resident(Z)).log_likelihood(Z, -25)
    assert total == pytest.approx(log_likelihood(Y, Z, -25, False)[0], rel=1e-5, abs=0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "d"), [(21, 2), (141, 2), (21, 3)])
def test_the_gradient(kernel, kind, n, d):
    rng = np.random.default_rng(2)
    Z = rng.normal(size=(n, d))
    Y, network = simulate(kind, Z, 1, rng)
    in_Z, (in_beta,) = Bernoulli(plain_dyads(network), d, kernel, is_resident(Z)).gradient(Z, 1)

    def slope(step_Z, step_beta):
        ends = [
            log_likelihood(Y, Z + h * step_Z, 1 + h * step_beta, network.directed)[0]
            for h in (1e-6, -1e-6)
        ]
        return (ends[0] - ends[1]) / 2e-6

    assert in_beta == pytest.approx(slope(0, 1), abs=1e-3 * n * n)
    for i in (0, n // 2, n - 1):
        steps = [np.outer(np.arange(n) == i, axis) for axis in np.eye(d)]
        assert in_Z[i] == pytest.approx([slope(step, 0) for step in steps], abs=1e-3 * n)
