import multiprocessing
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pylpcm import as_network, compare, datasets
from pylpcm.rbridge import RError
from pylpcm.studies import Method

PID = "function() Sys.getpid()"


def test_an_error_keeps_its_warnings_and_the_worker(r):
    pid = r(PID)
    with pytest.raises(RError, match="no luck") as caught:
        r('function() { warning("careful"); cat("noise"); stop("no luck") }')
    assert caught.value.warnings == ("careful",)
    with pytest.raises(RError, match=r"infinite recursion|stack"):
        r("function() { f <- function() f(); f() }")
    assert r(PID) == pid


def test_a_seed_gives_the_same_draws_whatever_came_before(r):
    first = r("function() runif(1)", seed=5)
    r('function() RNGkind("Wichmann-Hill")')
    assert r("function() runif(1)", seed=5) == first != r("function() runif(1)", seed=6)


def test_a_worker_recovers_from_quitting(worker):
    with pytest.raises(RError, match="exit code 3"):
        worker.call('function() quit("no", 3)')
    assert worker.call("function(x) x + 1", 1).value == 2


def test_the_time_limit_ends_r_and_its_children(worker, has_ended):
    start = (
        'function() list(Sys.getpid(), system("sleep 60 >/dev/null & echo $!", TRUE), tempdir())'
    )
    pid, child, folder = worker.call(start).value
    with pytest.raises(RError, match=r"time limit of 0\.3 s"):
        worker.call("function() repeat {}", timeout=0.3)
    assert has_ended(pid)
    assert has_ended(int(child))
    assert not Path(folder).exists()


def test_each_fault_costs_one_cell(standin):
    result = compare(datasets.monks(), methods="VBLPCM", seed=1, timeout=3, workers=1, reseed=False)
    assert result.table.notna().to_numpy().tolist() == [[True, False, False, False, True]]
    assert result.failures == {
        ("VBLPCM BIC", 2): "R error: no clustering",
        ("VBLPCM BIC", 3): f"R crashed ({signal.strsignal(signal.SIGSEGV)}).",
        ("VBLPCM BIC", 4): "Stopped at the time limit of 3 s.",
    }
    assert result.results["VBLPCM"].versions["VBLPCM"] == "0.0.1"


def test_best_of_ten_starts_with_options_however_the_work_is_spread(standin):
    network = as_network([[1, 1, 0], [1, 0, 1], [0, 1, 0]])
    result = Method("VBLPCM").run(network, [1, 5], seed=1)
    bounds = [float(warning.removeprefix("G = 1: ")) for warning in result.warnings]
    assert len(bounds) == 10
    assert result.scores == {1: pytest.approx(max(bounds))}
    assert result.failures == {5: "There are only 3 actors to cluster."}

    monks = datasets.monks()
    alone = Method("VBLPCM").run(monks, 6, seed=1)
    spread = Method("VBLPCM", STEPS=100).run(monks, [1, 5, 6], seed=1, workers=2)
    assert spread.scores[6] == pytest.approx(alone.scores[6] + 100)
    assert np.array_equal(spread.positions[6], alone.positions[6])
    assert "in 50 tries" in Method("VBLPCM", starts=1).run(monks, 7).failures[7]
    assert "no option step. Choose" in Method("VBLPCM", step=1).run(monks, 1).failures[1]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_r_outlives_its_python(standin, tmp_path, eventually, has_ended, how):
    script = """
import signal, sys, pylpcm
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    method = pylpcm.studies.Method("VBLPCM", folder=sys.argv[1])
    pylpcm.compare(pylpcm.datasets.monks(), 4, method)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as python:
        try:
            assert eventually(lambda: any(tmp_path.iterdir()))
            python.send_signal(how)
            assert has_ended(int(next(tmp_path.iterdir()).name))
            assert python.stdout.readline() == ("interrupted\n" if how == signal.SIGINT else "")
        finally:
            python.kill()


def test_inside_a_daemonic_process(standin):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply(Method("VBLPCM", starts=1).run, (datasets.monks(), 1))
    assert (result.G, result.failures) == (1, {})
