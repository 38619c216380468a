"""The approximation's error, measured on rows of the likelihood that are worked out exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.dyads import Dyads
from pylpcm.model.predictor import actor_predictor, named_effects
from pylpcm.sampler.approximation.mesh import Mesh, on_mesh
from pylpcm.sampler.state.chain import Parameters

ROWS = 400
# A mesh is chosen to meet these tolerances. A run warns if it ends this many times worse.
TOLERATED_NOISE, TOLERATED_BIAS, ALARM = 0.01, 0.25, 4


@dataclass(frozen=True)
class Audit:
    """Errors in the log-likelihood of an actor's row of dyads, over so many `rows`.

    typical, largest   their root mean square, and the largest in size
    noise              the root mean square of error / sqrt(1 + degree). A row's log-likelihood
                       varies by about sqrt(degree) from one network of the model to the next.
    bias               the shift that their mean would give an intercept, in its standard errors
    """

    rows: int
    typical: float
    largest: float
    noise: float
    bias: float

    @property
    def excess(self) -> float:
        """The error as a multiple of the tolerance."""
        return max(self.noise / TOLERATED_NOISE, abs(self.bias) / TOLERATED_BIAS)


def actor_effects(model: Model, effects: Array) -> Array:
    """Return `actor_predictor` for a chain's vector of effects."""
    return actor_predictor(model, named_effects(model, effects))


class ExactRows:
    """Random actors' rows in the chains' states, by which any mesh can be judged."""

    def __init__(self, model: Model, dyads: Dyads, states: Sequence[Parameters], seed: int) -> None:
        assert dyads.pairs is not None
        self._model, self._dyads, self._states = model, dyads, states[:4]
        n, rng = model.network.n, np.random.default_rng(seed)
        count = min(ROWS // len(self._states), n)
        self._actors = [np.sort(rng.choice(n, count, replace=False)) for _ in self._states]
        self._degrees = dyads.pairs.degrees.sum(axis=1)[np.concatenate(self._actors)]
        chosen = list(zip(self._states, self._actors, strict=True))
        self._costs = np.concatenate([_row_costs(model, state, actors) for state, actors in chosen])
        self._ties = [_tie_lengths(model, state, actors) for state, actors in chosen]

    def audit(self, mesh: Mesh, kernel: str) -> Audit:
        likelihood = on_mesh(self._dyads, self._model.d, kernel, mesh)
        found = [
            likelihood.row_costs(state.Z, state.effects)[actors]
            for state, actors in zip(self._states, self._actors, strict=True)
        ]
        return self.audit_of(mesh.rounding, self._costs - np.concatenate(found))

    def audit_of(self, rounding: float, of_costs: Array | float = 0.0) -> Audit:
        """Audit this rounding of the ties, with any errors in the rows' sums over all dyads."""
        errors = of_costs - np.concatenate(
            [
                np.bincount(rows, added_length(lengths, rounding), len(self._actors[0]))
                for rows, lengths in self._ties
            ]
        )
        ties = max(len(self._model.responses.pairs), 1)
        return Audit(
            len(errors),
            float(np.sqrt(np.mean(errors**2))),
            float(abs(errors).max()),
            float(np.sqrt(np.mean(errors**2 / (1 + self._degrees)))),
            float(np.mean(of_costs) * self._model.network.n / 2 / np.sqrt(ties)),
        )


def added_length(lengths: Array, rounding: float) -> Array:
    """Return what the rounding adds to ties of these lengths."""
    share = np.minimum(lengths / rounding, 1)
    return rounding * (1 - share) ** 3 * (3 + share) / 8


def _row_costs(model: Model, state: Parameters, actors: np.ndarray) -> Array:
    """Return the sum of log(1 + e^eta) over each actor's observed dyads."""
    responses, costs = model.responses, []
    sends, receives = actor_effects(model, state.effects).astype(np.float32)
    coordinates, everyone, gaps = state.Z.T.copy(), np.arange(responses.n), responses.unobserved
    for i in actors:
        distances = np.sqrt(np.square(coordinates - coordinates[:, i, None]).sum(axis=0))
        distances[~responses.is_dyad(i, everyone)] = np.inf
        for beta, x in zip(state.effects, model.covariates, strict=False):
            if x.groups is not None and x.groups[i] >= 0:
                distances[x.groups == x.groups[i]] -= beta
        sent, received = sends[i] + receives - distances, receives[i] + sends - distances
        received = received if responses.directed else sent
        sent[gaps[gaps[:, 0] == i, 1]] = received[gaps[gaps[:, 1] == i, 0]] = -np.inf
        etas = (sent, received)[: 1 + responses.directed]
        costs.append(sum(np.log1p(np.exp(np.minimum(eta, 80))).sum(dtype=float) for eta in etas))
    return np.array(costs)


def _tie_lengths(model: Model, state: Parameters, actors: np.ndarray) -> tuple[np.ndarray, Array]:
    """Return, for each tie of the actors, which of them it belongs to and its length."""
    pairs, row = model.responses.pairs, np.full(model.network.n, -1)
    row[actors] = np.arange(len(actors))
    tie, end = np.nonzero(row[pairs] >= 0)
    first, second = state.Z[pairs[tie].T]
    return row[pairs[tie, end]], np.linalg.norm(first - second, axis=1).astype(float)
