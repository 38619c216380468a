"""A whole run: start the chains, burn them in, and sample until the answer is precise."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads, dyads_of
from pylpcm.model.predictor import Point
from pylpcm.sampler._core.kernels import available_kernels
from pylpcm.sampler.approximation import choice
from pylpcm.sampler.approximation.audit import ExactRows
from pylpcm.sampler.control import Control
from pylpcm.sampler.engine.registry import check_control
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.schedule import has_many_actors, schedule_of
from pylpcm.sampler.start.chains import pooled, starting_points
from pylpcm.sampler.state.draws import Draws, halved, joined
from pylpcm.sampler.state.progress import Listener, Progress, Run
from pylpcm.sampler.stopping import budget, memory
from pylpcm.sampler.stopping.diagnosis import diagnose
from pylpcm.sampler.warmup.stages import SETTLING, burn_in, first_ends, with_new_mesh

FIRST_DRAWS, FIRST_INTERVAL, STIFF_FIRST_INTERVAL = 4000, 2, 8
FIRST_DRAWS_OF_MANY_ACTORS = 800
UNFINISHED = "The run was cut off before it had finished."


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """A long product rounds by how many threads share it, which would change a seed's draws."""
    with threadpool_limits(1, "blas"):
        yield


def run_chains(model: Model, control: Control, seed: int, verbose: bool | None) -> Run:
    return continue_run(model, plan_run(model, control, seed, {}), verbose)


@_one_blas_thread()
def plan_run(model: Model, control: Control, seed: int, given: Point) -> Progress:
    """`given` holds the user's starting values."""
    check_control(model, control)
    kernel, approximate = control.usable_kernel(), choice.is_approximate(model, control)
    draws, interval = _first_length(model, control)
    most = draws if control.sample_size else budget.draws_to_keep(model, control)
    memory.check(model, control, most)
    starts = starting_points(model, control.chains, seed, given)
    is_collapsed = model.mixture.is_collapsed
    pools = is_collapsed and has_many_actors(model, control) and "Z_K" not in given
    plan = Progress(
        control=control,
        seed=seed,
        kernel=kernel,
        interval=interval,
        cap=budget.sweep_cap(model, control),
        start=starts[0],
        started_at=tuple(len(np.unique(start.labels)) for start in starts),
        chains=first_ends(model, control, pooled(starts) if pools else starts),
        stage=SETTLING,
        draws_remaining=draws,
        approximate=approximate,
    )
    if choice.may_use_mesh(model, control, approximate):
        return with_new_mesh(model, _dyads(model, plan), plan)
    return plan


def plan_extension(model: Model, run: Run, **settings: Any) -> Progress:
    """The plan to go on: by `sample_size` draws, or else until the answer is precise.

    With no settings, a run that was cut off goes on as it would have. A run that is precise
    already doubles, unless a new `mcse` says what is wanted.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    kernel = run.kernel if run.kernel in available_kernels() else None
    control = replace(run.control, kernel=kernel)
    plan = replace(run.undiagnosed(), control=control, kernel=control.usable_kernel())
    if not run.finished and not given:
        return plan
    lapsed: dict[str, Any] = dict.fromkeys(["sample_size", "interval", "max_sweeps", "time_limit"])
    control = replace(control, **lapsed | given)
    cap = run.sweeps + budget.sweep_cap(model, control, run.mesh, run.approximate)
    plan = replace(plan, control=control, draws_remaining=0, cap=cap)
    if control.sample_size is not None:
        more = math.ceil(control.sample_size / control.chains)
        memory.check(model, control, run.length + more)
        return replace(plan, draws_remaining=more)
    memory.check(model, control, budget.draws_to_keep(model, control))
    if run.diagnosis.converged and "mcse" not in given:
        return _lengthened(model, plan, 2 * run.sweeps)
    return plan


@_one_blas_thread()
def continue_run(
    model: Model, progress: Progress, verbose: bool | None, listen: Listener = lambda _: None
) -> Run:
    """Take the run to its end, lengthening it by what it seems to need again and again."""
    control = progress.control
    fewest = budget.fewest_sweeps(model, control)
    dyads, most_growth = _dyads(model, progress), schedule_of(model, control).most_growth
    with ChainRunner(model, dyads, replace(control, kernel=progress.kernel), verbose) as team:
        if progress.stage is not None:
            progress = burn_in(model, progress, team, listen)
        while True:
            run = _diagnosed(model, dyads, _with_owed(progress, team, listen))
            is_done = run.diagnosis.converged and run.sweeps >= fewest
            if control.sample_size or is_done or team.seconds_left() <= 0:
                return run
            # Aiming past the mark spares most runs from stopping on an error that is low by luck.
            growth = min(max(1.1 * run.diagnosis.shortfall, 1.2), most_growth)
            if run.diagnosis.converged:
                growth = min(1.02 * fewest / run.sweeps, 4)
            sweeps = max(round(run.sweeps * growth), run.sweeps + 16 * run.interval)
            progress = _lengthened(model, run.undiagnosed(), sweeps)
            if not progress.draws_remaining:
                return run


def unfinished_run(model: Model, progress: Progress) -> Run | None:
    """The sample so far, if burn-in is over."""
    if progress.stage is not None or progress.draws is None:
        return None
    run = _diagnosed(model, _dyads(model, progress), progress)
    diagnosis = replace(run.diagnosis, problems=(UNFINISHED, *run.diagnosis.problems))
    return replace(run, diagnosis=diagnosis, finished=False)


def _dyads(model: Model, progress: Progress) -> Dyads:
    listed = choice.may_use_mesh(model, progress.control, progress.approximate)
    return dyads_of(model, listed or progress.mesh is not None)


def _first_length(model: Model, control: Control) -> tuple[int, int]:
    """Each chain's draws before the first diagnosis, and their interval."""
    if control.sample_size is not None:
        draws = math.ceil(control.sample_size / control.chains)
        return draws, control.interval or budget.FIXED_LENGTH_INTERVAL
    draws, cap = max(FIRST_DRAWS // control.chains, 200), budget.sweep_cap(model, control)
    # No diagnostic sees a mode that every chain missed, so a stiff layout gets time to meet them.
    wanted = min(round(STIFF_FIRST_INTERVAL * budget.stiffness(model)), cap // (8 * draws))
    interval = control.interval or max(FIRST_INTERVAL, wanted)
    if has_many_actors(model, control):
        draws = max(FIRST_DRAWS_OF_MANY_ACTORS // control.chains, 100)
        interval = control.interval or 1
    return max(min(draws, budget.draws_to_keep(model, control), cap // interval), 1), interval


def _lengthened(model: Model, progress: Progress, sweeps: int) -> Progress:
    """The plan for about that many sweeps, thinned to bound memory. At the cap it owes nothing."""
    draws, interval, sweeps = progress.draws, progress.interval, min(sweeps, progress.cap)
    assert draws is not None
    kept = budget.draws_to_keep(model, progress.control)
    if progress.control.interval is not None:
        sweeps = min(sweeps, kept * interval)
    while sweeps > kept * interval and draws.lpY.shape[1] % 2 == 0:
        draws, interval = halved(draws), 2 * interval
    # A multiple of four can be halved twice, as the largest growth needs.
    more = sweeps // interval // 4 * 4 - draws.lpY.shape[1]
    return (
        replace(progress, draws=draws, interval=interval, draws_remaining=more)
        if more > 0
        else progress
    )


def _with_owed(progress: Progress, team: ChainRunner, listen: Listener) -> Progress:
    parts: tuple[Draws, ...] = ()
    now = progress
    for part, ends in team.advance(
        progress, progress.draws_remaining, progress.interval, tune=False
    ):
        parts, now = (
            (*parts, part),
            replace(now, chains=ends, draws_remaining=now.draws_remaining - part.lpY.shape[1]),
        )
        listen(partial(_with_parts, now, parts))
    whole = replace(_with_parts(now, parts), draws_remaining=0)
    listen(partial(replace, whole))  # which lets go of the parts
    return whole


def _with_parts(progress: Progress, parts: tuple[Draws, ...]) -> Progress:
    return replace(progress, draws=joined(progress.draws, *parts))


def _diagnosed(model: Model, dyads: Dyads, progress: Progress) -> Run:
    assert progress.draws is not None
    audit = None
    if progress.approximate and progress.mesh:
        # Other rows than those by which the mesh was chosen.
        audit = ExactRows(model, dyads, progress.chains, seed=1).audit(
            progress.mesh, progress.kernel
        )
    diagnosis = diagnose(model, progress.draws, progress.control.mcse, progress.started_at, audit)
    return Run(**vars(progress), diagnosis=diagnosis)
