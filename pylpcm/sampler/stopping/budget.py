"""Limit a run's length by its work and not by the clock, so that a seed reproduces it."""

import math

from pylpcm.model import Model
from pylpcm.model.dyads import has_plain_sum
from pylpcm.model.kernel_terms import dyadic_work, is_symmetric
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.state.draws import bytes_per_draw

# Work is counted in evaluations of a dyad.
WORK_OF_A_RUN, WORK_OF_AN_ACTOR, WORK_OF_A_VALUE = 4e10, 800, 8
# The cap is at least the first of these, or the second where a strategy's `most_work` limits it.
FEWEST_SWEEPS, FEWEST_COSTLY_SWEEPS = 4000, 100
LARGEST_STRETCH = 2

TIES_OF_A_STIFF_LAYOUT = 250

FIXED_LENGTH_INTERVAL = 10
MOST_DRAWS, FEWEST_DRAWS = 8000, 1600
# The fewest draws may take more than the usual bytes, but not more than the most.
BYTES_FOR_DRAWS, MOST_BYTES_FOR_DRAWS = 2**28, 2**30


def sweep_cap(
    model: Model,
    control: Control,
    most_work: float = math.inf,
    mesh: Mesh | None = None,
    approximate: bool = False,
    stretch: float = 1,
) -> int:
    """Return the sweeps of each chain after which a run gives up.

    `stretch` multiplies them, as far as `most_work` and the user's own cap allow.
    """
    n = model.network.n
    work = n * (WORK_OF_AN_ACTOR + 1.25 * n * model.d)
    if not model.is_plain:
        tables = dyadic_work(model)
        work += (1 + model.responses.directed) * n * n + tables + n * len(model.coefficients)
    cap = stretch * max(FEWEST_SWEEPS, int(WORK_OF_A_RUN / work / control.chains))
    affordable = most_work / work_of_a_sweep(model, mesh, approximate) / control.chains
    return control.max_sweeps or int(min(cap, max(affordable, FEWEST_COSTLY_SWEEPS)))


def overrun(
    model: Model, control: Control, most_work: float, mesh: Mesh | None, approximate: bool
) -> int:
    """Return the further sweeps that a run may take if they should let it converge."""
    usual, most = (
        sweep_cap(model, control, most_work, mesh, approximate, stretch)
        for stretch in (1, LARGEST_STRETCH)
    )
    return most - usual


def exact_work(model: Model) -> float:
    """Estimate the work of one exact likelihood, or of its gradient."""
    responses = model.responses
    listed = WORK_OF_A_VALUE * len(responses.pairs) * bool(model.family.parameters)
    if has_plain_sum(model):
        return responses.n**2 / 2 * (1 + model.d) / 3 + listed
    pairs = responses.n_observed / (1 + (responses.directed and is_symmetric(model)))
    return pairs * (4 + model.d) / 3 + dyadic_work(model) + listed


def work_of_a_sweep(model: Model, mesh: Mesh | None, approximate: bool) -> float:
    """Estimate the work of a sweep of many actors: a trajectory's gradients, and three totals."""
    n = model.network.n
    steps = min(7 * n**0.2, 100) * (1 + bool(model.random_effects))
    gradient = (mesh.work if mesh else exact_work(model)) + 20 * n
    return steps * gradient + 3 * (gradient if approximate else exact_work(model))


def stiffness(model: Model) -> float:
    """Return, from 0 to 1, how far to guard against layouts that seldom turn into each other.

    With few ties to stretch, any part of a layout soon finds its way past the rest.
    """
    return min(len(model.responses.pairs) / TIES_OF_A_STIFF_LAYOUT, 1) ** 3 * (model.d > 0)


def fewest_sweeps(model: Model, control: Control, least_sweeps: float) -> int:
    """Return the sweeps of each chain before P(G) is believed. A larger `mcse` asks for fewer."""
    wanted = least_sweeps * min(Control.mcse / control.mcse, 1) ** 2
    return min(round(wanted), sweep_cap(model, control) // 4)


def draws_to_keep(model: Model, control: Control) -> int:
    """Return the most draws of each chain that a run of open length holds."""
    affordable = BYTES_FOR_DRAWS // bytes_per_draw(model)
    wanted = MOST_DRAWS if control.interval is None else affordable
    usual = max(max(min(wanted, affordable), FEWEST_DRAWS) // control.chains, 200)
    return min(usual, max(MOST_BYTES_FOR_DRAWS // bytes_per_draw(model) // control.chains, 16))
