"""The time limit bounds the starts, the adaptations and the sweeps. Only work moves the clock."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

import pylpcm
from comparisons.benchmarks.planted import planted
from pylpcm.sampler.engine import runner
from pylpcm.sampler.start import chains, deadline, layout
from pylpcm.sampler.warmup.adaptations import ADAPTATIONS
from pylpcm.sampler.warmup.stages import NO_BURNIN

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")


@pytest.fixture
def clock(monkeypatch):
    """A clock that stands still, except that `charge` makes each call of a function take time."""
    clock = SimpleNamespace(now=0.0)

    def charge(module, name, seconds):
        calls, function = [], getattr(module, name)

        def charged(*arguments):
            clock.now += seconds
            calls.append(arguments)
            return function(*arguments)

        monkeypatch.setattr(module, name, charged)
        return calls

    clock.charge = charge
    monkeypatch.setattr(deadline, "monotonic", lambda: clock.now)
    return clock


def fitted(n, checkpoint=None, **settings):
    control = pylpcm.control_ergmm(**{"sample_size": 8, "burnin": 4, "interval": 1} | settings)
    formula = "~ euclidean(d=2, G=1:6)"
    return pylpcm.ergmm(formula, planted(n), control=control, seed=1, checkpoint=checkpoint)


def test_the_starts_share_a_quarter_of_the_limit_and_still_cool(clock):
    passes = clock.charge(layout, "contrast_pass", 1)
    fit = fitted(260, time_limit=160)
    rates = np.reshape([arguments[4] for arguments in passes], (4, 10))
    assert (rates[:, 0] == layout.FIRST_RATE).all()
    assert (rates[:, -1] < 1.5 * layout.LAST_RATE).all()
    assert fit._run.burnin == 4


def test_a_limit_that_is_not_reached_changes_no_start(clock):
    clock.charge(layout, "contrast_pass", 1)
    assert np.array_equal(fitted(260).sample.Z, fitted(260, time_limit=1000).sample.Z)


@pytest.mark.parametrize("likelihood", ["exact", "approximate"])
def test_a_start_that_takes_all_the_time_gives_an_unreliable_fit(
    clock, monkeypatch, tmp_path, likelihood
):
    starts = clock.charge(chains, "first_effects", 10)
    monkeypatch.setitem(ADAPTATIONS, "guide", lambda *_: pytest.fail("There is no time for it."))
    monkeypatch.setattr(runner.ChainRunner, "_together", lambda *_: pytest.fail("Nor for sweeps."))
    fitted(720, time_limit=2, likelihood=likelihood).save(tmp_path / "fit")
    fit = pylpcm.load(tmp_path / "fit")
    assert len(starts) == 1
    assert fit.sample.lpY.shape == (4, 1) and np.isfinite(fit.sample.lpY).all()
    assert fit._run.diagnosis.status == "unreliable" and NO_BURNIN in fit.summary().problems


def test_a_sweep_that_outlasts_the_limit_is_stopped(clock, monkeypatch):
    build, stops = runner.build_chain, []

    def endless(*arguments):
        chain, stop = build(*arguments), threading.Event()
        if not chain.moves:
            return chain

        def run(*_):
            clock.now += 1
            stops.append(stop.wait(20))

        return SimpleNamespace(run=run, stop=stop.set, sweeps=0, state=chain.state)

    monkeypatch.setattr(runner, "build_chain", endless)
    fit = fitted(30, time_limit=2, chains=1)
    assert stops == [True, True]  # one in burn-in, and one after it
    assert np.array_equal(fit._run.draws.Z[0, 0], fit._run.start.Z)


def test_chains_without_burnin_stay_unreliable_however_well_they_agree(clock):
    clock.charge(chains, "scaled_layout", 10)
    longer = fitted(30, time_limit=2).extend(8)
    assert longer.sample.lpY.shape == (4, 3) and NO_BURNIN in longer.summary().problems


def test_a_merged_fit_is_unreliable_if_any_of_its_runs_had_no_burnin(clock):
    usual = pylpcm.ergmm(
        "~ euclidean(d=2, G=1:6)", planted(30), seed=2, control=pylpcm.control_ergmm(4, 4)
    )
    clock.charge(chains, "scaled_layout", 10)
    assert NO_BURNIN not in usual.summary().problems
    assert NO_BURNIN in pylpcm.merge(usual, fitted(30, time_limit=2)).summary().problems


def test_resuming_spends_no_time_on_new_starts(clock, tmp_path):
    first = fitted(260, tmp_path / "run")
    passes = clock.charge(layout, "contrast_pass", 1)
    assert np.array_equal(fitted(260, tmp_path / "run").sample.Z, first.sample.Z)
    assert not passes
