"""A whole run: start the chains, burn them in, and sample until the answer is precise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pylpcm.model import Model
from pylpcm.model.dyads import dyads_of
from pylpcm.model.predictor import Point
from pylpcm.sampler import budget
from pylpcm.sampler._core.kernels import available_kernels
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.burn_in import burn_in
from pylpcm.sampler.chain import build_chain, snapshot_of
from pylpcm.sampler.control import Control
from pylpcm.sampler.diagnosis import Diagnosis, diagnose
from pylpcm.sampler.draws import Draws, halved, joined
from pylpcm.sampler.moves import check_control
from pylpcm.sampler.snapshot import Snapshot
from pylpcm.sampler.start import starting_points
from pylpcm.sampler.team import Team

FIXED_LENGTH_INTERVAL = 10
FIRST_DRAWS, FIRST_INTERVAL, STIFF_FIRST_INTERVAL = 4000, 2, 8


@dataclass(frozen=True, eq=False)
class Run:
    """`burnin` and `sweeps` are of each chain. `ends` are where the chains stopped.

    `start` is where the first began. `burnin_draws` are kept if the control asks for them, and
    `other_seeds` are those of the runs that were merged into this one.
    """

    control: Control
    seed: int
    kernel: str
    interval: int
    started_at: tuple[int, ...]
    draws: Draws
    diagnosis: Diagnosis
    ends: tuple[Snapshot, ...]
    start: Snapshot
    burnin_draws: Draws | None = None
    other_seeds: tuple[int, ...] = ()

    @property
    def burnin(self) -> int:
        return self.ends[0].tuned

    @property
    def sweeps(self) -> int:
        return self.draws.lpY.shape[1] * self.interval

    @property
    def acceptance(self) -> dict[str, float]:
        """The rate, after burn-in, of each move that made proposals."""
        rates = {}
        for name in self.ends[0].moves:
            if tried := sum(end.moves[name].tried for end in self.ends):
                rates[name] = sum(end.moves[name].accepted for end in self.ends) / tried
        return rates


def run_chains(
    model: Model, control: Control, seed: int, verbose: bool | None, given: Point | None = None
) -> Run:
    """`given` holds the user's starting values."""
    check_control(model, control)
    kernel = control.usable_kernel()
    draws, interval = _first_length(model, control)
    budget.check_memory(model, draws * control.chains)
    starts = starting_points(model, control.chains, seed, given or {})
    started_at = tuple(len(np.unique(start.labels)) for start in starts)

    with Team(model, control, verbose) as team:
        chains = burn_in(model, control, starts, team)
        sample = team.run(chains, draws, interval, tune=False)
        diagnosis = diagnose(model, sample, control.mcse, started_at)
        ends = tuple(map(snapshot_of, chains))
        run = Run(
            control,
            seed,
            kernel,
            interval,
            started_at,
            sample,
            diagnosis,
            ends,
            starts[0],
            team.burnin_draws(),
        )
        if control.sample_size is None:
            run = _until_precise(model, run, chains, team, budget.sweep_cap(model, control))
    return run


def extend_run(
    model: Model,
    run: Run,
    *,
    sample_size: int | None = None,
    mcse: float | None = None,
    max_sweeps: int | None = None,
    time_limit: float | None = None,
    verbose: bool | None = None,
) -> Run:
    """Go on from the chains' ends: by `sample_size` draws, or else until the answer is precise.

    A run that is precise already doubles, unless a new `mcse` says what is wanted.
    """
    control = replace(
        run.control,
        sample_size=sample_size,
        interval=None,
        mcse=run.control.mcse if mcse is None else mcse,
        max_sweeps=max_sweeps,
        time_limit=time_limit,
        kernel=run.kernel if run.kernel in available_kernels() else None,
    )
    diagnosis = diagnose(model, run.draws, control.mcse, run.started_at)
    run = replace(run, control=control, kernel=control.usable_kernel(), diagnosis=diagnosis)
    dyads, cap = dyads_of(model), run.sweeps + budget.sweep_cap(model, control)
    chains = [build_chain(model, dyads, control, end) for end in run.ends]
    with Team(model, control, verbose) as team:
        if control.sample_size is not None:
            budget.check_memory(model, run.draws.lpY.size + control.sample_size)
            more = math.ceil(control.sample_size / control.chains)
            return _with_more(model, run, chains, team, more)
        if diagnosis.converged and mcse is None:
            run = _lengthened(model, run, chains, team, min(2 * run.sweeps, cap))
        return _until_precise(model, run, chains, team, cap)


def _first_length(model: Model, control: Control) -> tuple[int, int]:
    """Each chain's draws before the first diagnosis, and their interval."""
    if control.sample_size is not None:
        draws = math.ceil(control.sample_size / control.chains)
        return draws, control.interval or FIXED_LENGTH_INTERVAL
    draws, cap = max(FIRST_DRAWS // control.chains, 200), budget.sweep_cap(model, control)
    # No diagnostic sees a mode that every chain missed, so a stiff layout gets time to meet them.
    wanted = min(round(STIFF_FIRST_INTERVAL * budget.stiffness(model)), cap // (8 * draws))
    interval = control.interval or max(FIRST_INTERVAL, wanted)
    return max(min(draws, budget.draws_to_keep(model, control), cap // interval), 1), interval


def _until_precise(model: Model, run: Run, chains: Sequence[Sweeper], team: Team, cap: int) -> Run:
    """Lengthen the run by what it seems to need, again and again."""
    while not run.diagnosis.converged and team.seconds_left() > 0:
        # Aiming past the mark spares most runs from stopping on an error that is low by luck.
        growth = min(max(1.1 * run.diagnosis.shortfall, 1.2), 4)
        sweeps = max(round(run.sweeps * growth), run.sweeps + 16 * run.interval)
        longer = _lengthened(model, run, chains, team, min(sweeps, cap))
        if longer is run:
            break
        run = longer
    return run


def _lengthened(model: Model, run: Run, chains: Sequence[Sweeper], team: Team, sweeps: int) -> Run:
    """The run at about that many sweeps, thinned to bound memory; itself, if it cannot grow."""
    draws, interval, kept = run.draws, run.interval, budget.draws_to_keep(model, run.control)
    if run.control.interval is not None:
        sweeps = min(sweeps, kept * interval)
    while sweeps > kept * interval and draws.lpY.shape[1] % 2 == 0:
        draws, interval = halved(draws), 2 * interval
    # A multiple of four can be halved twice, as the largest growth needs.
    more = sweeps // interval // 4 * 4 - draws.lpY.shape[1]
    if more <= 0:
        return run
    return _with_more(model, replace(run, draws=draws, interval=interval), chains, team, more)


def _with_more(model: Model, run: Run, chains: Sequence[Sweeper], team: Team, more: int) -> Run:
    draws = joined(run.draws, team.run(chains, more, run.interval, tune=False))
    diagnosis = diagnose(model, draws, run.control.mcse, run.started_at)
    return replace(run, draws=draws, diagnosis=diagnosis, ends=tuple(map(snapshot_of, chains)))
