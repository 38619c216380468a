"""A checkpoint file keeps a run's progress, so that the run can be resumed."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pylpcm import files
from pylpcm.errors import InputError, StorageError, StorageWarning
from pylpcm.messages import quote, say, warn
from pylpcm.model.differences import difference, same
from pylpcm.sampler import Progress, Run, available_kernels
from pylpcm.sampler.dimensions import Ladder
from pylpcm.storage import stored
from pylpcm.storage.stored import Stored

# These may change between attempts.
FREE_SETTINGS = ("threads", "kernel", "time_limit", "checkpoint_seconds")
# Writing takes at most about a tenth of the time.
PAUSE_AFTER_WRITING = 10


class Checkpoint:
    """The checkpoint file of one run, and whatever it held when the run began."""

    def __init__(self, path: Any) -> None:
        self._name = repr(os.fspath(files.as_path(path, "checkpoint")))
        self._path = files.check_writable(path)
        self._found = self._read() if self._path.exists() and self._path.stat().st_size else None
        self._due, self._has_warned = 0.0, False

    @property
    def seed(self) -> int | None:
        """The seed of the run in the file, if there is one."""
        return self._found.run.seed if self._found else None

    def take_up(self, plan: Stored) -> Progress | Ladder:
        """Return the planned run as far as the file has it, or else at its beginning."""
        self._plan, found, self._found = plan, self._found, None
        if found is None:
            stored.write(self._path, plan)
        elif part := _difference(found, plan):
            raise InputError(
                f"The checkpoint {self._name} is of a run that differs in its {part}, and was left "
                "as it is. To resume that run, repeat it with the same settings. "
                f"For a new run, give {say:checkpoint} another file."
            )
        self._due = time.monotonic() + plan.run.control.checkpoint_seconds
        return plan.run if found is None else self._resumed(found.run, plan.run)

    def hear(self, progress: Callable[[], Progress | Ladder]) -> None:
        """Write the checkpoint if one is due."""
        if time.monotonic() >= self._due:
            self.write(progress())

    def write(self, progress: Progress | Ladder) -> None:
        """Write the checkpoint. A failure only warns, so that the run goes on."""
        began = time.monotonic()
        try:
            stored.write(self._path, replace(self._plan, run=progress))
        except StorageError as error:
            if not self._has_warned or getattr(progress, "finished", False):
                warn(f"The checkpoint is out of date, but the fit is safe. {error}", StorageWarning)
            self._has_warned = True
        now = time.monotonic()
        pause = max(progress.control.checkpoint_seconds, PAUSE_AFTER_WRITING * (now - began))
        self._due = now + pause

    def _read(self) -> Stored:
        try:
            return stored.read(self._path)
        except InputError as error:
            raise InputError(
                f"{error} The file was left as it is: delete it, or name another checkpoint."
            ) from None

    def _resumed(self, found: Progress | Ladder, plan: Progress | Ladder) -> Progress | Ladder:
        found = found.undiagnosed() if isinstance(found, Run) else found
        can_keep = plan.control.kernel is None and found.kernel in available_kernels()
        kernel = found.kernel if can_keep else plan.kernel
        if kernel != found.kernel:
            warn(
                f"The checkpoint {self._name} was made on the {found.kernel} kernel and goes on "
                f"with {kernel}, whose processor instructions round differently. The result is "
                "valid, but an unbroken run would have other draws.",
                StorageWarning,
            )
        return replace(found, control=plan.control, kernel=kernel)


def _difference(found: Stored, plan: Stored) -> str | None:
    """Name the first thing in which the stored run differs from the planned one, if any."""
    if part := difference(found.model, plan.model):
        return part
    if found.origin is None or not same(found.origin, plan.origin):
        return "start"
    before, now = (vars(run.control) | {"seed": run.seed} for run in (found.run, plan.run))
    for name in before:
        if name not in FREE_SETTINGS and before[name] != now[name]:
            old, new = ("unset" if x is None else quote(x) for x in (before[name], now[name]))
            return f"{say(name)} ({old}, not {new})"
    return None
