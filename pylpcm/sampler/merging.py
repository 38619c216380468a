"""Puts the chains of several runs of one model side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pylpcm.model import Model
from pylpcm.sampler.modes.modes import MOST_MODES, Modes, are_alike
from pylpcm.sampler.run import marked_unfinished
from pylpcm.sampler.state.chain import ChainState
from pylpcm.sampler.state.draws import Draws, combined
from pylpcm.sampler.state.progress import Run
from pylpcm.sampler.stopping.diagnosis import diagnose
from pylpcm.sampler.warmup.stages import with_burnin_judged


def merge_runs(model: Model, runs: Sequence[Run]) -> Run:
    """Merge under the first run's strategy, thinning longer chains evenly to the shortest."""
    shortest = min(runs, key=lambda run: (run.draws.lpY.shape[1], run.interval))
    length = shortest.draws.lpY.shape[1]
    draws = combined(
        lambda *arrays: np.concatenate(arrays), *(_thinned(r.draws, length) for r in runs)
    )
    started_at = tuple(count for run in runs for count in run.started_at)
    control = replace(runs[0].control, chains=len(started_at), store_burnin=False)
    seed, *other_seeds = (seed for run in runs for seed in (run.seed, *run.other_seeds))
    audits = [run.diagnosis.audit for run in runs if run.diagnosis.audit]
    worst = max(audits, key=lambda audit: audit.excess, default=None)
    merged = replace(
        runs[0],
        control=control,
        seed=seed,
        interval=shortest.interval,
        started_at=started_at,
        draws=draws,
        diagnosis=diagnose(model, draws, control.mcse, started_at, worst),
        chains=tuple(_without_crossings(chain) for run in runs for chain in run.chains),
        draws_remaining=0,
        burnin_draws=None,
        modes=_all_modes(model, runs),
        other_seeds=tuple(other_seeds),
    )
    merged = with_burnin_judged(replace(merged, finished=True))
    return merged if all(run.finished for run in runs) else marked_unfinished(merged)


def _all_modes(model: Model, runs: Sequence[Run]) -> Modes | None:
    """Put the runs' modes together, each once, and keep the likeliest if there are too many."""
    found = [run.modes.chosen([k]) for run in runs if run.modes for k in range(len(run.modes))]
    kept: list[Modes] = []
    can_shift = model.space.can_shift
    for mode in sorted(found, key=lambda mode: -mode.chances[0]):
        centre = mode.Z[0], mode.variances[0]
        for k, other in enumerate(kept):
            if are_alike(centre, (other.Z[0], other.variances[0]), can_shift):
                kept[k] = replace(other, finds=other.finds + mode.finds)
                break
        else:
            kept.append(mode)
    parts = zip(*(vars(mode).values() for mode in kept[:MOST_MODES]), strict=True)
    return Modes(*map(np.concatenate, parts)) if kept else None


def _without_crossings(chain: ChainState) -> ChainState:
    """Forget what a chain learnt of its own run's modes, which are now numbered otherwise."""
    values = {
        k: v for k, v in chain.tuning.values.items() if k not in ("mode_crossings", "last_mode")
    }
    return replace(chain, tuning=replace(chain.tuning, values=values))


def _thinned(draws: Draws, length: int) -> Draws:
    """Keep `length` evenly spaced draws. The occupancy still counts every sweep."""
    ends = np.arange(length + 1) * draws.lpY.shape[1] // length
    occupancy = np.add.reduceat(draws.occupancy, ends[:-1], axis=1) / np.diff(ends)[:, None]
    kept = combined(lambda array: array[:, ends[1:] - 1], draws)
    return replace(kept, occupancy=occupancy.astype(np.float32))
