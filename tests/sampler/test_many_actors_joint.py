"""Geweke's test of the moves for many actors, which are made to run on a few."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from sampler.general import draw_responses, dyad_mask, model_with
from sampler.test_general_joint import ACTORS, PRIOR, RECEIVER, SENDER, draw_start, features
from sampler.test_joint import N

from pylpcm import control_ergmm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler import schedule
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.engine.building import build_chain, snapshot_of
from pylpcm.sampler.state.chain import MoveRecord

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
    monkeypatch.setattr("pylpcm.sampler.engine.registry.MANY_ACTORS", N)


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
