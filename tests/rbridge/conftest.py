import os
import subprocess
import tarfile
import time
from pathlib import Path

import psutil
import pytest

from pylpcm import rbridge


@pytest.fixture(scope="session")
def shared_worker():
    with rbridge.RWorker() as worker:
        try:
            worker.require("network")
        except rbridge.RUnavailableError as error:
            (pytest.fail if os.environ.get("PYLPCM_REQUIRE_R") == "1" else pytest.skip)(str(error))
        yield worker


@pytest.fixture
def r(shared_worker):
    """Call an R function and return its value."""
    return lambda *arguments, **options: shared_worker.call(*arguments, **options).value


@pytest.fixture
def worker(shared_worker):
    """A worker that the test may harm."""
    with rbridge.RWorker() as worker:
        yield worker


@pytest.fixture(scope="session")
def repository(shared_worker, tmp_path_factory):
    """A local R repository that holds the stand-in for VBLPCM."""
    root = tmp_path_factory.mktemp("a repository")
    (contrib := root / "src" / "contrib").mkdir(parents=True)
    with tarfile.open(contrib / "VBLPCM_0.0.1.tar.gz", "w:gz") as archive:
        archive.add(Path(__file__).with_name("standin"), "VBLPCM")
    (contrib / "PACKAGES").write_text("Package: VBLPCM\nVersion: 0.0.1\n")
    return root


@pytest.fixture(scope="session")
def standin_library(shared_worker, tmp_path_factory):
    library = tmp_path_factory.mktemp("library")
    source = Path(__file__).with_name("standin")
    command = [rbridge.advice.r_program(), "CMD", "INSTALL", "--no-test-load", "--no-byte-compile"]
    subprocess.run([*command, "-l", library, source], check=True, capture_output=True)
    return library


@pytest.fixture
def standin(standin_library, monkeypatch):
    """Workers find the stand-in before any real VBLPCM."""
    libraries = [str(standin_library), *filter(None, [os.environ.get("R_LIBS")])]
    monkeypatch.setenv("R_LIBS", os.pathsep.join(libraries))
    rbridge.stop_workers()
    yield
    rbridge.stop_workers()


@pytest.fixture
def eventually():
    def wait(condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            time.sleep(0.05)
        return condition()

    return wait


@pytest.fixture
def has_ended(eventually):
    def gone(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return lambda pid: eventually(lambda: gone(pid), 10)
