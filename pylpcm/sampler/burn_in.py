"""Tunes the chains until they have forgotten their starts."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from pylpcm.model import Model
from pylpcm.sampler import budget, rebasing, statistics
from pylpcm.sampler.control import Control
from pylpcm.sampler.draws import Draws, joined
from pylpcm.sampler.progress import Listener, Progress
from pylpcm.sampler.snapshot import Snapshot
from pylpcm.sampler.team import Team

SETTLING_SWEEPS, SETTLING_MOVES = 50, ("beta", "positions", "hamiltonian", "variances")
DRAWS_OF_A_ROUND, FIRST_INTERVAL, TUNING_INTERVAL = 100, 3, 10
FEWEST_TUNED, TUNING_OF_A_BASIS = 350, 100
AGREEING_RHAT = 1.05
# Sweeps after which the basis is fitted anew; a fixed burn-in ends with as many again as they took.
REBASING_WINDOWS, DRAWS_OF_A_WINDOW = (48, 96, 192), 12
# The stages, as checkpoints number them. Each window and each round is one.
SETTLING, FIRST_WINDOW, TUNING, FIRST_ROUND = 0, 1, 4, 5


def first_ends(model: Model, control: Control, starts: Sequence[Snapshot]) -> tuple[Snapshot, ...]:
    if _has_basis(model, control):
        points = rebasing.points_of_starts(model, starts)
        starts = rebasing.rebased(rebasing.sampled_regression(model), starts, points)
    return tuple(starts)


def burn_in(model: Model, progress: Progress, team: Team, listen: Listener) -> Progress:
    """Go through the stages that are left."""
    control, stages = progress.control, _Stages(progress, team, listen)
    if stages.now.stage == SETTLING:
        # With the labels held for a while, each chain truly starts from its own number of clusters.
        settling = SETTLING_SWEEPS if control.burnin is None else control.burnin // 2
        stages.tune_until(min(settling, SETTLING_SWEEPS), SETTLING_MOVES)
        stages.next()
    _find_basis(model, stages, team)
    if stages.now.stage == TUNING:
        usual = max(FEWEST_TUNED, stages.now.stage_began + TUNING_OF_A_BASIS)
        stages.tune_until(usual if control.burnin is None else control.burnin)
        stages.next()
    # Rounds of doubling length, until the chains agree within one.
    cap = budget.sweep_cap(model, control) // 8 if control.burnin is None else 0
    while stages.now.stage_began < cap and team.seconds_left(tune=True) > 0:
        interval = FIRST_INTERVAL * 2 ** (stages.number - FIRST_ROUND)
        if _agree(stages.sample(DRAWS_OF_A_ROUND, interval)):
            break
        stages.next()
    return replace(stages.now, stage=None, draws=None, ends=tuple(map(_uncounted, stages.now.ends)))


def _has_basis(model: Model, control: Control) -> bool:
    return not model.is_plain and control.moves != "paper"


def _find_basis(model: Model, stages: "_Stages", team: Team) -> None:
    control, regression = stages.now.control, None
    for sweeps in REBASING_WINDOWS[stages.number - FIRST_WINDOW :]:
        has_room = control.burnin is None or 2 * (stages.now.stage_began + sweeps) <= control.burnin
        if _has_basis(model, control) and has_room and team.seconds_left(tune=True) > 0:
            draws = stages.sample(DRAWS_OF_A_WINDOW, sweeps // DRAWS_OF_A_WINDOW)
            regression = regression or rebasing.sampled_regression(model)
            ends = rebasing.rebased(regression, stages.now.ends, rebasing.points_of_draws(draws))
            stages.now = replace(stages.now, ends=tuple(ends))
        stages.next()


class _Stages:
    """Keeps the progress up to date. Each stage takes up from wherever it was left."""

    def __init__(self, progress: Progress, team: Team, listen: Listener) -> None:
        self.now, self._team, self._listen = progress, team, listen

    @property
    def number(self) -> int:
        return self.now.stage or SETTLING

    def next(self) -> None:
        self.now = replace(self.now, stage=self.number + 1, stage_began=self.now.burnin, draws=None)

    def tune_until(self, sweeps: int, only: Collection[str] | None = None) -> None:
        while (left := sweeps - self.now.burnin) > 0 and self._team.seconds_left(tune=True) > 0:
            interval = min(left, TUNING_INTERVAL)
            self._advance(left // interval, interval, only, keep=False)

    def sample(self, draws: int, interval: int) -> Draws:
        self._advance(draws - self.now.length, interval, None, keep=True)
        assert self.now.draws is not None
        return self.now.draws

    def _advance(self, draws: int, interval: int, only: Collection[str] | None, keep: bool) -> None:
        for part, ends in self._team.advance(self.now.ends, draws, interval, tune=True, only=only):
            now = replace(self.now, ends=ends, draws=joined(self.now.draws, part) if keep else None)
            if now.control.store_burnin:
                light = replace(part, Z=part.Z[:, :, :0].copy())
                now = replace(now, burnin_draws=joined(now.burnin_draws, light))
            self.now = now
            self._listen(partial(replace, now))


def _agree(draws: Draws) -> bool:
    # A count that never moves has no R-hat, and does not hold burn-in up.
    return not any(statistics.rhat(x) > AGREEING_RHAT for x in (draws.lpY, draws.occupied))


def _uncounted(end: Snapshot) -> Snapshot:
    moves = {name: replace(move, tried=0, accepted=0) for name, move in end.moves.items()}
    return replace(end, moves=moves)
