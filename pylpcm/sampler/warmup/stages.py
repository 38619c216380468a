"""Takes the chains through the stages of burn-in, until they have forgotten their starts."""

from dataclasses import replace
from functools import partial
from itertools import accumulate

import numpy as np

from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.state.draws import Draws, combined, joined
from pylpcm.sampler.state.progress import Listener, Progress, Run
from pylpcm.sampler.stopping import statistics
from pylpcm.sampler.strategy.records import Stage
from pylpcm.sampler.warmup.adaptations import ADAPTATIONS, Data

# Sampling needs these adaptations, so they are made even when burn-in's time has run out.
ESSENTIAL = ("basis", "masses", "divide")
NO_BURNIN = (
    "The time limit left no room for burn-in, so the draws depend on where the chains began."
)
LONE_FIND = (
    "Only one of the starts found this layout. The others ended in worse ones, so a better one "
    "may have been missed."
)


def warm_up(runner: ChainRunner, progress: Progress, listen: Listener) -> Progress:
    """Go through the stages that are left, or as many as the time limit allows."""
    stages = progress.strategy.warmup
    data = Data(runner.model, runner.dyads, progress.strategy.case_control, runner)
    first = [stage.name for stage in stages].index(progress.stage or "")
    ends = list(accumulate(stage.sweeps for stage in stages))
    for stage, end in zip(stages[first:], ends[first:], strict=True):
        if stage.enough_rhat and end - stage.sweeps >= progress.cap // 8:
            break
        progress = _tune(runner, replace(progress, stage=stage.name), stage, end, listen)
        if stage.enough_rhat and progress.draws and _agree(progress.draws, stage.enough_rhat):
            break
        rng = np.random.default_rng([progress.seed, stage.stream])
        for step in stage.adaptations:
            lacks_mesh = step.name == "mesh" and progress.mesh is None
            if runner.seconds_left(tune=True) > 0 or step.name in ESSENTIAL or lacks_mesh:
                progress = ADAPTATIONS[step.name](data, progress, rng, **step.settings)
        if stage.sweeps and runner.seconds_left(tune=True) <= 0:
            break
    uncounted = tuple(replace(chain, counts={}) for chain in progress.chains)
    return replace(progress, stage=None, draws=None, chains=uncounted)


def missed_burnin(progress: Progress) -> bool:
    """Test whether the time limit left no room for a single sweep of the planned burn-in."""
    is_planned = any(stage.sweeps for stage in progress.strategy.warmup)
    return is_planned and not all(chain.tuning.sweeps for chain in progress.chains)


def has_lone_find(progress: Progress) -> bool:
    """Test whether a single start found the only mode that the search has kept."""
    return progress.modes is not None and bool(progress.modes.finds.sum() == 1)


def with_burnin_judged(run: Run) -> Run:
    """Fail a run whose chains may agree only because they share a start."""
    problems = (NO_BURNIN,) * missed_burnin(run) + (LONE_FIND,) * has_lone_find(run)
    if not problems:
        return run
    problems += run.diagnosis.problems
    return replace(run, diagnosis=replace(run.diagnosis, problems=problems, is_grave=True))


def _tune(
    runner: ChainRunner, progress: Progress, stage: Stage, end: int, listen: Listener
) -> Progress:
    """Make the stage's sweeps, until burn-in has had `end` of them."""
    while (left := end - progress.burnin) > 0:
        interval = min(left, stage.interval)
        slices = runner.advance(progress, left // interval, interval, tune=True, only=stage.moves)
        for part, chains in slices:
            latest = None
            if stage.keeps:
                latest = combined(lambda x: x[:, -stage.keeps :], joined(progress.draws, part))
            progress = replace(progress, chains=chains, draws=latest)
            if progress.control.store_burnin:
                unplaced = replace(part, Z=part.Z[:, :, :0].copy())
                progress = replace(progress, burnin_draws=joined(progress.burnin_draws, unplaced))
            listen(partial(replace, progress))
        if runner.seconds_left(tune=True) <= 0:
            break
    return progress


def _agree(draws: Draws, rhat: float) -> bool:
    # A count that never moves has no R-hat, and does not hold burn-in up.
    return not any(statistics.rhat(x) > rhat for x in (draws.lpY, draws.occupied))
