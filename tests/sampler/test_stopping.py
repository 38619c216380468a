"""When a run stops, what it says about itself, and how it goes on."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from sampler.exact import model_of

from pylpcm import ConvergenceWarning, control_ergmm, datasets, ergmm
from pylpcm.sampler import run_chains
from pylpcm.sampler.run import continue_run, plan_extension
from pylpcm.sampler.state.draws import Draws, halved
from pylpcm.sampler.stopping import budget, statistics
from pylpcm.sampler.stopping.diagnosis import diagnose
from pylpcm.sampler.strategy import choice

FORMULA = "~ euclidean(d=2, G=1:10)"
MONKS = model_of(FORMULA, datasets.monks())


def extend_run(model, earlier, **settings):
    return continue_run(model, plan_extension(model, earlier, **settings), False)


def run(**settings):
    return run_chains(MONKS, control_ergmm(**settings), 1, False)


def draws_with(occupied):
    """Independent draws of everything but the count."""
    rng, shape = np.random.default_rng(1), occupied.shape
    return Draws(
        Z=np.zeros((*shape, 18, 2)),
        labels=np.zeros((*shape, 18)),
        beta=rng.normal(size=(*shape, 1)),
        lpY=rng.normal(size=shape),
        G=occupied,
        occupied=occupied,
        occupancy=np.eye(11)[occupied],
        hyper={},
    )


def test_a_default_run_meets_every_threshold_in_bounded_memory():
    precise = run(mcse=0.003)
    table = precise.diagnosis.table
    assert list(table.index) == ["occupied clusters", "(Intercept)", "log-likelihood"]
    assert (table["rhat"] <= 1.01).all() and (table["ess"] >= 400).all()
    assert precise.diagnosis.posterior_G["mcse"].between(1e-6, 0.003).all()
    assert precise.draws.lpY.size <= budget.MOST_DRAWS < 4 * precise.sweeps / 2


def test_the_error_of_a_rare_G_allows_for_having_seen_too_little_of_it():
    rng = np.random.default_rng(1)
    occupied = 2 + np.repeat(rng.random((4, 50)) < 0.03, 20, axis=1)
    for share, inflated in ((occupied, True), (2 + (rng.random((4, 1000)) < 0.5), False)):
        posterior = diagnose(MONKS, draws_with(share), 0.01, [1, 4, 7, 10]).posterior_G
        assert (posterior["mcse"][2] > 1.1 * statistics.mcse(1.0 * (share == 2))) == inflated


def test_the_cap_returns_the_fit_with_a_warning():
    control = control_ergmm(mcse=1e-4, max_sweeps=3000)
    with pytest.warns(ConvergenceWarning, match=r"Monte Carlo error.*3,000 sweeps.*extend"):
        assert not ergmm(FORMULA, datasets.monks(), control=control, seed=1).converged


def test_a_time_limit_ends_a_run_that_nothing_else_would():
    assert not run(mcse=1e-8, max_sweeps=10**9, time_limit=0.5).diagnosis.converged
    assert run(burnin=10**9, time_limit=0.2).burnin < 10**9


def test_a_time_limit_that_is_not_reached_changes_nothing():
    free, limited = (run(sample_size=200, burnin=333, time_limit=limit) for limit in (None, 1e6))
    assert np.array_equal(free.draws.Z, limited.draws.Z)


def test_extending_gives_the_draws_of_one_long_run():
    short = pickle.loads(pickle.dumps(run(sample_size=40, burnin=100)))
    extended, long = extend_run(MONKS, short, sample_size=80), run(sample_size=120, burnin=100)
    assert np.array_equal(extended.draws.Z, long.draws.Z)
    assert extended.acceptance == long.acceptance
    assert short.draws.lpY.size == 40


def test_extending_goes_on_until_precise_and_then_doubles():
    precise = extend_run(MONKS, run(sample_size=4, burnin=300))
    assert precise.diagnosis.converged
    assert extend_run(MONKS, precise).sweeps >= 2 * precise.sweeps


def test_thinning_keeps_every_sweep_in_the_posterior_of_G():
    draws = run(sample_size=40, burnin=10).draws
    assert halved(draws).occupancy.mean(axis=1) == pytest.approx(draws.occupancy.mean(axis=1))
    assert np.array_equal(halved(draws).Z[:, -1], draws.Z[:, -1])


@pytest.mark.parametrize(
    ("count", "started_at", "believed"),
    [
        (3, (1, 6), True),
        (3, (3, 6), False),
        (3, (1, 3), False),
        (1, (1, 4), True),
        (1, (1,), False),
    ],
)
def test_a_count_that_never_moves_needs_starts_on_both_sides(count, started_at, believed):
    diagnosis = diagnose(MONKS, draws_with(np.full((4, 500), count)), 0.01, started_at)
    assert diagnosis.converged == believed
    assert (diagnosis.posterior_G["mcse"] > 0).all()


def test_chains_stuck_at_different_counts_disagree_with_a_large_error():
    diagnosis = diagnose(MONKS, draws_with(np.repeat([[2], [2], [3], [3]], 500, 1)), 0.01, (1, 6))
    assert "disagree on the occupied clusters" in diagnosis.problems[0]
    assert diagnosis.posterior_G.loc[2, "mcse"] > 0.15


def test_chains_in_different_modes_of_the_likelihood_disagree():
    draws = draws_with(np.full((4, 500), 3))
    draws = replace(draws, lpY=draws.lpY + np.array([[0], [0], [0], [1]]))
    assert "disagree on the log-likelihood" in diagnose(MONKS, draws, 0.01, (1, 6)).problems[0]


def test_means_that_disagree_are_shown_with_enough_decimals():
    draws = draws_with(np.full((4, 500), 3))
    draws = replace(draws, lpY=1e-6 * draws.lpY + np.array([[0.211], [0.211], [0.211], [0.213]]))
    assert "from 0.211 to 0.213" in diagnose(MONKS, draws, 0.01, (1, 6)).problems[0]


def test_the_error_counts_a_slow_change_of_layout_that_noise_hides():
    """The layout switches once in 200 draws, and moves the chance of a third cluster by 0.1."""
    rng, errors, plain, estimates = np.random.default_rng(1), [], [], []
    layouts = rng.normal(size=(2, 18, 2))
    for _ in range(30):
        mode = (rng.integers(2, size=(4, 1)) + np.cumsum(rng.random((4, 1000)) < 0.005, 1)) % 2
        draws = draws_with(2 + (rng.random(mode.shape) < 0.25 + 0.1 * mode))
        draws = replace(draws, Z=layouts[mode] + 0.3 * rng.normal(size=draws.Z.shape))
        diagnosis = diagnose(MONKS, draws, 0.01, (1, 6))
        assert any("seldom move between arrangements" in problem for problem in diagnosis.problems)
        errors.append(diagnosis.posterior_G.loc[2, "mcse"])
        chance = MONKS.mixture.G_given_occupied(18)[draws.occupied, 2]
        plain.append(statistics.mcse(chance))
        estimates.append(chance.mean())
    assert np.mean(errors) == pytest.approx(np.std(estimates), rel=0.2)
    assert np.mean(plain) < 0.8 * np.mean(errors)
    unrelated = replace(draws_with(2 + (rng.random(mode.shape) < 0.3)), Z=draws.Z)
    assert diagnose(MONKS, unrelated, 0.02, (1, 6)).converged


def test_a_stiff_layout_is_given_time_to_meet_other_modes(monkeypatch):
    hasty = run(mcse=0.03)
    wanted = 3 * hasty.sweeps
    monkeypatch.setattr(choice, "SWEEPS_TO_MEET_MODES", 9 * wanted / budget.stiffness(MONKS))
    patient = run(mcse=0.03)
    assert hasty.diagnosis.converged and patient.diagnosis.converged
    assert wanted <= patient.sweeps < 2 * wanted
