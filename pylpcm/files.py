"""Writing a file whole or not at all."""

import contextlib
import os
import re
import secrets
import shutil
import socket
import time
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any, TypeAlias

import psutil

from pylpcm.errors import InputError, StorageError
from pylpcm.shell import is_windows

PathLike: TypeAlias = str | os.PathLike[str]

PARTIAL = re.compile(r"\..+\.((?P<machine>[0-9a-f]{8})-(?P<pid>[0-9]{1,9})-)?[0-9a-f]{8}\.partial")
LONGEST_WRITE, LONGEST_WAIT = 3600, 3  # seconds
IN_USE = "another program has it open, as Excel does"


def as_path(path: Any, what: str = "path") -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError(f"{what} must be the name of a file, not {path!r:.60}.")
    return Path(os.path.expanduser(path))


def check_writable(path: PathLike) -> Path:
    """Check that `path` can be written, by creating a file beside it, and return its real path."""
    with _explained(path):
        target = _target(path)
        probe = _beside(target)
        probe.touch(exist_ok=False)
        probe.unlink()
    return target


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a temporary file, which replaces `path` once it is all on the disk."""
    with _explained(path):
        target = _target(path)
        remove_leftovers(target.parent)
        partial = _beside(target)
        try:
            with partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with contextlib.suppress(OSError):
                shutil.copymode(target, partial)
            _replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)


def write(path: PathLike, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write several files, replacing none until all are on the disk."""
    with contextlib.ExitStack() as stack:
        for path, content in contents.items():
            file = stack.enter_context(replacing(path))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())


def make_folder(path: PathLike) -> Path:
    folder = as_path(path, "folder")
    with _explained(path):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def remove_leftovers(folder: Path) -> None:
    """Delete the temporary files that killed processes left half written.

    One from another machine or an earlier version may still be in use, and so has to be old.
    """
    for path in folder.glob(".*.partial"):
        if found := PARTIAL.fullmatch(path.name):
            with contextlib.suppress(OSError):
                is_dead = found["machine"] == _machine() and not psutil.pid_exists(
                    int(found["pid"])
                )
                if is_dead or time.time() - path.stat().st_mtime > LONGEST_WRITE:
                    path.unlink()


def _replace(partial: Path, target: Path) -> None:
    """Windows replaces no file that is open, so wait for a reader or a virus scanner to finish."""
    deadline = time.monotonic() + LONGEST_WAIT
    while True:
        try:
            partial.replace(target)
            return
        except PermissionError:
            if not is_windows():
                raise
            if time.monotonic() > deadline:
                raise OSError(IN_USE) from None
            time.sleep(0.05)


def _machine() -> str:
    return f"{zlib.crc32(socket.gethostname().encode(errors='replace')):08x}"


def _beside(target: Path) -> Path:
    owner = f"{_machine()}-{os.getpid()}"
    return target.with_name(f".{target.name[:50]}.{owner}-{secrets.token_hex(4)}.partial")


def _target(path: PathLike) -> Path:
    """Resolve links in `path`, and check that it can be an ordinary, writable file."""
    target = Path(os.path.realpath(as_path(path)))
    if target.exists() and not target.is_file():
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    if not target.parent.is_dir():
        raise OSError(f"there is no folder {str(as_path(path).parent)!r}")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    if target.exists() and is_windows():
        try:
            target.open("r+b").close()
        except PermissionError:
            raise OSError(IN_USE) from None
    return target


@contextlib.contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except StorageError:
        raise
    except OSError as error:
        raise StorageError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}. Nothing was changed. "
            "Put that right, or choose another place."
        ) from error
