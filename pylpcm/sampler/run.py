"""A whole run: start the chains, burn them in, and sample until the answer is precise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pylpcm.model import Model
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler import budget, statistics
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.chain import build_chain, snapshot_of
from pylpcm.sampler.control import Control
from pylpcm.sampler.diagnosis import Diagnosis, diagnose
from pylpcm.sampler.draws import Draws, halved, joined
from pylpcm.sampler.snapshot import Snapshot
from pylpcm.sampler.start import starting_Gs, starting_point
from pylpcm.sampler.team import Team

SETTLING_SWEEPS = 50
DRAWS_OF_A_ROUND = 100
FIRST_BURNIN_INTERVAL = 5
BURNT_IN_RHAT = 1.05
FIXED_LENGTH_INTERVAL = 10
FIRST_DRAWS, FIRST_INTERVAL = 4000, 2


@dataclass(frozen=True, eq=False)
class Run:
    """`burnin` and `sweeps` are of each chain. `ends` are where the chains stopped."""

    control: Control
    seed: int
    kernel: str
    burnin: int
    interval: int
    started_at: tuple[int, ...]
    draws: Draws
    diagnosis: Diagnosis
    ends: tuple[Snapshot, ...]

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


def run_chains(model: Model, control: Control, seed: int, verbose: bool | None) -> Run:
    kernel = control.usable_kernel()
    draws, interval = _first_length(model, control)
    budget.check_memory(model, draws * control.chains)
    seeds = np.random.SeedSequence(seed).spawn(control.chains)
    Gs = starting_Gs(model, control.chains)
    starts = [starting_point(model, G, child) for G, child in zip(Gs, seeds, strict=True)]
    started_at = tuple(len(np.unique(start.labels)) for start in starts)

    with Team(model, control.usable_threads(), verbose) as team:
        chains, burnin = _burn_in(model, control, starts, team)
        sample = team.run(chains, draws, interval, tune=False)
        diagnosis = diagnose(model, sample, control.mcse, started_at)
        ends = tuple(map(snapshot_of, chains))
        run = Run(control, seed, kernel, burnin, interval, started_at, sample, diagnosis, ends)
        if control.sample_size is None:
            run = _until_precise(model, run, chains, team, budget.sweep_cap(model, control))
    return run


def _first_length(model: Model, control: Control) -> tuple[int, int]:
    """Each chain's draws before the first diagnosis, and their interval."""
    if control.sample_size is not None:
        draws = math.ceil(control.sample_size / control.chains)
        return draws, control.interval or FIXED_LENGTH_INTERVAL
    interval = control.interval or FIRST_INTERVAL
    affordable = min(
        budget.draws_to_keep(model, control), budget.sweep_cap(model, control) // interval
    )
    return max(min(max(FIRST_DRAWS // control.chains, 200), affordable), 1), interval


def _burn_in(
    model: Model, control: Control, starts: Sequence[Snapshot], team: Team
) -> tuple[list[Sweeper], int]:
    """Chains that are tuned and have forgotten their starts, and the sweeps that took."""
    dyads = dyads_of(model.network)
    # With the labels held for a while, each chain truly starts from its own number of clusters.
    sweeps = SETTLING_SWEEPS if control.burnin is None else control.burnin // 2
    sweeps = min(sweeps, SETTLING_SWEEPS)
    if sweeps:
        chains = [build_chain(model, dyads, control, s, ("beta", "positions")) for s in starts]
        team.run(chains, 1, sweeps, tune=True)
        starts = [snapshot_of(chain) for chain in chains]
    chains = [build_chain(model, dyads, control, start) for start in starts]

    if control.burnin is None:
        sweeps += _until_chains_agree(chains, team, budget.sweep_cap(model, control) // 8)
    elif control.burnin:
        team.run(chains, 1, control.burnin - sweeps, tune=True)
        sweeps = control.burnin
    for chain in chains:
        for move in chain.moves.values():
            move.tried = move.accepted = 0
    return chains, sweeps


def _until_chains_agree(chains: Sequence[Sweeper], team: Team, cap: int) -> int:
    """Tune in rounds of doubling length, until the chains agree within one."""
    interval = FIRST_BURNIN_INTERVAL
    team.run(chains, 1, sweeps := DRAWS_OF_A_ROUND * interval, tune=True)
    while sweeps < cap:
        draws = team.run(chains, DRAWS_OF_A_ROUND, interval, tune=True)
        sweeps += DRAWS_OF_A_ROUND * interval
        if not any(statistics.rhat(x) > BURNT_IN_RHAT for x in (draws.lpY, draws.occupied)):
            break
        interval *= 2
    return sweeps


def _until_precise(model: Model, run: Run, chains: Sequence[Sweeper], team: Team, cap: int) -> Run:
    """Lengthen the run by what it seems to need, again and again, thinning to bound memory."""
    control, kept = run.control, budget.draws_to_keep(model, run.control)
    if control.interval is not None:
        cap = min(cap, kept * control.interval)
    while not run.diagnosis.converged:
        # Aiming past the mark spares most runs from stopping on an error that is low by luck.
        growth = min(max(1.2 * run.diagnosis.shortfall, 1.3), 4)
        sweeps = min(int(run.sweeps * growth), cap)
        draws, interval = run.draws, run.interval
        while sweeps > kept * interval and draws.lpY.shape[1] % 2 == 0:
            draws, interval = halved(draws), 2 * interval
        # A multiple of four can be halved twice, as the largest growth needs.
        more = sweeps // interval // 4 * 4 - draws.lpY.shape[1]
        if more <= 0:
            break
        draws = joined(draws, team.run(chains, more, interval, tune=False))
        diagnosis = diagnose(model, draws, control.mcse, run.started_at)
        ends = tuple(map(snapshot_of, chains))
        run = replace(run, interval=interval, draws=draws, diagnosis=diagnosis, ends=ends)
    return run
