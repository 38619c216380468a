"""What burn-in changes between its stages. None of this needs to leave the posterior unchanged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.model.predictor import Point, named_effects
from pylpcm.model.regression import Regression
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.approximation.planning import cheapest_mesh, widest_spacing
from pylpcm.sampler.approximation.steering import best_guide
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.modes.search import with_modes
from pylpcm.sampler.state.progress import Progress
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.warmup import curvature
from pylpcm.sampler.warmup.pruning import divided, pruned
from pylpcm.sampler.warmup.strays import without_strays

# The curvature is averaged over at most so many draws, with at most so many positions in all.
MOST_POINTS, MOST_POSITIONS = 24, 400_000


@dataclass(frozen=True, eq=False)
class Data:
    """The model and its dyads, in the forms that adaptations read, and the run's threads."""

    model: Model
    dyads: Dyads
    case_control: bool
    runner: ChainRunner

    @cached_property
    def regression(self) -> Regression:
        return curvature.regression_for_curvature(self.model, self.case_control)


def fit_basis(data: Data, progress: Progress, rng: Generator) -> Progress:
    """Fit the coordinates in which HMC moves the coefficients, and reset their masses to suit."""
    basis = curvature.fitted_basis(data.regression, _points(data.model, progress))
    masses = {"coefficient_information": np.maximum(1 - basis.prior_information, 0)}
    chains = (
        replace(c, tuning=replace(c.tuning, basis=basis, values=c.tuning.values | masses))
        for c in progress.chains
    )
    return replace(progress, chains=tuple(chains))


def fit_masses(data: Data, progress: Progress, rng: Generator, least: float) -> Progress:
    """Set the positions' part of the mass matrix from their Fisher information, plus `least`."""
    points, chains = _points(data.model, progress), []
    for index, chain in enumerate(progress.chains):
        point = {name: values[index % len(values)] for name, values in points.items()}
        information = curvature.position_information(data.regression, point) + least
        values = chain.tuning.values | {"position_information": information}
        chains.append(replace(chain, tuning=replace(chain.tuning, values=values)))
    return replace(progress, chains=tuple(chains))


def divide(data: Data, progress: Progress, rng: Generator) -> Progress:
    """Cut each chain that settled as one cluster into its own first number of clusters."""
    pairs = zip(progress.parameters, progress.started_at, strict=True)
    return progress.with_parameters(divided(point, count, rng) for point, count in pairs)


def prune(data: Data, progress: Progress, rng: Generator) -> Progress:
    """Remove the clusters that each chain's positions do not support."""
    fewest = data.model.mixture.G_min
    return progress.with_parameters(pruned(point, fewest, rng) for point in progress.parameters)


def dissolve(data: Data, progress: Progress, rng: Generator) -> Progress:
    """Dissolve the small clusters that their own ties do not hold together."""
    return progress.with_parameters(without_strays(data.model, p, rng) for p in progress.parameters)


def fit_mesh(data: Data, progress: Progress, rng: Generator, spare: float) -> Progress:
    """Choose the mesh of an approximate likelihood, and refine it by a `spare` share of work."""
    model, points = data.model, progress.parameters
    widest = widest_spacing(model, points)
    mesh = cheapest_mesh(
        model, data.dyads, points, progress.kernel, lambda a: a.excess, spare=spare, widest=widest
    )
    return _with_mesh(model, progress, mesh)


def fit_guide(data: Data, progress: Progress, rng: Generator) -> Progress:
    """Choose the mesh that gives an exact run its gradient, if any saves time."""
    mesh = best_guide(data.model, data.dyads, progress.parameters, progress.draws, progress.kernel)
    return _with_mesh(data.model, progress, mesh)


# Saved strategies hold these names.
ADAPTATIONS: dict[str, Callable[..., Progress]] = {
    "basis": fit_basis,
    "masses": fit_masses,
    "divide": divide,
    "prune": prune,
    "strays": dissolve,
    "search": lambda data, *rest, **starts: with_modes(data.runner, *rest, **starts),
    "mesh": fit_mesh,
    "guide": fit_guide,
}


def _with_mesh(model: Model, progress: Progress, mesh: Mesh | None) -> Progress:
    """Set the mesh, and the cap that its cost of a sweep allows."""
    work = progress.strategy.checks.most_work
    cap = budget.sweep_cap(model, progress.control, work, mesh, progress.approximate)
    return replace(progress, mesh=mesh, cap=cap)


def _points(model: Model, progress: Progress) -> Point:
    """Return some of the later half of the latest draws, or else where the chains stand."""
    if progress.draws is None:
        effects = named_effects(model, np.stack([point.effects for point in progress.parameters]))
        return {"Z": np.stack([point.Z for point in progress.parameters]), **effects}
    chains, length = progress.draws.lpY.shape
    count = int(np.clip(MOST_POSITIONS // model.network.n, 4, MOST_POINTS))
    rows = np.arange(count) % chains, np.linspace(length // 2, length - 1, count).astype(int)
    return {name: values[rows] for name, values in progress.draws.parameters.items()}
