"""The run after burn-in: take draws, diagnose them, and lengthen the run until they will do."""

from dataclasses import replace
from functools import partial

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler.approximation.audit import ExactRows
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.state.draws import Draws, halved, joined
from pylpcm.sampler.state.progress import Listener, Progress, Run
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.stopping.diagnosis import diagnose

# Aiming past the mark spares most runs from stopping on an error that is low by luck.
AIM = 1.1


def sample_until_precise(runner: ChainRunner, progress: Progress, listen: Listener) -> Run:
    """Sample until the checks pass, or until the fixed length, the cap or the time limit."""
    model, control, checks = runner.model, progress.control, progress.strategy.checks
    fewest = budget.fewest_sweeps(model, control, checks.least_sweeps)
    while True:
        run = diagnosed(model, runner.dyads, _take_remaining(runner, progress, listen))
        is_done = run.diagnosis.converged and run.sweeps >= fewest
        if control.sample_size or is_done or runner.seconds_left() <= 0:
            return run
        growth = min(max(AIM * run.diagnosis.shortfall, 1.2), checks.most_growth)
        if run.diagnosis.converged:
            growth = min(1.02 * fewest / run.sweeps, 4)
        sweeps = max(round(run.sweeps * growth), run.sweeps + 16 * run.interval)
        cap = run.cap + budget.overrun(model, control, checks.most_work, run.mesh, run.approximate)
        is_in_reach = AIM * run.diagnosis.shortfall * run.sweeps <= cap
        progress = lengthened(model, run.undiagnosed(), sweeps, cap if is_in_reach else run.cap)
        if not progress.draws_remaining:
            return run


def lengthened(model: Model, progress: Progress, sweeps: int, cap: int) -> Progress:
    """Plan for about that many sweeps, thinned to bound memory. At the cap no draws remain."""
    draws, interval, sweeps = progress.draws, progress.interval, min(sweeps, cap)
    assert draws is not None
    kept = budget.draws_to_keep(model, progress.control)
    if progress.control.interval is not None:
        sweeps = min(sweeps, kept * interval)
    while sweeps > kept * interval and draws.lpY.shape[1] % 2 == 0:
        draws, interval = halved(draws), 2 * interval
    # A multiple of four can be halved twice, as the largest growth needs.
    if (more := sweeps // interval // 4 * 4 - draws.lpY.shape[1]) <= 0:
        return progress
    return replace(progress, draws=draws, interval=interval, draws_remaining=more)


def diagnosed(model: Model, dyads: Dyads, progress: Progress) -> Run:
    """Add the diagnosis of the draws, with the error of an approximate likelihood."""
    assert progress.draws is not None
    audit = None
    if progress.approximate and progress.mesh:
        # This seed gives other rows than those by which the mesh was chosen.
        rows = ExactRows(model, dyads, progress.parameters, seed=1)
        audit = rows.audit(progress.mesh, progress.kernel)
    mcse, started_at = progress.control.mcse, progress.started_at
    diagnosis = diagnose(model, progress.draws, mcse, started_at, audit)
    return Run(**vars(progress), diagnosis=diagnosis)


def _take_remaining(runner: ChainRunner, progress: Progress, listen: Listener) -> Progress:
    parts: tuple[Draws, ...] = ()
    for part, chains in runner.advance(progress, progress.draws_remaining, progress.interval):
        parts, remaining = (*parts, part), progress.draws_remaining - part.lpY.shape[1]
        progress = replace(progress, chains=chains, draws_remaining=remaining)
        listen(partial(_with_parts, progress, parts))
    whole = replace(_with_parts(progress, parts), draws_remaining=0)
    listen(partial(replace, whole))  # so that the listener lets go of the parts
    return whole


def _with_parts(progress: Progress, parts: tuple[Draws, ...]) -> Progress:
    return replace(progress, draws=joined(progress.draws, *parts))
