"""What differs between platforms. `release.trials` runs this on each wheel, and so it is quick."""

import _thread
import ctypes
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from scipy.special import log_expit

import pylpcm
from pylpcm import files, limits, shell
from pylpcm.rbridge import advice

MONKS = pylpcm.datasets.monks()
FORMULA = "~ euclidean(d=2, G=1:10)"
only_on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks so")
pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")


def fit(formula=FORMULA, network=MONKS, size=40, checkpoint=None, **control):
    settings = pylpcm.control_ergmm(size, 100, 2, **control)
    return pylpcm.ergmm(
        formula, network, control=settings, seed=1, verbose=False, checkpoint=checkpoint
    )


@pytest.mark.parametrize("kernel", pylpcm.available_kernels())
@pytest.mark.parametrize("terms", ["euclidean(d=2, G=1:4)", "euclidean(d=5) + rreceiver"])
def test_each_kernel_sums_the_likelihood_and_follows_its_gradient(kernel, terms):
    found = fit(f"~ {terms}", kernel=kernel)
    draws = found.sample
    eta = draws.beta[..., None] - np.linalg.norm(
        draws.Z[:, :, :, None] - draws.Z[:, :, None], axis=4
    )
    eta = eta + (draws.receiver[:, :, None] if "rreceiver" in terms else 0)
    exact = (log_expit((2 * MONKS.to_numpy() - 1) * eta) * (1 - np.eye(18))).sum(axis=(2, 3))
    assert draws.lpY == pytest.approx(exact, rel=1e-4)
    assert found.kernel == kernel and found.acceptance["hamiltonian"] > 0.5


def test_the_vector_kernels_that_numpy_can_use_are_offered():
    has = np._core._multiarray_umath.__cpu_features__
    wanted = {
        "avx2": has.get("AVX2") and has["FMA3"],
        "avx512": has.get("AVX512DQ"),
        "portable": True,
    }
    assert set(pylpcm.available_kernels()) == {name for name in wanted if wanted[name]}


def test_the_monks_have_their_known_posterior():
    posterior = pylpcm.ergmm(FORMULA, MONKS, seed=1, verbose=False).posterior_G()
    assert posterior["probability"][[3, 4]].tolist() == pytest.approx([0.77, 0.18], abs=0.035)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_names_survive_files_and_a_redirected_console(tmp_path, encoding):
    (folder := tmp_path / "Łódź 数据").mkdir()
    (source := folder / "ties.csv").write_text(
        "from,to,größe\r\nZoë,李,1\r\n李,Øy,2\r\n", encoding, newline=""
    )
    network = pylpcm.read_network(source, directed=False)
    assert network.names.tolist() == ["Zoë", "李", "Øy"]
    if encoding == "utf-8":
        (vertices := folder / "actors.csv").write_text("name,年齢\nZoë,1\n李,2\nØy,3\n", encoding)
        command = [sys.executable, "-m", "pylpcm", "read", source, "--vertices", vertices]
        done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL)
        assert "Vertex attributes: 年齢" in done.stdout.decode(), done.stderr


def test_reports_print_in_a_western_code_page():
    valued = pylpcm.ergmm(
        "~ euclidean(d=2, G=2) + rsender + rreceiver",
        MONKS,
        response="nominations",
        family="ordinal",
        control=pylpcm.control_ergmm(40, 100, 1),
        seed=1,
        verbose=False,
    )
    reports = valued, valued.summary(), valued.check(), valued.gof(5), valued.partition_summary()
    assert "<=" in repr(reports).encode("cp1252").decode("cp1252")


@contextmanager
def handling_interrupts():
    """A test run in the background inherits an order to ignore Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def test_an_interrupted_run_resumes_to_the_same_draws(tmp_path):
    path, size, ended = tmp_path / "run.lpcm", 6000, threading.Event()

    def press_ctrl_c():
        while not ended.wait(0.01):
            if path.exists():
                return _thread.interrupt_main()

    settings = {"size": size, "chains": 2, "checkpoint_seconds": 0.01}
    with pytest.raises(KeyboardInterrupt), handling_interrupts():
        threading.Thread(target=press_ctrl_c).start()
        try:
            fit(checkpoint=path, **settings)
        finally:
            ended.set()
    resumed = fit(checkpoint=path, **settings)
    assert np.array_equal(resumed.sample.lpY, fit(**settings).sample.lpY)
    assert np.array_equal(pylpcm.load(path).sample.Z, resumed.sample.Z)
    assert os.listdir(tmp_path) == [path.name]


def test_a_file_that_is_being_read_is_replaced_once_it_is_free(tmp_path):
    (path := tmp_path / "file").write_bytes(b"old")
    threading.Timer(0.2, path.open("rb").close).start()
    files.write(path, b"new")
    assert path.read_bytes() == b"new"


@only_on_windows
def test_a_table_that_excel_holds_leaves_every_table_as_it_was(tmp_path):
    import _winapi

    result = fit()
    for name in "actors.csv", "ties.csv":
        (tmp_path / name).write_bytes(b"old")
    held = _winapi.CreateFile(str(tmp_path / "actors.csv"), _winapi.GENERIC_WRITE, 1, 0, 3, 0, 0)
    with pytest.raises(pylpcm.StorageError, match="another program has it open"):
        result.to_csv(tmp_path)
    _winapi.CloseHandle(held)
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {b"old"}


def test_memory_is_measured_and_too_much_is_refused():
    assert 2**28 < limits.free_memory() <= psutil.virtual_memory().total
    with pytest.raises(pylpcm.InputError, match="would need about"):
        limits.check_memory(2**60, "This", "")


def test_worker_processes_give_the_same_numbers(monkeypatch):
    if sys.platform == "win32" and hasattr(ctypes.cdll.ntdll, "wine_get_version"):
        # joblib wakes its own thread by an empty message, on which wine's pipes hang.
        wakeup = "joblib.externals.loky.process_executor._ThreadWakeup.wakeup"
        monkeypatch.setattr(wakeup, lambda self: self._closed or self._writer.send_bytes(b"1"))
    method = pylpcm.studies.Method("collapsed", control=pylpcm.control_ergmm(40, 100, 1))
    networks = {"one": MONKS, "two": pylpcm.datasets.karate()}
    alone, spread = (
        pylpcm.studies.run_study(networks, [method], seeds=[1], workers=workers, verbose=False)
        for workers in (1, 2)
    )
    assert alone["score"].tolist() == spread["score"].tolist()


def test_a_command_that_we_print_reaches_its_program_whole(tmp_path):
    words = ["rpy2>=3.6", "a b", 'say "x" so', "it's", "a,b", "c:\\a folder\\", "(1)", "a&b"]
    line = shell.python("-c", "import json, sys; json.dump(sys.argv[1:], open('out', 'w'))", *words)
    subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, input=b"")
    assert json.loads((tmp_path / "out").read_bytes()) == words


def test_r_is_found_through_the_registry(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    (program := tmp_path / "bin" / f"R{'.exe' * (sys.platform == 'win32')}").touch(0o755)
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))
    registry = SimpleNamespace(
        HKEY_CURRENT_USER=1, HKEY_LOCAL_MACHINE=2, OpenKey=lambda *_: nullcontext()
    )
    registry.QueryValueEx = lambda key, name: ({"InstallPath": str(tmp_path)}[name], 1)
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr(shell, "is_windows", lambda: True)
    assert Path(advice.r_program()) == program
    assert advice.r_environment() == {"R_HOME": str(tmp_path)}
