"""R in a process of its own, where a crash or a hang cannot harm the caller."""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self, cast

import psutil

from pylpcm.model import checks
from pylpcm.rbridge import advice
from pylpcm.rbridge.errors import RError, RUnavailableError
from pylpcm.rbridge.values import LARGEST_INTEGER, Wire, decode, encode

START_SECONDS = 300.0
# Workers run side by side, and threaded linear algebra would make results vary.
SINGLE_THREADED = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Reply:
    """What an R function returned, with its warnings and what it cost."""

    value: Any
    warnings: tuple[str, ...]
    cpu_seconds: float
    wall_seconds: float


class RWorker:
    """One R process, for one thread at a time. It starts when needed, and again after a crash.

    Use it in a `with` block, or call `close`. It never outlives the Python that started it.
    """

    def __init__(self) -> None:
        self._process: _Process | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(
        self, code: str, *arguments: Any, seed: int | None = None, timeout: float | None = None
    ) -> Reply:
        """Call the R function whose text is `code`, such as "function(x) x + 1".

        Arguments and the result cross as objects: numbers, text, arrays, lists, dicts and
        networks. An error, a crash or more than `timeout` seconds raises an RError.
        """
        if not isinstance(code, str):
            raise checks.refusal("code", "the text of an R function", code)
        if seed is not None:
            seed = checks.whole("seed", seed, 0, LARGEST_INTEGER)
        if timeout is not None:
            timeout = checks.positive("timeout", timeout)
        request = request_of(code, arguments, seed)
        return self._started().exchange(request, timeout)

    def require(self, package: str) -> dict[str, str]:
        """Attach an R package, and return the versions of it, R and the packages that it uses."""
        package = advice.checked_package(package)
        try:
            process = self._started()
        except RUnavailableError as error:
            raise RUnavailableError(advice.with_package(str(error), package)) from None
        if package not in process.attached:
            try:
                reply = self.call("attach_package", package, timeout=START_SECONDS)
            except RError as error:
                raise RUnavailableError(advice.for_package(package, str(error))) from None
            process.attached[package] = reply.value | {"rpy2": advice.rpy2_version()}
        return dict(process.attached[package])

    def close(self) -> None:
        """End the R process, even in the middle of a call."""
        if self._process is not None:
            self._process.end()

    def _started(self) -> "_Process":
        if self._process is not None and self._process.is_alive():
            return self._process
        self.close()
        if problem := advice.before_starting():
            raise RUnavailableError(problem)
        process = self._process = _Process()
        try:
            process.exchange(request_of("function() NULL", (), None), START_SECONDS)
        except RError as error:
            process.end()
            raise RUnavailableError(advice.for_failed_start(str(error))) from None
        return process


class _Process:
    """A running R. It is a subprocess: joblib's and Dask's workers cannot use multiprocessing."""

    def __init__(self) -> None:
        self.attached: dict[str, dict[str, str]] = {}
        self._owner = os.getpid()
        # R's own temporary files go here too, since a killed R cannot tidy up.
        folder = tempfile.mkdtemp(prefix="pylpcm-r-")
        self._log = Path(folder) / "stderr"
        with self._log.open("ab") as log:
            self._child = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("embedded.py")), folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=SINGLE_THREADED
                | dict(os.environ)
                | advice.r_environment()
                | {"TMPDIR": folder},
                start_new_session=True,
            )
        self.end = weakref.finalize(self, _end, self._child, folder, self._owner)

    def is_alive(self) -> bool:
        return self.end.alive and self._owner == os.getpid() and self._child.poll() is None

    def exchange(self, request: Wire, timeout: float | None) -> Reply:
        requests, replies = cast(IO[bytes], self._child.stdin), cast(IO[bytes], self._child.stdout)
        alarm = threading.Timer(timeout or threading.TIMEOUT_MAX, _kill, [self._child])
        alarm.daemon = True
        started = time.perf_counter()
        try:
            os.truncate(self._log, 0)
            alarm.start()
            pickle.dump(request, requests)
            requests.flush()
            wire, cpu_seconds = pickle.load(replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            seconds = time.perf_counter() - started
            late = timeout is not None and seconds >= timeout
            reason = f"Stopped at the time limit of {timeout:g} s." if late else self._last_words()
            self.end()
            raise _failure(reason, Reply(None, (), seconds, seconds)) from None
        except BaseException:
            self.end()
            raise
        finally:
            alarm.cancel()
        answer = decode(wire)
        return reply_of(answer, cpu_seconds, time.perf_counter() - started)

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        if (code := self._child.returncode or 0) < 0:
            return f"R crashed ({signal.strsignal(-code)})."
        lines = [""]
        with contextlib.suppress(OSError):
            lines += self._log.read_text(errors="replace").strip().splitlines()
        return f"R quit with exit code {code}. {lines[-1][:500]}".strip()


def request_of(code: str, arguments: tuple[Any, ...], seed: int | None) -> Wire:
    values: Wire = ("list", [encode(value) for value in arguments], {})
    fields = [encode(code), values, encode(seed)]
    return "list", fields, {"names": encode(["code", "arguments", "seed"])}


def reply_of(answer: dict[str, Any], cpu_seconds: float, wall_seconds: float) -> Reply:
    """Make a Reply of what R's `respond` returned, or raise the RError that it reports."""
    reply = Reply(answer.get("value"), tuple(answer["warnings"]), cpu_seconds, wall_seconds)
    if "error" in answer:
        raise _failure(answer["error"], reply)
    return reply


def _failure(reason: str, cost: Reply) -> RError:
    error = RError(reason)
    error.cpu_seconds, error.wall_seconds = cost.cpu_seconds, cost.wall_seconds
    error.warnings = cost.warnings
    return error


def _kill(child: "subprocess.Popen[bytes]") -> None:
    """End the worker, and with it any process that R has started."""
    if child.returncode is None:
        with contextlib.suppress(ProcessLookupError, PermissionError, psutil.Error):
            if sys.platform == "win32":
                family = psutil.Process(child.pid).children(recursive=True)
                child.kill()
                for process in family:
                    process.kill()
            else:
                os.killpg(child.pid, signal.SIGKILL)


def _end(child: "subprocess.Popen[bytes]", folder: str, owner: int) -> None:
    if owner != os.getpid():  # a forked copy of the owner
        return
    _kill(child)
    child.wait()
    for pipe in (child.stdin, child.stdout):
        with contextlib.suppress(OSError):
            cast(IO[bytes], pipe).close()
    shutil.rmtree(folder, ignore_errors=True)
