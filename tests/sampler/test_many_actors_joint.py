"""Geweke's test of the moves for many actors, which are made to run on a few."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from sampler.exact import chain_from, moved, parameters_of, strategy_of
from sampler.general import draw_responses, dyad_mask, model_with
from sampler.test_general_joint import ACTORS, PRIOR, RECEIVER, SENDER, draw_start, features
from sampler.test_joint import N

from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.strategy.choice import Thresholds

PLAIN = "euclidean(d=2, G=1:4)"
RICH = f"{PLAIN} + {ACTORS} + {SENDER} + {RECEIVER}"
NO_HUBS, TRAJECTORY = np.array([], int), ["kinetic energy", "hamiltonian"]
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


def many_actors_strategy(model, mesh, approximate):
    """The one threshold decides everything, so this is what a large network would be given."""
    likelihood = "approximate" if approximate else "exact"
    return strategy_of(model, Thresholds(many=N, steered=N if mesh else 700), likelihood=likelihood)


def chains_from_the_model(terms, mesh, approximate, only, repeats, spoil=lambda strategy: strategy):
    """Each with its first parameters, its dyads and a function for a point's features."""
    kind = "directed unobserved"
    model, mask = model_with(terms, kind, "Bernoulli", np.zeros((N, N)), PRIOR), dyad_mask(N, kind)
    rng, strategy = np.random.default_rng(1), spoil(many_actors_strategy(model, mesh, approximate))
    for _ in range(repeats):
        start = moved(draw_start(model, rng), kinetic_energy=rng.gamma(N))
        Y = draw_responses(model, start.parameters.Z, start.parameters.effects, rng)
        tied = mask & (Y != 0)
        responses = replace(model.responses, pairs=np.argwhere(tied), values=Y[tied])
        given = replace(model, responses=responses)
        dyads = dyads_of(given, listed=mesh is not None)
        chain = chain_from(given, start, only, strategy, dyads, mesh)
        yield chain, start.parameters, dyads, partial(features, model, mask, Y)


def largest_z(terms, mesh, approximate, only, repeats):
    changes = []
    for chain, start, _, features_of in chains_from_the_model(
        terms, mesh, approximate, only, repeats
    ):
        chain.run(1, 12, False)
        before, after = (
            [*features_of(point), point.kinetic_energy, (point.kinetic_energy - N) ** 2]
            for point in (start, parameters_of(chain))
        )
        changes.append(np.subtract(after, before))
    changes = np.array(changes)
    assert (abs(changes) > 1e-3).any(axis=1).mean() > 0.3
    # A shift changes most features by rounding alone.
    return max(abs(changes.mean(axis=0)) / (changes.std(axis=0) / np.sqrt(repeats) + 1e-5))


@pytest.mark.parametrize("approximate", [False, True])
def test_the_few_actors_get_the_strategy_of_many(approximate):
    """Only the settings that shrink or grow smoothly with the actors may differ."""

    def outline(strategy):
        moves = [(move.name, list(move.settings)) for move in strategy.moves]
        stages = [stage for stage in strategy.warmup if not stage.enough_rhat]
        return strategy.start, stages, moves

    few, many = (
        model_with(RICH, "directed", "Bernoulli", np.zeros((n, n)), PRIOR) for n in (N, 250)
    )
    wanted = outline(strategy_of(many, likelihood="approximate" if approximate else "exact"))
    assert outline(many_actors_strategy(few, None, approximate)) == wanted
    assert outline(strategy_of(few)) != wanted


@pytest.mark.parametrize("repeats", [300, pytest.param(3000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("case", CASES)
def test_moves_keep_the_joint_distribution(case, repeats):
    assert largest_z(*CASES[case], repeats) < 4


def test_the_poor_mesh_fails_if_its_values_count():
    assert largest_z(PLAIN, POOR, True, TRAJECTORY, 300) > 5
