"""Runs and passages of a climb on other processes, which change none of its numbers.

A dimension's run depends on the seed alone. So while one that is needed runs, idle workers make
those that may be needed next.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.parallel import Backend
from pylpcm.sampler.dimensions.ladder import Ladder
from pylpcm.sampler.dimensions.passages import Outcome
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.run import continue_run
from pylpcm.sampler.start.deadline import Deadline
from pylpcm.sampler.state.progress import Progress, Run

Planner = Callable[[int, Deadline], Progress]
PassageJob = Callable[[Dyads], Generator[None, None, Outcome]]


def likely_runs(ladder: Ladder, d: int, in_full: bool) -> list[int]:
    """List d, and then the dimensions that may need a run of the same kind, from the likeliest."""
    if in_full:
        others = [other for other in ladder.material if other not in ladder.in_full]
    else:
        allowed = set(range(ladder.dimensions[0], ladder.dimensions[1] + 1)) - set(ladder.runs)
        others = sorted(allowed, key=lambda other: (abs(other - d), -other))
    return list(dict.fromkeys([d, *others]))


def runs_elsewhere(
    backend: Backend, model: Model, plan: Planner, dimensions: Sequence[int], seconds: float
) -> list[Run]:
    """Plan and make a run at each of the dimensions, each in at most so many seconds."""
    threads = backend.threads(None)
    return backend.results([partial(_run, model, plan, d, seconds, threads) for d in dimensions])


def passages_elsewhere(
    backend: Backend, model: Model, upper: Progress, jobs: Sequence[PassageJob], seconds: float
) -> list[Outcome]:
    """Return the outcomes of the passages that end within so many seconds."""
    upper = replace(upper, control=replace(upper.control, threads=1))
    shares = [jobs[start :: backend.size] for start in range(min(backend.size, len(jobs)))]
    found = backend.results([partial(_passages, model, upper, share, seconds) for share in shares])
    if sum(map(len, found)) < len(jobs):
        return []
    return [found[k % len(shares)][k // len(shares)] for k in range(len(jobs))]


def _run(model: Model, plan: Planner, d: int, seconds: float, threads: int | None) -> Run:
    deadline = Deadline(seconds)
    progress = plan(d, deadline)
    control = replace(progress.control, threads=progress.control.threads or threads)
    run = continue_run(model.at(d), replace(progress, control=control), False, deadline=deadline)
    return replace(run, control=progress.control)


def _passages(
    model: Model, upper: Progress, jobs: Sequence[PassageJob], seconds: float
) -> list[Outcome]:
    with ChainRunner(model, upper, False, deadline=Deadline(seconds)) as runner:
        return runner.side_by_side([job(runner.dyads) for job in jobs], tune=False)
