"""Take a run to its end, keeping its draws safe from Ctrl-C and, with a checkpoint, a kill."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pylpcm.files import PathLike
from pylpcm.fit.checks.running import warn_of_misfit
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.options import checked_verbose
from pylpcm.fit.record import FitRecord
from pylpcm.messages import say
from pylpcm.parallel import Backend
from pylpcm.sampler import Progress, Run
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.dimensions.climbing import climb, plan_longer_ladder
from pylpcm.sampler.run import continue_run, plan_extension
from pylpcm.sampler.start.deadline import Deadline
from pylpcm.storage.checkpoint import Checkpoint
from pylpcm.storage.stored import Stored

# `stored` is this thread's last run, if Ctrl-C stopped it.
interrupted = threading.local()


def run_to_end(
    plan: Stored,
    checkpoint: Checkpoint | None,
    verbose: Any,
    deadline: Deadline | None = None,
    backend: Backend | None = None,
) -> Run | Ladder:
    """Run the plan, resuming from the checkpoint if there is one, and warn of any doubts."""
    interrupted.stored = None
    first = checkpoint.take_up(plan) if checkpoint else plan.run
    latest: list[Callable[[], Progress | Ladder]] = [lambda: first]

    def listen(progress: Callable[[], Progress | Ladder]) -> None:
        latest[0] = progress
        if checkpoint:
            checkpoint.hear(progress)

    try:
        shown = checked_verbose(verbose)
        run = (
            climb(plan.model, first, shown, listen, deadline, backend)
            if isinstance(first, Ladder)
            else continue_run(plan.model, first, shown, listen, deadline=deadline)
        )
        if checkpoint:
            checkpoint.write(run)
    except BaseException as interrupt:  # under R, Ctrl-C can arrive as a RuntimeError
        progress = latest[0]()
        interrupted.stored = replace(plan, run=progress, origin=None)
        if checkpoint:
            checkpoint.write(progress)
        if progress.runs if isinstance(progress, Ladder) else progress.stage is None:
            interrupt.add_note(f"{say:pylpcm.interrupted_fit()} gives the draws so far.")
        raise
    warn_of_doubts(plan.model, run)
    likeliest = FitRecord.of(plan.model, run)
    warn_of_misfit(likeliest.model, likeliest.run)
    return run


def extended_run(
    fit: FitRecord, checkpoint: PathLike | None, verbose: Any, **settings: Any
) -> Run | Ladder:
    """Continue the fit's chains. `settings` are those of `plan_extension`."""
    keeper = None if checkpoint is None else Checkpoint(checkpoint)
    plan = (
        plan_longer_ladder(fit.model, fit.ladder, **settings)
        if fit.ladder
        else plan_extension(fit.model, fit.run, **settings)
    )
    origin = {"generators": np.stack([chain.rng for chain in fit.run.chains])}
    return run_to_end(replace(fit.stored(), run=plan, origin=origin), keeper, verbose)
