import errno
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import cache

import numpy as np
import pytest
from fit.cases import fitted

import pylpcm
from pylpcm import (
    ConvergenceWarning,
    InputError,
    StorageError,
    StorageWarning,
    control_ergmm,
    files,
)
from pylpcm.sampler.engine import runner
from pylpcm.storage import stored
from pylpcm.storage.checkpoint import Checkpoint

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
# Between them they go through every stage of burn-in, lengthening and thinning.
RUNS = {
    "plain": ("monks ~ euclidean(d=2, G=1:6)", {"mcse": 0.009}),
    "effects": (
        'monks ~ euclidean(d=2, G=1:4) + rreceiver + absdiff("number")',
        {"mcse": 0.02},
    ),
    "fixed": (
        "monks ~ euclidean(d=2, G=2)",
        {"sample_size": 400, "burnin": 333, "store_burnin": True},
    ),
    "paper": (
        "monks ~ euclidean(d=2, G=1:6)",
        {"sample_size": 400, "moves": "paper", "burnin": 500},
    ),
}


def run(name, path=None, seed=1, **changes):
    formula, settings = RUNS[name]
    control = control_ergmm(**{"checkpoint_seconds": 0.02, "threads": 1} | settings | changes)
    return fitted(formula, control=control, seed=seed, checkpoint=path)


@cache
def unbroken(name):
    return run(name, checkpoint_seconds=100)


def assert_same_draws(one, other):
    for name in one.sample._names:
        assert np.array_equal(getattr(one.sample, name), getattr(other.sample, name))
    assert one.posterior_G().equals(other.posterior_G())
    assert (one.acceptance, one.converged, one.finished) == (
        other.acceptance,
        other.converged,
        True,
    )


@pytest.fixture
def interrupt_when(monkeypatch):
    """Makes the next run meet Ctrl-C at the first slice whose progress passes the test."""

    def arrange(test):
        def listen(self, progress):
            if test(progress()):
                monkeypatch.undo()
                raise KeyboardInterrupt

        monkeypatch.setattr(Checkpoint, "hear", listen)
        monkeypatch.setattr(runner.ChainRunner, "_slice", lambda *_: 7)

    return arrange


@pytest.mark.parametrize(
    ("name", "stage"),
    [
        ("plain", "tuning"),
        ("plain", None),
        *(("effects", stage) for stage in ("settling", "window 2", "round 1")),
        ("fixed", "tuning"),
        ("paper", None),
    ],
)
def test_a_run_resumes_from_any_stage(name, stage, interrupt_when, tmp_path):
    expected = unbroken(name)
    interrupt_when(lambda progress: progress.stage == stage)
    with pytest.raises(KeyboardInterrupt):
        run(name, tmp_path / "run")
    assert stored.read(tmp_path / "run").run.stage == stage
    resumed = run(name, tmp_path / "run", seed=None, threads=2)
    assert_same_draws(resumed, expected)
    assert_same_draws(pylpcm.load(tmp_path / "run"), expected)
    if name == "fixed":
        assert np.array_equal(resumed._run.burnin_draws.lpY, expected._run.burnin_draws.lpY)


def test_after_ctrl_c_the_draws_so_far_can_be_had(interrupt_when, tmp_path):
    expected = unbroken("plain")
    interrupt_when(lambda progress: progress.stage is None and progress.length > 1050)
    with pytest.raises(KeyboardInterrupt) as interrupt:
        run("plain", tmp_path / "run")
    assert "interrupted_fit" in interrupt.value.__notes__[0]
    for get in pylpcm.interrupted_fit, lambda: pylpcm.load(tmp_path / "run"):
        with pytest.warns(ConvergenceWarning, match="cut off"):
            partial = get()
        assert not partial.finished and not partial.converged and "UNFINISHED" in repr(partial)
    assert_same_draws(partial.extend(verbose=False), expected)
    with pytest.raises(InputError, match="not interrupted"):
        pylpcm.interrupted_fit()


def test_an_extension_has_a_checkpoint_too(interrupt_when, tmp_path):
    fit, path = unbroken("fixed"), tmp_path / "run"
    interrupt_when(lambda _: True)
    with pytest.raises(KeyboardInterrupt):
        fit.extend(200, checkpoint=path)
    assert_same_draws(fit.extend(200, checkpoint=path), fit.extend(200))
    with pytest.raises(InputError, match="its start"):
        fit.extend(4).extend(200, checkpoint=path)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (lambda path: run("fixed", path, seed=2), r"seed \(1, not 2\)"),
        (lambda path: run("fixed", path, burnin=334), "burnin"),
        (lambda path: run("paper", path), "G or prior"),
        (lambda path: fitted("gappy ~ euclidean(d=2, G=2)", checkpoint=path), "actors|data"),
    ],
)
def test_another_runs_checkpoint_is_refused_and_kept(other, message, tmp_path):
    run("fixed", path := tmp_path / "run")
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        other(path)
    assert path.read_bytes() == before


def test_a_bad_path_is_refused_before_sampling(tmp_path, monkeypatch):
    monkeypatch.setattr(
        runner.ChainRunner, "advance", lambda *_, **__: pytest.fail("sampling began")
    )
    with pytest.raises(StorageError, match="no folder"):
        run("fixed", tmp_path / "none" / "run")
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="left as it is"):
        run("fixed", tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.skipif(len(pylpcm.available_kernels()) < 2, reason="one kernel")
def test_on_another_kernel_it_goes_on_and_says_so(interrupt_when, tmp_path):
    interrupt_when(lambda progress: progress.stage is None)
    with pytest.raises(KeyboardInterrupt):
        run("fixed", tmp_path / "run")
    with pytest.warns(StorageWarning, match="goes on with portable"):
        fit = run("fixed", tmp_path / "run", kernel="portable")
    assert np.array_equal(fit.sample.lpY[:, :7], unbroken("fixed").sample.lpY[:, :7])
    assert (fit.kernel, fit.sample.lpY.size) == ("portable", 400)


def test_a_disk_that_fills_up_does_not_cost_the_fit(tmp_path, monkeypatch):
    def full(_):
        if (tmp_path / "run").exists():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(StorageWarning, match="No space left"):
        assert_same_draws(run("fixed", tmp_path / "run"), unbroken("fixed"))
    assert stored.read(tmp_path / "run").run.stage == "settling"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
@pytest.mark.parametrize("kills", [2, pytest.param(50, marks=pytest.mark.validation)])
def test_runs_killed_at_random_moments_resume_to_the_same_draws(kills, tmp_path):
    rng, seconds, stages = np.random.default_rng(1), {}, set()
    for name in list(RUNS)[: 2 if kills > 2 else 1]:
        unbroken(name)
        began = time.monotonic()
        run(name, tmp_path / name)
        seconds[name] = time.monotonic() - began
    for number in range(kills):
        name, path = list(seconds)[number % len(seconds)], tmp_path / "killed" / "run"
        path.parent.mkdir()
        delay, exit_code = seconds[name] * rng.random() ** 2, 0
        while exit_code != -signal.SIGKILL:  # the machine's speed varies, so it may finish first
            path.unlink(missing_ok=True)
            child = multiprocessing.get_context("fork").Process(target=run, args=(name, path))
            child.start()
            time.sleep(delay)
            child.kill()
            child.join()
            delay, exit_code = delay / 2, child.exitcode
        stages.add(stored.read(path).run.stage if path.exists() else "none")
        assert_same_draws(run(name, path), unbroken(name))
        assert list(path.parent.iterdir()) == [path]
        shutil.rmtree(path.parent)
    assert kills < 50 or len(stages) >= 3


def test_merging_an_unfinished_fit_leaves_it_unfinished(interrupt_when, tmp_path):
    whole = run("paper", seed=2)
    interrupt_when(lambda progress: progress.stage is None and progress.length > 20)
    with pytest.raises(KeyboardInterrupt):
        run("paper", tmp_path / "run", sample_size=40_000)
    with pytest.warns(pylpcm.PylpcmWarning) as caught:
        merged = pylpcm.merge(whole, pylpcm.interrupted_fit())
    assert "cut off" in str(caught[-1].message) and not merged.finished and not merged.converged
    assert merged.extend(40, verbose=False).finished


def test_a_run_leaves_alone_the_file_that_another_is_writing(tmp_path):
    with files.replacing(tmp_path / "run") as file:
        run("fixed", tmp_path / "run")
        file.write(b"the other's")
    assert (tmp_path / "run").read_bytes() == b"the other's"


def test_a_later_write_removes_what_a_killed_one_left(tmp_path):
    program = (
        "import os, sys; from pylpcm import files\nwith files.replacing(sys.argv[1]): os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "fit"], check=False)
    assert len(list(tmp_path.iterdir())) == 1
    for name in ".old.0123abcd.partial", ".new.0123abcd.partial", ".mine.partial":
        (tmp_path / name).touch()
        os.utime(tmp_path / name, None if "new" in name else (0, 0))
    files.write(tmp_path / "other", b"")
    assert sorted(os.listdir(tmp_path)) == [".mine.partial", ".new.0123abcd.partial", "other"]
