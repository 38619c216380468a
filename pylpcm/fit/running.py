"""Takes a run to its end, so that neither Ctrl-C nor a kill loses it."""

import threading
from collections.abc import Callable
from dataclasses import replace

from pylpcm.sampler import Progress, Run
from pylpcm.sampler.run import continue_run
from pylpcm.storage.checkpoint import Checkpoint
from pylpcm.storage.stored import Stored

# `stored` is this thread's last run, if Ctrl-C stopped it.
interrupted = threading.local()


def run_to_end(plan: Stored, checkpoint: Checkpoint | None, verbose: object) -> Run:
    interrupted.stored = None
    first = checkpoint.take_up(plan) if checkpoint else plan.run
    latest: list[Callable[[], Progress]] = [lambda: first]

    def listen(progress: Callable[[], Progress]) -> None:
        latest[0] = progress
        if checkpoint:
            checkpoint.hear(progress)

    try:
        run = continue_run(plan.model, first, None if verbose is None else bool(verbose), listen)
        if checkpoint:
            checkpoint.write(run)
    except BaseException as interrupt:  # under R, Ctrl-C can arrive as a RuntimeError
        progress = latest[0]()
        interrupted.stored = replace(plan, run=progress, origin=None)
        if checkpoint:
            checkpoint.write(progress)
        if progress.stage is None:
            interrupt.add_note("pylpcm.interrupted_fit() gives the draws so far.")
        raise
    return run
