"""The choice of the mesh that steers an exact chain."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from comparisons.benchmarks.planted import planted
from pylpcm import control_ergmm, ergmm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.hmc.system import HamiltonianSystem
from pylpcm.sampler.approximation import planning, steering
from pylpcm.sampler.approximation.mesh import on_mesh
from pylpcm.sampler.engine.building import build_chain
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.state.draws import combined
from pylpcm.sampler.strategy.records import Evaluation

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")


@cache
def steered(terms=""):
    control = control_ergmm(burnin=60, sample_size=60, interval=1, chains=3)
    formula, network = "~ euclidean(d=2, G=1:6)" + terms, planted(1500, G=3, degree=12)
    fit = ergmm(formula, network, control=control, seed=1, verbose=False)
    return fit._model, dyads_of(fit._model, True), fit._run


@pytest.mark.parametrize("terms", ["", " + rsociality"])
def test_the_change_in_error_is_that_between_draws(terms):
    model, dyads, run = steered(terms)
    draws, mesh = run.draws, replace(run.mesh or steered()[2].mesh, spacing=1.0, radius=0.0)
    exact, guide = (
        likelihood_of(dyads, 2, run.kernel, Evaluation()),
        on_mesh(dyads, 2, run.kernel, mesh),
    )
    errors = np.zeros((len(run.parameters), steering.LATEST_DRAWS))
    for chain, at in np.ndindex(errors.shape):
        draw = chain, at - steering.LATEST_DRAWS
        effects = np.hstack([draws.beta[draw], *(x[draw] for x in draws.effects.values())])
        point = draws.Z[draw], effects
        errors[chain, at] = exact.log_likelihood(*point) - guide.log_likelihood(*point)
    latest = steering.Trajectories(model, dyads, draws)
    Z, beta = (np.diff(x[:, -steering.LATEST_DRAWS :], axis=1) for x in (draws.Z, draws.beta))
    changes = np.diff(errors)[(beta[..., 0] != 0) & ((Z != 0).mean(axis=(2, 3)) > 0.9)]
    assert latest.count == len(changes) >= steering.FEWEST_TRAJECTORIES
    wanted = np.sqrt(np.mean(changes**2))
    # The draws hold random effects in single precision.
    assert latest.change_in_error(mesh, run.kernel) == pytest.approx(wanted, abs=0.005)


def test_the_chosen_guide_gets_trajectories_accepted():
    run = steered()[2]
    assert run.mesh is not None and run.acceptance["hamiltonian"] > 0.4


def test_no_trajectory_slides_the_whole_layout_over_a_mesh():
    model, dyads, run = steered()
    for mesh in run.mesh, None:
        sweeper = build_chain(model, dyads, run.strategy, run.chains[0], run.kernel, mesh)
        assert HamiltonianSystem(sweeper.chain).integrates_place == (mesh is None)


def test_an_error_that_never_changes_does_not_count():
    model, dyads, run = steered()
    by_rows = steering.best_guide(model, dyads, run.parameters, None, run.kernel)
    cheapest = replace(
        planning.candidates(model, dyads, run.parameters)[0], rounding=by_rows.rounding
    )
    guide, draws = on_mesh(dyads, 2, run.kernel, cheapest), run.draws
    values = [
        list(map(guide.log_likelihood, *chain)) for chain in zip(draws.Z, draws.beta, strict=True)
    ]
    draws = replace(draws, lpY=np.array(values) + 1000)
    found = steering.best_guide(model, dyads, run.parameters, draws, run.kernel)
    assert found.work == cheapest.work < by_rows.work


def test_chains_that_only_shift_vouch_for_no_mesh():
    model, dyads, run = steered()
    still = combined(lambda array: array[:, [0] * 8], run.draws)
    still = replace(still, Z=still.Z + np.arange(8, dtype=np.float32)[:, None, None])
    assert steering.Trajectories(model, dyads, still).count == 0
    found, wanted = (
        steering.best_guide(model, dyads, run.parameters, x, run.kernel) for x in (still, None)
    )
    assert found.work == wanted.work


def test_a_stage_that_was_cut_to_one_draw_still_gets_a_guide():
    model, dyads, run = steered()
    one = combined(lambda array: array[:, :1], run.draws)
    assert steering.best_guide(model, dyads, run.parameters, one, run.kernel) is not None


def test_no_mesh_steers_if_all_err_too_much():
    model, dyads, run = steered()
    noise = np.random.default_rng(1).normal(0, 5, run.draws.lpY.shape)
    draws = replace(run.draws, lpY=run.draws.lpY + noise)
    assert steering.best_guide(model, dyads, run.parameters, draws, run.kernel) is None
