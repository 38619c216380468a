"""Fit the Hamiltonian move's coordinates to where the chains are, for any but the paper's model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pylpcm.model import Model
from pylpcm.model.predictor import Point, named_effects
from pylpcm.model.regression import Regression, TieRegression
from pylpcm.sampler.engine.registry import FIRST_STEP
from pylpcm.sampler.schedule import MANY_ACTORS
from pylpcm.sampler.state.chain import MoveRecord, Snapshot
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.warmup.basis import fitted_basis

# Cells of the design, and draws, that the curvature is measured on.
MOST_CELLS, MOST_DYADS, POINTS, MOST_POSITIONS = 10**7, 200_000, 24, 400_000
# Without it an isolate in a wide cluster would cross the whole layout in one step.
LEAST_INFORMATION = 0.5


def sampled_regression(model: Model) -> Regression:
    most = min(MOST_DYADS, MOST_CELLS // (len(model.coefficients) + 1))
    if _is_large_and_sparse(model):
        return Regression.case_control(model, min(most, 4 * len(model.responses.pairs) + 1000))
    return Regression.of(model, most)


def regression_for_curvatures(model: Model) -> Regression:
    pairs, most = model.responses.pairs, 5 * MOST_CELLS // (len(model.coefficients) + 1)
    if _is_large_and_sparse(model) and len(pairs) <= most:
        return TieRegression(model, pairs[:, 0], pairs[:, 1], model.responses.values)
    return sampled_regression(model)


def _is_large_and_sparse(model: Model) -> bool:
    responses = model.responses
    is_sparse = len(responses.pairs) < responses.n_observed / 10
    return model.family.is_binary and responses.n >= MANY_ACTORS and is_sparse


def points_of_starts(model: Model, starts: Sequence[Snapshot]) -> Point:
    effects = named_effects(model, np.stack([start.effects for start in starts]))
    return {"Z": np.stack([start.Z for start in starts]), **effects}


def points_of_draws(draws: Draws) -> Point:
    """From the second half of each chain."""
    chains, length = draws.lpY.shape
    count = int(np.clip(MOST_POSITIONS // draws.labels.shape[-1], 4, POINTS))
    rows = np.arange(count) % chains, np.linspace(length // 2, length - 1, count).astype(int)
    return {name: values[rows] for name, values in draws.parameters.items()}


def rebased(regression: Regression, snapshots: Sequence[Snapshot], points: Point) -> list[Snapshot]:
    """The same states, with a basis fitted to the points and tuning that suits it."""
    basis = fitted_basis(regression, points)
    of_coefficients = np.maximum(1 - basis.prior_information, 0)
    results, n = [], regression.model.network.n
    for index, snapshot in enumerate(snapshots):
        tuned = snapshot.moves.get("hamiltonian")
        step = tuned.scales[-1] if tuned else FIRST_STEP
        if tuned and n < MANY_ACTORS:  # with few actors, the move measures this itself
            of_positions = tuned.scales[:n]
        else:
            point = {name: values[index % len(values)] for name, values in points.items()}
            of_positions = _position_information(regression, point)
            of_positions += LEAST_INFORMATION * (n >= MANY_ACTORS)
        record = MoveRecord(np.r_[of_positions, of_coefficients, step], 0, 0)
        results.append(
            replace(snapshot, basis=basis, moves=snapshot.moves | {"hamiltonian": record})
        )
    return results


def _position_information(regression: Regression, point: Point) -> np.ndarray:
    weights = regression.information(point) / max(regression.model.d, 1)
    ends = regression.position_slopes(point["Z"])
    return regression.by_actor(*(weights * np.square(slopes).sum(axis=0) for slopes in ends))
