"""Geweke's test of the moves for many actors, which are made to run on a few."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from sampler.exact import log_likelihood, model_of
from sampler.general import draw_responses, dyad_mask, model_with
from sampler.test_general_joint import ACTORS, PRIOR, RECEIVER, SENDER, draw_start, features
from sampler.test_joint import N
from scipy.special import gammaln, softmax

from pylpcm import as_network, collapsed_prior, control_ergmm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler import moves, schedule, statistics
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.chain import build_chain, snapshot_of
from pylpcm.sampler.likelihoods import likelihood_of
from pylpcm.sampler.snapshot import MoveRecord
from pylpcm.sampler.start import starting_points

PLAIN = "euclidean(d=2, G=1:4)"
RICH = f"{PLAIN} + {ACTORS} + {SENDER} + {RECEIVER}"
NO_HUBS, TRAJECTORY = np.array([], int), ["heat", "hamiltonian"]
FINE = Mesh(64, 1.0, 8.0, np.array([2]), (6.0, 6.0), 0.015)
# So poor that only the exact values can save the posterior.
POOR = Mesh(32, 2.0, 0.0, NO_HUBS, (0.0, 0.0), 0.9)
# Each is the terms, the mesh, whether its values count too, and the moves, or None for all.
CASES = {
    "exact": (PLAIN, None, False, None),
    "trajectories": (PLAIN, None, False, TRAJECTORY),
    "trajectories with effects": (RICH, None, False, TRAJECTORY),
    "shift": (PLAIN, None, False, ["shift"]),
    "shift on a lattice": (PLAIN, replace(FINE, side=128, spacing=0.5), True, ["shift"]),
    "migration": (PLAIN, None, False, ["migration"]),
    "migration with effects": (RICH, None, False, ["migration"]),
    "steered": (PLAIN, POOR, False, TRAJECTORY),
    "approximate": (RICH, FINE, True, None),
}


@pytest.fixture(autouse=True)
def few_are_many(monkeypatch):
    monkeypatch.setattr(schedule, "MANY_ACTORS", N)
    monkeypatch.setattr("pylpcm.sampler.moves.MANY_ACTORS", N)


def chains_from_the_model(terms, mesh, approximate, only, repeats):
    """Each with its start, its dyads and a function for a point's features."""
    kind = "directed unobserved"
    model, mask = model_with(terms, kind, "Bernoulli", np.zeros((N, N)), PRIOR), dyad_mask(N, kind)
    rng = np.random.default_rng(1)
    for _ in range(repeats):
        start = draw_start(model, rng)
        start.moves["heat"] = MoveRecord(rng.gamma(N, size=1), 0, 0)
        Y = draw_responses(model, start.Z, start.effects, rng)
        tied = mask & (Y != 0)
        responses = replace(model.responses, pairs=np.argwhere(tied), values=Y[tied])
        given = replace(model, responses=responses)
        dyads = dyads_of(given, listed=mesh is not None)
        chain = build_chain(given, dyads, control_ergmm(), start, only, mesh, approximate)
        yield chain, start, dyads, partial(features, model, mask, Y)


def largest_z(terms, mesh, approximate, only, repeats):
    changes = []
    for chain, start, _, features_of in chains_from_the_model(
        terms, mesh, approximate, only, repeats
    ):
        chain.run(1, 12, False)
        before, after = (
            [
                *features_of(point),
                point.moves["heat"].scales[0] if "heat" in chain.moves else 0,
                (point.moves["heat"].scales[0] - N) ** 2 if "heat" in chain.moves else 0,
            ]
            for point in (start, snapshot_of(chain))
        )
        changes.append(np.subtract(after, before))
    changes = np.array(changes)
    assert (abs(changes) > 1e-3).any(axis=1).mean() > 0.3
    # A shift changes most features by rounding alone.
    return max(abs(changes.mean(axis=0)) / (changes.std(axis=0) / np.sqrt(repeats) + 1e-5))


@pytest.mark.parametrize("repeats", [300, pytest.param(3000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("case", CASES)
def test_moves_keep_the_joint_distribution(case, repeats):
    assert largest_z(*CASES[case], repeats) < 4


def test_the_poor_mesh_fails_if_its_values_count():
    assert largest_z(PLAIN, POOR, True, TRAJECTORY, 300) > 5


def imbalance_of_migration(repeats):
    """In standard errors, between steps that raise and lower a poor mesh's error.

    Weighting an exact draw by e^error makes it one of the approximate posterior, under which a
    step is as likely as its reverse. Dividing by the larger weight of its ends keeps that so.
    """
    flows = []
    for chain, start, dyads, _ in chains_from_the_model(PLAIN, POOR, True, ["migration"], repeats):
        chain.run(1, 1, False)
        likelihoods = (
            likelihood_of(dyads, 2, control_ergmm().usable_kernel()),
            chain.state.likelihood,
        )
        before, after = (
            np.diff([each.log_likelihood(point.Z, point.effects) for each in likelihoods])[0]
            for point in (start, snapshot_of(chain))
        )
        flows.append(np.sign(after - before) * np.exp(min(before - after, 0)))
    assert np.count_nonzero(flows) > repeats / 4
    return abs(np.mean(flows)) / np.std(flows) * np.sqrt(repeats)


@pytest.mark.parametrize("repeats", [600, pytest.param(6000, marks=pytest.mark.validation)])
def test_migration_keeps_the_approximate_posterior(repeats):
    assert imbalance_of_migration(repeats) < 3


def test_migration_fails_without_its_second_decision(monkeypatch):
    usual = moves._migration
    monkeypatch.setattr(moves, "_migration", lambda model, state, _: usual(model, state, False))
    assert imbalance_of_migration(600) > 4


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
    start = replace(starting_points(model, 1, 1, {})[0], Z=Z, labels=labels, effects=[-5.0])
    chain = build_chain(model, dyads_of(model), control_ergmm(), start, ["migration"])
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
