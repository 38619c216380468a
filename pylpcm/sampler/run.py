"""A whole run: choose a strategy, start the chains, burn them in, and sample until precise."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from pylpcm.model import Model
from pylpcm.model.predictor import Point
from pylpcm.sampler._core.kernels import available_kernels
from pylpcm.sampler.control import Control
from pylpcm.sampler.engine.runner import ChainRunner, Swaps, dyads_for
from pylpcm.sampler.sampling import diagnosed, lengthened, sample_until_precise
from pylpcm.sampler.start.chains import starting_chains
from pylpcm.sampler.start.deadline import Deadline
from pylpcm.sampler.state.progress import Listener, Progress, Run
from pylpcm.sampler.stopping import budget, memory
from pylpcm.sampler.strategy.choice import choose_strategy
from pylpcm.sampler.warmup.stages import warm_up, with_burnin_judged

UNFINISHED = "The run was cut off before it had finished."


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread, because its rounding, and so the draws, depend on their number."""
    with threadpool_limits(1, "blas"):
        yield


def run_chains(model: Model, control: Control, seed: int, verbose: bool | None) -> Run:
    """Sample the model's posterior, from start to end."""
    deadline = Deadline(control.time_limit)
    plan = plan_run(model, control, seed, {}, deadline)
    return continue_run(model, plan, verbose, deadline=deadline)


@one_blas_thread()
def plan_run(
    model: Model,
    control: Control,
    seed: int,
    given: Point,
    deadline: Deadline | None = None,
    from_below: bool = True,
) -> Progress:
    """Choose the strategy and start the chains. `given` holds the user's starting values."""
    strategy, kernel = choose_strategy(model, control), control.usable_kernel()
    checks = strategy.checks
    most = checks.first_draws if control.sample_size else budget.draws_to_keep(model, control)
    memory.check(model, control, most)
    chains = starting_chains(model, strategy, control.chains, seed, given, deadline, from_below)
    plan = Progress(
        control=control,
        strategy=strategy,
        seed=seed,
        kernel=kernel,
        interval=checks.first_interval,
        cap=budget.sweep_cap(model, control, checks.most_work),
        start=chains[0].parameters,
        started_at=tuple(len(np.unique(chain.parameters.labels)) for chain in chains),
        chains=chains,
        stage=strategy.warmup[0].name if strategy.warmup else None,
        draws_remaining=checks.first_draws,
    )
    if not strategy.start.pools or "Z_K" in given:
        return plan
    # Clusters cut from an optimised layout follow its overfitting. Each would then shrink to a
    # point that no actor can leave, even in a network with no clusters.
    return plan.with_parameters(
        replace(point, labels=0 * point.labels) for point in plan.parameters
    )


def plan_extension(model: Model, run: Run, **settings: Any) -> Progress:
    """Plan to go on: by `sample_size` draws, or else until the answer is precise.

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
    work = run.strategy.checks.most_work
    cap = run.sweeps + budget.sweep_cap(model, control, work, run.mesh, run.approximate)
    plan = replace(plan, control=control, draws_remaining=0, cap=cap)
    if control.sample_size is not None:
        more = math.ceil(control.sample_size / control.chains)
        memory.check(model, control, run.length + more)
        return replace(plan, draws_remaining=more)
    memory.check(model, control, budget.draws_to_keep(model, control))
    if run.diagnosis.converged and "mcse" not in given:
        return lengthened(model, plan, 2 * run.sweeps, cap)
    return plan


@one_blas_thread()
def continue_run(
    model: Model,
    progress: Progress,
    verbose: bool | None,
    listen: Listener = lambda _: None,
    swaps: Swaps | None = None,
    deadline: Deadline | None = None,
) -> Run:
    """Take a run from wherever it stands to its end. Fitting, extending and resuming all do.

    Without a `deadline`, the control's time limit counts from now.
    """
    with ChainRunner(model, progress, verbose, swaps, deadline) as runner:
        if progress.stage is not None:
            progress = warm_up(runner, progress, listen)
        return with_burnin_judged(sample_until_precise(runner, progress, listen))


def unfinished_run(model: Model, progress: Progress) -> Run | None:
    """Diagnose the sample so far of a run that was cut off. There is none during burn-in."""
    if progress.stage is not None or progress.draws is None:
        return None
    run = with_burnin_judged(diagnosed(model, dyads_for(model, progress), progress))
    return marked_unfinished(run)


def marked_unfinished(run: Run) -> Run:
    diagnosis = replace(run.diagnosis, problems=(UNFINISHED, *run.diagnosis.problems))
    return replace(run, diagnosis=diagnosis, finished=False)
