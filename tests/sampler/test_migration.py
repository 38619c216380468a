"""Migration's exact chances, its balance under a mesh, and its tuning."""

import itertools
from functools import partial

import numpy as np
import pytest
from sampler.exact import (
    chain_from,
    log_likelihood,
    model_of,
    moved,
    parameters_of,
    starts_of,
    with_move,
)
from sampler.test_many_actors_joint import PLAIN, POOR, chains_from_the_model
from scipy.special import gammaln, softmax

from comparisons.benchmarks.planted import planted
from pylpcm import as_network, collapsed_prior, control_ergmm
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.stopping import statistics
from pylpcm.sampler.strategy.records import Evaluation


def imbalance_of_migration(repeats, **spoil):
    """In standard errors, between steps that raise and lower a poor mesh's error.

    Weighting an exact draw by e^error makes it one of the approximate posterior, under which a
    step is as likely as its reverse. Dividing by the larger weight of its ends keeps that so.
    """
    flows = []
    chains = chains_from_the_model(PLAIN, POOR, True, ["migration"], repeats, **spoil)
    for chain, start, dyads, _ in chains:
        chain.run(1, 1, False)
        likelihoods = (
            likelihood_of(dyads, 2, control_ergmm().usable_kernel(), Evaluation()),
            chain.state.likelihood,
        )
        before, after = (
            np.diff([each.log_likelihood(point.Z, point.effects) for each in likelihoods])[0]
            for point in (start, parameters_of(chain))
        )
        flows.append(np.sign(after - before) * np.exp(min(before - after, 0)))
    assert np.count_nonzero(flows) > repeats / 4
    return abs(np.mean(flows)) / np.std(flows) * np.sqrt(repeats)


@pytest.mark.parametrize("repeats", [600, pytest.param(6000, marks=pytest.mark.validation)])
def test_migration_keeps_the_approximate_posterior(repeats):
    assert imbalance_of_migration(repeats) < 3


def test_migration_fails_without_its_second_decision():
    uncorrected = partial(with_move, name="migration", approximate=False)
    assert imbalance_of_migration(600, spoil=uncorrected) > 4


@pytest.mark.parametrize("repeats", [10, pytest.param(200, marks=pytest.mark.validation)])
def test_migration_gives_two_tied_actors_their_exact_chances(repeats):
    """Beside two tight crowds that are too well tied to move, their labels have four states."""
    crowd, rng = 150, np.random.default_rng(1)
    labels = np.r_[0, 1, [0] * crowd, [1] * crowd].astype(np.intc)
    centres = np.array([[0, 0], [2.0, 0]])
    Z = centres[labels] + rng.normal(0, 1e-3, (len(labels), 2))
    Y = np.triu(rng.random((len(Z),) * 2) < np.where(labels, 0.16, 0.15), 1)
    Y[:2] = False
    Y[0, [1, 2, 3]] = Y[1, -1] = True
    prior = collapsed_prior(gamma=1e-6, gamma_sd=0, kappa=1e-6)
    model = model_of("~ euclidean(d=2, G=2)", as_network(Y | Y.T, directed=False), prior)
    start = moved(starts_of(model)[0], Z=Z, labels=labels, effects=[-5.0])
    chain = chain_from(model, start, ["migration"])
    drawn = np.concatenate([chain.run(500, 1, False)["labels"] for _ in range(repeats)])
    assert (drawn[:, 2:] == labels[2:]).all()
    logs = []
    for pair in itertools.product(range(2), repeat=2):
        state = np.r_[pair, labels[2:]]
        likelihood = log_likelihood(1.0 * (Y | Y.T), centres[state], -5.0, False)[0]
        logs.append(likelihood + gammaln(np.bincount(state) + model.mixture.alpha).sum())
    for code, wanted in enumerate(softmax(logs)):
        seen = (drawn[:, :2] @ [2, 1] == code).astype(float)[None]
        assert abs(seen.mean() - wanted) < 4 * statistics.mcse(seen)


def rows_of_a_tuned_step(degree):
    network = planted(3000, G=2, degree=degree)
    model, rng = model_of("~ euclidean(d=2, G=1:2)", network), np.random.default_rng(1)
    labels = np.asarray(network.vertices["cluster"], np.intc)
    Z = np.array([[0, 0], [4.7, 0]])[labels] + 0.7 * rng.normal(size=(network.n, 2))
    start = starts_of(model, Z=Z, Z_K=labels + 1)[0]
    chain = chain_from(model, start, ["migration"])
    chain.run(1, 100, True)
    before = chain.moves["migration"].tried
    chain.run(1, 20, False)
    return (chain.moves["migration"].tried - before) / 20


def test_tuning_spends_rows_only_where_actors_are_in_doubt():
    assert 150 < rows_of_a_tuned_step(degree=1) < 250
    assert rows_of_a_tuned_step(degree=9) < 50
