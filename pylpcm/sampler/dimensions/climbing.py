"""Infer the dimension: scout each d briefly, weigh them, and run in full those that matter.

The evidence is taken to have one peak in d, so scouting stops once it has fallen far enough.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from pylpcm.model import Model
from pylpcm.parallel import Backend
from pylpcm.sampler._core.kernels import available_kernels
from pylpcm.sampler.control import Control
from pylpcm.sampler.dimensions.ahead import likely_runs, passages_elsewhere, runs_elsewhere
from pylpcm.sampler.dimensions.bridge import Bridge
from pylpcm.sampler.dimensions.diagnosis import posterior_G
from pylpcm.sampler.dimensions.ladder import ERRORS_GIVEN_D, Ladder
from pylpcm.sampler.dimensions.passages import parameters_of, passage
from pylpcm.sampler.engine.runner import ChainRunner, progress_bar
from pylpcm.sampler.run import continue_run, plan_extension, plan_run, run_chains
from pylpcm.sampler.start.deadline import Deadline
from pylpcm.sampler.state.draws import halved
from pylpcm.sampler.state.progress import Progress, Run
from pylpcm.sampler.stopping import budget, memory
from pylpcm.sampler.strategy.choice import scouting_control

# Real networks seldom have fewer, and runs with fewer are the slowest to settle.
FIRST_DIMENSION = 3
FIRST_STEPS, MOST_STEPS_TO_SCOUT = 64, 512
# Passages come in rounds of at least so many each way.
ROUND = 4
# Passages are made longer until they dissipate no more than this, and then more numerous.
ENOUGH_DISSIPATION = 1.5
# While scouting, a smaller error in log odds is not worth reducing.
ERROR_OF_A_SCOUT = 1.0
# Aiming past the mark spares most runs from stopping on an error that is low by luck.
AIM = 0.9
# With `AIM`, this asks for about twice the passages.
GAIN_OF_EXTENDING = 0.8
# The shares of the time that is left which a short run, and a full one, may take.
TIME_TO_SCOUT, TIME_IN_FULL = 0.1, 0.6
# A short chain's mean this near to a full run's, in posterior standard deviations, agrees with it.
SAME_PLACE = 0.6

Listener = Callable[[Callable[[], Ladder]], None]


def run_model(model: Model, control: Control, seed: int, verbose: bool | None) -> Run | Ladder:
    """Sample the model's posterior from start to end, whether its dimension is fixed or not."""
    if not model.infers_d:
        return run_chains(model, control, seed, verbose)
    return climb(model, plan_ladder(model, control, seed), verbose)


def plan_ladder(model: Model, control: Control, seed: int) -> Ladder:
    assert model.d_range is not None
    if control.sample_size:
        draws = math.ceil(control.sample_size / control.chains)
        memory.check(model.at(model.d_range[1]), control, draws)
    kernel, cap = control.usable_kernel(), _sweeps_for_passages(model, control)
    return Ladder(control=control, seed=seed, kernel=kernel, dimensions=model.d_range, cap=cap)


def plan_longer_ladder(model: Model, ladder: Ladder, **settings: Any) -> Ladder:
    """Plan to go on with the runs that matter, as `plan_extension` does, and with the passages."""
    given = {name: value for name, value in settings.items() if value is not None}
    kernel = ladder.kernel if ladder.kernel in available_kernels() else None
    control = replace(ladder.control, kernel=kernel)
    plan = replace(ladder, control=control, kernel=control.usable_kernel(), finished=False)
    if not ladder.finished and not given:
        return plan
    lapsed: dict[str, Any] = dict.fromkeys(["sample_size", "interval", "max_sweeps", "time_limit"])
    control = replace(control, **lapsed | given)
    runs = {d: ladder.runs[d] for d in ladder.material if d in ladder.in_full}
    if not given.keys() & {"sample_size", "mcse"}:
        error = max(ladder.posterior_d["mcse"].max(), posterior_G(ladder)["mcse"].max())
        failing = {d: run for d, run in runs.items() if not run.diagnosis.converged}
        if failing or error > ladder.goal:
            runs = failing
        else:  # the runs double, and the passages should gain as much
            share = max(GAIN_OF_EXTENDING * error / ladder.goal, 0.5)
            control = replace(control, mcse=share * control.mcse)
    given |= {"mcse": ERRORS_GIVEN_D * control.mcse} if "mcse" in given else {}
    longer = tuple((plan_extension(model.at(d), run, **given), True) for d, run in runs.items())
    cap = ladder.spent + _sweeps_for_passages(model.at(ladder.d), control)
    return replace(plan, control=control, pending=ladder.pending or longer, cap=cap)


def climb(
    model: Model,
    ladder: Ladder,
    verbose: bool | None,
    listen: Listener = lambda _: None,
    deadline: Deadline | None = None,
    backend: Backend | None = None,
) -> Ladder:
    """Take a ladder from wherever it stands to its end. Fitting, extending and resuming all do."""
    # Most steps are brief, so only a long one gets a bar of its own.
    of_a_step = None if verbose else verbose
    deadline = deadline or Deadline(ladder.control.time_limit)
    work = _Work(model, of_a_step, listen, deadline, backend or Backend())
    with progress_bar(verbose, desc="inferring d", unit=" steps") as bar:
        while (following := _advanced(work, ladder)) is not None:
            ladder = following
            listen(partial(replace, ladder))
            bar.update()
    return replace(ladder, finished=True)


@dataclass(frozen=True)
class _Work:
    """What all the steps of a climb share. The runs `ahead` are by d and `in_full`."""

    model: Model
    verbose: bool | None
    listen: Listener
    deadline: Deadline
    backend: Backend
    ahead: dict[tuple[int, bool], Run] = field(default_factory=dict)

    def share_of_time(self, in_full: bool) -> Deadline:
        return Deadline(self.deadline.seconds_left() * (TIME_IN_FULL if in_full else TIME_TO_SCOUT))


def _advanced(work: _Work, ladder: Ladder) -> Ladder | None:
    """Take the most needed step, or return None if there is none or no time for it."""
    if ladder.runs and work.deadline.seconds_left() <= 0:
        return None
    if ladder.pending:
        return _with_run_finished(work, ladder)
    if not ladder.runs:
        return _with_run_planned(work, ladder, int(np.clip(FIRST_DIMENSION, *ladder.dimensions)))
    for d in ladder.runs:
        if d + 1 in ladder.runs and d not in ladder.bridges:
            return _with_round(work, ladder, d, Bridge(), FIRST_STEPS)
    if (rough := _roughest_bridge(ladder)) is not None:
        bridge = ladder.bridges[rough]
        return _with_round(work, ladder, rough, bridge, _next_steps(bridge, MOST_STEPS_TO_SCOUT))
    if unvisited := ladder.beyond(errors=0):
        return _with_run_planned(work, ladder, unvisited[0])
    if ladder.d not in ladder.in_full:
        return _with_run_planned(work, ladder, ladder.d, in_full=True)
    if ladder.posterior_d["mcse"].max() > AIM * ladder.goal and (better := _refined(work, ladder)):
        return better
    # An end that only may be hopeful waits until here, since better passages often rule it out.
    if unvisited := ladder.beyond():
        return _with_run_planned(work, ladder, unvisited[0])
    short = [d for d in ladder.material if d not in ladder.in_full]
    if short and posterior_G(ladder)["mcse"].max() > AIM * ladder.goal:
        return _with_run_planned(work, ladder, short[0], in_full=True)
    return None


def _roughest_bridge(ladder: Ladder) -> int | None:
    """Return the bridge whose short passages leave it most in doubt where the evidence peaks."""
    doubts = {
        d: abs(effect).max()
        for d, effect, error in zip(ladder.reached, ladder.effects, ladder.errors, strict=False)
        if error > ERROR_OF_A_SCOUT and _can_lengthen(ladder, ladder.bridges[d])
    }
    worst = max(doubts, key=doubts.__getitem__, default=None)
    return worst if worst is not None and doubts[worst] > ladder.goal else None


def _can_lengthen(ladder: Ladder, bridge: Bridge) -> bool:
    is_short = bridge.steps < MOST_STEPS_TO_SCOUT and bridge.dissipation > ENOUGH_DISSIPATION
    return is_short and ladder.spent < ladder.cap


def _next_steps(bridge: Bridge, most: float) -> int:
    """Lengthen passages that dissipate too much. That falls about in proportion to their length."""
    excess = bridge.dissipation / ENOUGH_DISSIPATION
    growth = np.clip(excess, 2, 4) if excess > 1 else 1
    return max(int(min(growth * bridge.steps, most)), bridge.steps)


def _refined(work: _Work, ladder: Ladder) -> Ladder | None:
    """Improve the bridge that adds most to the errors of P(d), as far as the cap allows."""
    d = ladder.reached[int(abs(ladder.effects).max(axis=1).argmax())]
    bridge, affordable = ladder.bridges[d], (ladder.cap - ladder.spent) // (2 * ROUND)
    if affordable < bridge.steps:
        return None
    steps = _next_steps(bridge, affordable / 2)
    # However long, passages from a few like starts share the chance of those starts.
    for end in {d, d + 1} - set(ladder.in_full):
        if ladder.runs[end].sweeps < steps and ladder.runs[end].length % 2 == 0:
            return replace(ladder, pending=((_doubled(ladder.runs[end]), False),))
    # Rounds grow, so that the errors are not worked out again after every few passages.
    rounds = np.clip(np.sum(bridge.lengths == steps) // (3 * ROUND), 1, affordable // steps)
    return _with_round(work, ladder, d, bridge, steps, ROUND * int(rounds))


def _doubled(run: Run) -> Progress:
    """Plan to make a short run twice as long, with as many draws."""
    control = replace(run.control, interval=2 * run.interval)
    thinned = replace(run.undiagnosed(), control=control, draws=halved(run.draws))
    return replace(thinned, interval=2 * run.interval, draws_remaining=run.length // 2)


def _with_run_planned(work: _Work, ladder: Ladder, d: int, in_full: bool = False) -> Ladder:
    control, deadline = replace(ladder.control, kernel=ladder.kernel), work.share_of_time(in_full)
    plan = partial(_plan, work.model, control, ladder.seed, in_full)
    if work.backend.is_here:
        return replace(ladder, pending=((plan(d, deadline), in_full),))
    if (d, in_full) not in work.ahead:
        likely = [x for x in likely_runs(ladder, d, in_full) if (x, in_full) not in work.ahead]
        likely = likely[: work.backend.size]
        runs = runs_elsewhere(work.backend, work.model, plan, likely, deadline.seconds_left())
        work.ahead.update({(x, in_full): run for x, run in zip(likely, runs, strict=True)})
    return replace(ladder, pending=((work.ahead.pop((d, in_full)).undiagnosed(), in_full),))


def _plan(
    model: Model, control: Control, seed: int, in_full: bool, d: int, deadline: Deadline
) -> Progress:
    model = model.at(d)
    if in_full:
        control = replace(control, mcse=ERRORS_GIVEN_D * control.mcse)
    else:
        control = scouting_control(model, control)
    seed = int(np.random.SeedSequence([seed, d, in_full]).generate_state(1)[0])
    # Needless clusters soon merge, but one cluster can outlast a short run though the ties favour
    # many. So only a full run has a chain that starts from one.
    return plan_run(model, control, seed, {}, deadline, from_below=in_full)


def _with_run_finished(work: _Work, ladder: Ladder) -> Ladder:
    (plan, in_full), *later = ladder.pending
    d, threads = plan.start.Z.shape[1], ladder.control.threads
    control = replace(plan.control, threads=threads, time_limit=ladder.control.time_limit)
    plan = replace(plan, control=control, kernel=ladder.kernel)

    def listen(progress: Callable[[], Progress]) -> None:
        work.listen(lambda: replace(ladder, pending=((progress(), in_full), *later)))

    model, deadline = work.model.at(d), work.share_of_time(in_full)
    run = continue_run(model, plan, work.verbose, listen, deadline=deadline)
    done = replace(ladder, runs=ladder.runs | {d: run}, pending=tuple(later))
    if not in_full or d in ladder.in_full:
        return done
    # A full run searches for modes. If it ends elsewhere, the passages start again from it.
    stale = set() if _agree(ladder.runs[d], run) else {d - 1, d}
    for lower in sorted(stale & ladder.bridges.keys()):
        steps = min(ladder.bridges[lower].steps, MOST_STEPS_TO_SCOUT)
        done = _with_round(work, done, lower, Bridge(), steps)
    return replace(done, in_full=(*ladder.in_full, d))


def _agree(short: Run, full: Run) -> bool:
    """Whether two runs' mean log-likelihoods are within the noise of chains that mix."""
    lpY = full.draws.lpY
    return bool(abs(short.draws.lpY.mean(axis=1) - lpY.mean()).max() < SAME_PLACE * lpY.std())


def _with_round(
    work: _Work, ladder: Ladder, d: int, bridge: Bridge, steps: int, number: int = ROUND
) -> Ladder:
    """Add a round of passages to a bridge, and put it above d. Without time, change nothing."""
    model, rng = work.model.at(d + 1), np.random.default_rng([ladder.seed, d, ladder.spent, 2])
    control = replace(ladder.runs[d + 1].control, threads=ladder.control.threads)
    upper = replace(ladder.runs[d + 1], control=control, kernel=ladder.kernel)
    chains = (bridge.passages + np.arange(number)) % control.chains
    starts = [
        parameters_of(model, run.draws, int(chain), int(rng.integers(run.length)))
        for run in (ladder.runs[d], upper)
        for chain in chains
    ]
    shift = upper.draws.beta.mean(axis=(0, 1)) - ladder.runs[d].draws.beta.mean(axis=(0, 1))
    tuned = replace(upper.undiagnosed(), draws=None)
    jobs = [
        partial(passage, model, upper=tuned, start=start, steps=steps, shift=shift, rng=own)
        for start, own in zip(starts, rng.spawn(len(starts)), strict=True)
    ]
    if work.backend.is_here:
        with ChainRunner(model, tuned, work.verbose, deadline=work.deadline) as runner:
            running = [job(runner.dyads) for job in jobs]
            outcomes = runner.side_by_side(running, f"weighing against d = {d}", tune=False)
    else:
        seconds = work.deadline.seconds_left()
        outcomes = passages_elsewhere(work.backend, model, tuned, jobs, seconds)
    if len(outcomes) < len(starts):
        return ladder
    log_weights = np.reshape([outcome.log_weight for outcome in outcomes], (2, number))
    bridges = ladder.bridges | {d: bridge.with_passages(steps, log_weights)}
    return replace(ladder, bridges=bridges, spent=ladder.spent + len(starts) * steps)


def _sweeps_for_passages(model: Model, control: Control) -> int:
    """Allow all passages together as many sweeps as all the chains of one run."""
    if control.sample_size:
        return control.sample_size * (control.interval or budget.FIXED_LENGTH_INTERVAL)
    middle = model.at(int(np.median(model.dimensions)))
    return control.chains * budget.sweep_cap(middle, control)
