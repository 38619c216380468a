"""Recover a fit from a file, or from a run that was interrupted."""

from pylpcm.errors import InputError
from pylpcm.files import PathLike
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.fit import Fit
from pylpcm.fit.running import interrupted
from pylpcm.sampler import Run
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.run import unfinished_run
from pylpcm.storage import stored
from pylpcm.storage.stored import Stored


def load(path: PathLike) -> Fit:
    """Read a saved fit, or the draws so far in a checkpoint. No code in the file is run."""
    fit = fit_of(stored.read(path))
    if not fit.finished:
        warn_of_doubts(fit._model, fit._record.result)
    return fit


def interrupted_fit() -> Fit:
    """Return the last run's draws so far, if Ctrl-C stopped it. `extend()` finishes the fit."""
    if (last := getattr(interrupted, "stored", None)) is None:
        raise InputError("There are no draws to recover: the last run was not interrupted.")
    fit = fit_of(last)
    warn_of_doubts(fit._model, fit._record.result)
    return fit


def fit_of(kept: Stored) -> Fit:
    """Make a Fit of a stored run, diagnosing the draws so far if it was cut off."""
    run: Run | Ladder | None
    if isinstance(kept.run, Ladder):
        run = kept.run if kept.run.runs else None
    else:
        run = kept.run if isinstance(kept.run, Run) else unfinished_run(kept.model, kept.run)
    if run is None:
        raise InputError(
            "The run stopped in burn-in, so it has no draws. Repeat the call that began it: "
            "with a checkpoint, it goes on from where it stopped."
        )
    return Fit(kept.model, run, kept.references, kept.reported)
