"""Finds the mesh that steers an exact chain fastest.

An error that stays the same cancels between the ends of a trajectory. So a mesh is judged by how
its error in the whole log-likelihood changed along the chains' latest trajectories.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler.approximation import planning
from pylpcm.sampler.approximation.audit import ExactRows
from pylpcm.sampler.approximation.mesh import Mesh, on_mesh
from pylpcm.sampler.state.chain import Parameters
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping import budget

LATEST_DRAWS, FEWEST_TRAJECTORIES = 7, 5
# These bound the standard deviation of the change in the error. At the largest, half of all
# trajectories are refused.
TOLERATED_SD, LARGEST_SD = 0.64, 1.25
# The integrator's own error, at the rate of acceptance that its step is tuned to.
SD_OF_THE_STEPS = 0.5


def best_guide(
    model: Model, dyads: Dyads, states: Sequence[Parameters], draws: Draws | None, kernel: str
) -> Mesh | None:
    """Return the mesh that gives the most effective draws for its work, or None if none helps."""
    scale, most_work = np.sqrt(model.network.n) / TOLERATED_SD, budget.exact_work(model)
    latest = Trajectories(model, dyads, draws) if draws else None
    if latest is None or latest.count < FEWEST_TRAJECTORIES:
        # This counts the errors of the rows as independent, which asks more than is needed.
        return planning.cheapest_mesh(
            model, dyads, states, kernel, lambda audit: audit.typical * scale, most_work, 1.5
        )
    candidates = [
        mesh for mesh in planning.candidates(model, dyads, states) if mesh.work < most_work
    ]
    if not candidates:
        return None
    rows = ExactRows(model, dyads, states, seed=0)
    rounding = planning.widest_rounding(rows, lambda audit: audit.typical * scale)
    best, least = None, _work_of_a_draw(model, None, 0)
    promising = (mesh for mesh in candidates if _work_of_a_draw(model, mesh, 0) < least)
    for excess, mesh in planning.trials(
        promising, rounding, lambda mesh: latest.change_in_error(mesh, kernel) / LARGEST_SD
    ):
        if excess <= 1 and (work := _work_of_a_draw(model, mesh, excess * LARGEST_SD)) < least:
            best, least = mesh, work
    return best


def _work_of_a_draw(model: Model, mesh: Mesh | None, sd: float) -> float:
    """Return the work of an effective draw. These fall about as the square of the acceptance."""
    acceptance = 2 * ndtr(-np.hypot(sd, SD_OF_THE_STEPS) / 2)
    return float(budget.work_of_a_sweep(model, mesh, False) / acceptance**2)


class Trajectories:
    """The steps between the last few draws in which the layout moved."""

    def __init__(self, model: Model, dyads: Dyads, draws: Draws) -> None:
        self._model, self._dyads = model, dyads
        self._Z, self._exact = draws.Z[:, -LATEST_DRAWS:], draws.lpY[:, -LATEST_DRAWS:]
        self._effects = np.empty((*self._exact.shape, model.n_effects))
        for name, place in model.effect_places.items():
            self._effects[..., place] = draws.parameters[name][:, -LATEST_DRAWS:]
        # Other moves take a few actors, or shift all alike.
        apart = np.diff(np.diff(self._Z, axis=1), axis=2)
        self._moved = (abs(apart) > 1e-3).mean(axis=(2, 3)) > 0.5
        self.count = int(self._moved.sum())

    def change_in_error(self, mesh: Mesh, kernel: str) -> float:
        """Return the root mean square change in the mesh's error along the trajectories."""
        guide = on_mesh(self._dyads, self._model.d, kernel, mesh)
        errors = self._exact.copy()
        for draw in np.ndindex(errors.shape):
            errors[draw] -= guide.log_likelihood(self._Z[draw], self._effects[draw])
        return float(np.sqrt(np.mean(np.diff(errors, axis=1)[self._moved] ** 2)))
