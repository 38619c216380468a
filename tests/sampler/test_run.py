"""Seeds, threads, lengths, tuning and interruption."""

import pickle
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from sampler.exact import chain_from, model_of, starts_of, strategy_of

from pylpcm import InputError, control_ergmm, datasets, ergmm
from pylpcm.sampler import run_chains
from pylpcm.sampler.engine.building import state_of
from pylpcm.sampler.start.chains import starting_Gs
from pylpcm.sampler.stopping import budget

FORMULA = "~ euclidean(d=2, G=1:10)"


def run(name="monks", seed=1, formula=FORMULA, **settings):
    model = model_of(formula, datasets.load(name))
    return run_chains(model, control_ergmm(**settings), seed, False)


def test_a_seed_gives_the_same_draws_on_any_number_of_threads():
    np.random.seed(5)  # noqa: NPY002
    one, three, other = (
        run(seed=seed, threads=threads, mcse=0.03) for seed, threads in [(1, 1), (1, 3), (2, 3)]
    )
    assert np.array_equal(one.draws.Z, three.draws.Z)
    assert one.diagnosis.posterior_G.equals(three.diagnosis.posterior_G)
    assert not np.array_equal(one.draws.Z[:, :10], other.draws.Z[:, :10])
    assert np.random.random() == np.random.RandomState(5).random()  # noqa: NPY002


def test_a_run_passes_its_cap_only_to_converge_and_never_passes_the_users(monkeypatch):
    needed = run(mcse=0.003).sweeps
    monkeypatch.setattr(budget, "WORK_OF_A_RUN", 0)
    monkeypatch.setattr(budget, "FEWEST_SWEEPS", needed * 2 // 3)
    near, far = run(mcse=0.003), run(mcse=0.001)
    assert near.diagnosis.converged and near.cap < near.sweeps <= 2 * near.cap
    assert not far.diagnosis.converged and far.sweeps <= far.cap
    assert run(mcse=0.003, max_sweeps=near.cap).sweeps <= near.cap


def test_sample_size_is_rounded_up_over_the_chains():
    fixed = run(sample_size=10, burnin=7, interval=3, chains=4)
    assert fixed.draws.Z.shape == (4, 3, 18, 2)
    assert (fixed.burnin, fixed.sweeps, fixed.chains[0].tuning.sweeps) == (7, 9, 7)
    assert not fixed.diagnosis.converged


@pytest.mark.parametrize("moves", ["default", "paper"])
@pytest.mark.parametrize("name", ["monks", "karate", "dolphins"])
def test_random_walks_tune_to_between_25_and_40_percent(name, moves):
    rates = run(name, sample_size=400, burnin=1500, moves=moves).acceptance
    assert 0.25 < rates["beta"] < 0.4
    assert 0.25 < rates["positions"] < 0.4


def test_step_sizes_freeze_after_burn_in_and_can_be_fixed():
    short, long = (run(sample_size=size, burnin=200, beta_scale=0.01) for size in (4, 200))
    tuning = long.chains[0].tuning.values
    assert {"step_size", "position_steps", "mirror_chance", "split_merge_tries"} < set(tuning)
    for name, values in short.chains[0].tuning.values.items():
        assert np.array_equal(values, tuning[name])
    assert tuning["intercept_step"] == [0.01]
    assert long.acceptance["beta"] > 0.9


def test_the_papers_set_has_only_its_moves():
    moves = run(sample_size=40, burnin=10, moves="paper").chains[0].counts
    paper = ["beta", "positions", "labels", "M1", "M2", "M3", "eject/absorb", "hyperparameters"]
    assert list(moves) == paper


def test_starts_differ_and_respect_the_ties():
    model = model_of(FORMULA, datasets.dolphins())
    assert starting_Gs(model, 4) == [1, 4, 7, 10]
    assert starting_Gs(model, 3, from_below=False) == [4, 7, 10]
    starts = [start.parameters for start in starts_of(model, 2)]
    assert not np.allclose(starts[0].Z, starts[1].Z, atol=0.3)
    distances = np.linalg.norm(starts[0].Z[:, None] - starts[0].Z, axis=-1)
    assert distances[tuple(model.network.ties.T)].mean() < distances.mean() / 2


@pytest.mark.parametrize("moves", ["default", "paper"])
@pytest.mark.parametrize("formula", [FORMULA, "~ euclidean(d=3, G=2)"])
def test_a_chain_goes_on_exactly_from_its_state(formula, moves):
    model = model_of(formula, datasets.monks())
    strategy = strategy_of(model, moves=moves)
    chain = chain_from(model, starts_of(model, 4)[1], strategy=strategy)
    chain.run(1, 100, True)
    restored = chain_from(model, pickle.loads(pickle.dumps(state_of(chain))), strategy=strategy)
    first, second = chain.run(50, 3, False), restored.run(50, 3, False)
    assert all(np.array_equal(first[name], second[name]) for name in first)


def test_progress_goes_to_stderr_when_asked(capsys):
    ergmm(FORMULA, datasets.monks(), control=control_ergmm(mcse=0.03), seed=1, verbose=True)
    shown = capsys.readouterr()
    assert "sweeps" in shown.err and not shown.out


@pytest.mark.parametrize("n", [20, 8000])
def test_ctrl_c_stops_an_endless_run(n):
    script = f"""
import pylpcm, scipy.sparse, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits none
ring = scipy.sparse.eye_array({n}, k=1)
control = pylpcm.control_ergmm(sample_size=4, burnin=10**9)
pylpcm.ergmm("ring ~ euclidean(d=2, G=1:5)", control=control, verbose=True)
"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        try:
            process.stderr.read(1)  # the progress bar is up
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=30)[1]
        finally:
            process.kill()


@pytest.mark.parametrize(
    "setting",
    [
        {"sample_size": 0},
        {"burnin": -1},
        {"interval": 1.5},
        {"chains": None},
        {"threads": "2"},
        {"moves": "fast"},
        {"mcse": 0},
        {"kernel": "sse"},
        {"position_scale": float("nan")},
    ],
    ids=str,
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"^{next(iter(setting))} must be"):
        control_ergmm(**setting)


def test_a_misspelt_setting_is_named():
    with pytest.raises(InputError, match=r"no setting 'samplesize'\. Did you mean .sample_size"):
        control_ergmm(samplesize=1)


def test_more_draws_than_memory_are_refused():
    with pytest.raises(InputError, match="smaller sample_size"):
        run("football", sample_size=10**9)
