"""In burn-in, searches for the layout's modes and moves the chains into those that matter."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from pylpcm.model import Model
from pylpcm.sampler.engine.building import build_chain
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.modes.finds import DRAWS_OF_A_FIND, Find, find_of, new_find
from pylpcm.sampler.modes.modes import MOST_MODES, Modes
from pylpcm.sampler.state.chain import ChainState
from pylpcm.sampler.state.draws import combined
from pylpcm.sampler.state.progress import Progress
from pylpcm.sampler.strategy.records import Step

BATCH = 4  # starts that run side by side
# The search may end once so many starts have found the best mode, if that has had no rival.
ENOUGH_FINDS = 4
# A score errs by a part of the log-likelihood's sd. So many below the best, a mode is ruled out.
HOPELESS_SDS = 2
# A mode is also ruled out if jumps from it show the best to be e^this times as likely.
NEGLIGIBLE = 7
TRIAL_JUMPS = 3


def with_modes(
    runner: ChainRunner, progress: Progress, rng: np.random.Generator, least: int, most: int
) -> Progress:
    """Search from `least` to `most` further starts, and spread the chains over the modes found."""
    model, draws = runner.model, progress.draws
    if draws is None or draws.lpY.shape[1] < DRAWS_OF_A_FIND:  # the time limit came first
        return progress
    information = progress.chains[0].tuning.values["position_information"]
    own = [
        find_of(model, chain, combined(itemgetter(k), draws), information)
        for k, chain in enumerate(progress.chains)
    ]
    finds, has_rivals = list(own), False
    for done in range(0, int(most), BATCH):
        if done >= least:
            leaders, *rivals = _grouped(model, finds)
            # Where modes rival each other, the best of all may be one that few starts reach.
            has_rivals |= bool(rivals)
            if not has_rivals and len(leaders) >= min(ENOUGH_FINDS, len(finds)):
                break
        starts = [_reseeded(own[k % len(own)].chain, rng) for k in range(done, done + BATCH)]
        jobs = [new_find(model, runner.dyads, progress, start, information) for start in starts]
        if not (found := runner.side_by_side(jobs)):  # the time limit came first
            break
        finds += found
    if len(finds) == 1:
        return replace(progress, draws=None)

    groups = _grouped(model, finds)
    best = groups[0][0]
    trials = [
        _log_odds(runner, progress, best, g[0], rng.spawn(1)[0]) for g in groups[1:MOST_MODES]
    ]
    odds = np.array([0, *runner.side_by_side(trials)])
    if len(odds) <= len(trials):  # the time limit came first
        odds = np.array([group[0].score - best.score for group in groups[:MOST_MODES]])
    order = [k for k in np.argsort(-odds) if odds[k] > odds.max() - NEGLIGIBLE]
    groups, odds = [groups[k] for k in order], odds[order]
    # The odds are rough, so the less likely modes are proposed more often than they would have it.
    modes = _modes_of(groups, np.exp((odds - odds.max()) / 3))
    placed = progress.with_parameters(find.chain.parameters for find in _spread(own, groups))
    return replace(placed, modes=modes, draws=None)


def _reseeded(chain: ChainState, rng: np.random.Generator) -> ChainState:
    return replace(chain, rng=rng.bit_generator.random_raw(4))


def _grouped(model: Model, finds: Sequence[Find]) -> list[list[Find]]:
    """Group all but the hopeless finds by mode. The best group and its best find come first."""
    groups: list[list[Find]] = []
    ranked = sorted(finds, key=lambda find: -find.score)
    for find in ranked:
        if find.score < ranked[0].score - HOPELESS_SDS * ranked[0].spread:
            break
        alike = (group for group in groups if group[0].is_like(find, model.space.can_shift))
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(find)
    return groups


def _modes_of(groups: Sequence[Sequence[Find]], chances: np.ndarray) -> Modes:
    parts = [(best.Z, best.variances, best.effects) for best, *_ in groups]
    Z, variances, effects = map(np.stack, zip(*parts, strict=True))
    return Modes(Z, variances, effects, chances, np.array([len(group) for group in groups], float))


def _log_odds(
    runner: ChainRunner, progress: Progress, best: Find, other: Find, rng: np.random.Generator
) -> Generator[None, None, float]:
    """Estimate the log of the other mode's mass over the best one's, by trial jumps both ways.

    A jump's work is seldom much less than the log of the ratio of masses (Jarzynski 1997). That
    bounds the odds from both sides, and the scores decide within those bounds.
    """
    jump = Step("mode jump", {"highest_barrier": np.inf})
    strategy, works = replace(progress.strategy, moves=(jump,)), []
    for origin, target in [(best, other), (other, best)] * TRIAL_JUMPS:
        modes = _modes_of([[origin], [target]], np.array([1e-300, 1]))
        start = _reseeded(origin.chain, rng)
        chain = build_chain(
            runner.model, runner.dyads, strategy, start, progress.kernel, progress.mesh, None, modes
        )
        chain.run(1, 1, False)
        move = chain.moves[jump.name]
        works.append(move.work if move.tried else np.inf)
        yield
    bounds = -min(works[::2]), min(works[1::2])
    return float(np.clip(other.score - best.score, min(bounds), max(bounds)))


def _spread(own: Sequence[Find], groups: Sequence[Sequence[Find]]) -> list[Find]:
    """Give each chain a find to go on from, so that the modes get chains in turn.

    A chain keeps its own find where that serves.
    """
    chosen: dict[int, Find] = {}
    turns = [groups[k % len(groups)] for k in range(len(own))]
    for index, find in enumerate(own):
        if group := next((group for group in turns if find in group), None):
            chosen[index] = find
            turns.remove(group)
    for index in sorted(set(range(len(own))) - set(chosen)):
        group = turns.pop(0)
        chosen[index] = next((find for find in group if find not in chosen.values()), group[0])
    return [chosen[index] for index in range(len(own))]
