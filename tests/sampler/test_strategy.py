"""A run keeps the strategy that it began with, and its chains can exchange parameters."""

from dataclasses import replace

import numpy as np
import pytest
from sampler.exact import model_of, strategy_of

import pylpcm
from pylpcm import control_ergmm, datasets
from pylpcm.sampler.engine.runner import ChainRunner, Swaps
from pylpcm.sampler.run import continue_run, plan_run
from pylpcm.sampler.strategy import choice
from pylpcm.sampler.strategy.records import Step
from pylpcm.storage import stored

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
FORMULA = "~ euclidean(d=2, G=1:6)"
SETTINGS = {"sample_size": 120, "burnin": 70, "interval": 3, "chains": 3}


def shuffled(parameters, log_likelihoods, rng):
    assert len(log_likelihoods) == len(parameters)
    return [parameters[k] for k in rng.permutation(len(parameters))]


def planned(**settings):
    model = model_of(FORMULA, datasets.monks())
    return model, plan_run(model, control_ergmm(**SETTINGS | settings), 1, {})


def test_swaps_do_not_depend_on_threads_slices_or_a_stop(monkeypatch):
    swaps, (model, plan), heard = Swaps(20, shuffled), planned(threads=1), []
    whole = continue_run(model, plan, False, swaps=swaps)
    assert not np.array_equal(whole.draws.Z, continue_run(model, plan, False).draws.Z)

    monkeypatch.setattr(ChainRunner, "_slice", lambda *_: 2)
    sliced = continue_run(model, planned(threads=3)[1], False, heard.append, swaps)
    moments = [moment() for moment in heard[:-1:3]]
    assert {moment.stage is None for moment in moments} == {True, False}
    for run in (sliced, *(continue_run(model, each, False, swaps=swaps) for each in moments)):
        assert np.array_equal(run.draws.Z, whole.draws.Z)


def test_a_swap_leaves_each_chain_its_stream_and_tuning():
    model, plan = planned()
    backwards = Swaps(SETTINGS["burnin"] + 120, lambda parameters, *_: parameters[::-1])
    plain, swapped = (continue_run(model, plan, False, swaps=s).chains for s in (None, backwards))
    for ours, own, other in zip(swapped, plain, plain[::-1], strict=True):
        assert np.array_equal(ours.parameters.Z, other.parameters.Z)
        assert np.array_equal(ours.parameters.labels, other.parameters.labels)
        assert np.array_equal(ours.rng, own.rng)
        assert ours.tuning.values["step_size"] == own.tuning.values["step_size"]


@pytest.fixture
def saved(tmp_path):
    fit = pylpcm.ergmm(FORMULA, datasets.karate(), control=control_ergmm(**SETTINGS), seed=1)
    fit.save(tmp_path / "fit")
    return tmp_path / "fit"


def test_other_thresholds_leave_a_saved_fit_alone(saved, monkeypatch):
    before = pylpcm.load(saved).extend(sample_size=30)
    monkeypatch.setattr(choice, "THRESHOLDS", choice.Thresholds(2, 2, 2, 2, 2))
    assert strategy_of(before._model, **SETTINGS).moves != before._run.strategy.moves
    after = pylpcm.load(saved).extend(sample_size=30)
    assert after._run.strategy == before._run.strategy
    assert np.array_equal(after._run.draws.Z, before._run.draws.Z)


@pytest.mark.parametrize(
    "step", [Step("teleport"), Step("labels", rate=1e12), Step("hamiltonian", {"shortest": -1})]
)
def test_a_file_with_an_impossible_move_is_refused(saved, step):
    contents = stored.read(saved)
    run = replace(contents.run, strategy=replace(contents.run.strategy, moves=(step,)))
    stored.write(saved, replace(contents, run=run))
    with pytest.raises(pylpcm.InputError, match="settings do not fit"):
        pylpcm.load(saved)
