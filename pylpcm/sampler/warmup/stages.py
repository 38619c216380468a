"""Tunes the chains until they have forgotten their starts."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler.approximation.planning import cheapest_mesh, widest_spacing
from pylpcm.sampler.approximation.steering import LATEST_DRAWS, best_guide
from pylpcm.sampler.control import Control
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.schedule import has_many_actors, schedule_of
from pylpcm.sampler.start import chains as start
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.state.draws import Draws, joined
from pylpcm.sampler.state.progress import Listener, Progress
from pylpcm.sampler.stopping import budget, statistics
from pylpcm.sampler.warmup import adaptations as rebasing
from pylpcm.sampler.warmup import pruning

SETTLING_MOVES = ("beta", "positions", "heat", "hamiltonian", "shift", "variances")
TUNING_INTERVAL, DRAWS_OF_A_WINDOW = 10, 12
# The stages, as checkpoints number them. Each window and each round is one.
SETTLING, FIRST_WINDOW, LAST_WINDOW, TUNING, FIRST_ROUND = 0, 1, 3, 4, 5


def first_ends(model: Model, control: Control, starts: Sequence[Snapshot]) -> tuple[Snapshot, ...]:
    if _has_basis(model, control):
        points = rebasing.points_of_starts(model, starts)
        starts = rebasing.rebased(rebasing.regression_for_curvatures(model), starts, points)
    return tuple(starts)


def with_new_mesh(
    model: Model, dyads: Dyads, progress: Progress, latest: Draws | None = None
) -> Progress:
    """One that suits where the chains stand, and the cap that its cost allows."""
    if dyads.pairs is None:
        return progress
    ends, kernel = progress.chains, progress.kernel
    if progress.approximate:
        # A coarse grid underrates what a crowd at one point costs. Until needless clusters are
        # gone, that would reward them for shrinking to points.
        spare = 0.5 if progress.stage in (FIRST_WINDOW, FIRST_WINDOW + 1) else 0.1
        widest = widest_spacing(model, ends)
        mesh = cheapest_mesh(
            model, dyads, ends, kernel, lambda audit: audit.excess, spare=spare, widest=widest
        )
    else:
        mesh = best_guide(model, dyads, ends, latest, kernel)
    cap = budget.sweep_cap(model, progress.control, mesh, progress.approximate)
    return replace(progress, mesh=mesh, cap=cap)


def burn_in(model: Model, progress: Progress, team: ChainRunner, listen: Listener) -> Progress:
    """Go through the stages that are left."""
    control, stages = progress.control, _Stages(model, progress, team, listen)
    schedule = schedule_of(model, control)
    if stages.now.stage == SETTLING:
        # With the labels held for a while, each chain truly starts from its own number of clusters.
        settling = schedule.settling if control.burnin is None else control.burnin // 2
        stages.tune_until(min(settling, schedule.settling), SETTLING_MOVES)
        ends = start.divided(stages.now.chains, progress.started_at, progress.seed)
        stages.now = replace(stages.now, chains=ends)
        stages.next(new_mesh=True)
    _go_through_windows(model, stages, team)
    if stages.now.stage == TUNING:
        usual = max(schedule.fewest_tuned, stages.now.stage_began + schedule.after_windows)
        end = usual if control.burnin is None else control.burnin
        stages.finish_tuning(end)
        stages.next(new_mesh=stages.now.burnin > stages.now.stage_began)
    # Rounds of doubling length, until the chains agree within one.
    while control.burnin is None and stages.now.stage_began < stages.now.cap // 8:
        interval = schedule.round_interval * 2 ** (stages.number - FIRST_ROUND)
        if team.seconds_left(tune=True) <= 0 or _agree(
            stages.sample(schedule.round_draws, interval), schedule.agreeing_rhat
        ):
            break
        stages.next(new_mesh=True)
    return replace(
        stages.now, stage=None, draws=None, chains=tuple(map(_uncounted, stages.now.chains))
    )


def _has_basis(model: Model, control: Control) -> bool:
    return has_many_actors(model, control) or not (model.is_plain or control.moves == "paper")


def _go_through_windows(model: Model, stages: "_Stages", team: ChainRunner) -> None:
    """A fixed burn-in ends with at least as many sweeps again as they took."""
    control, regression = stages.now.control, None
    has_basis = _has_basis(model, control)
    for sweeps in schedule_of(model, control).windows[stages.number - FIRST_WINDOW :]:
        has_room = control.burnin is None or 2 * (stages.now.stage_began + sweeps) <= control.burnin
        is_due = has_room and team.seconds_left(tune=True) > 0
        if is_due and has_basis:
            draws = stages.window(sweeps)
            regression = regression or rebasing.regression_for_curvatures(model)
            ends = rebasing.rebased(regression, stages.now.chains, rebasing.points_of_draws(draws))
            stages.now = replace(stages.now, chains=tuple(ends))
            if pruning.is_wanted(model, control):
                strays_too = stages.number < LAST_WINDOW
                stages.now = pruning.with_fewer_clusters(model, stages.now, strays_too)
        stages.next(new_mesh=is_due)


class _Stages:
    """Keeps the progress up to date. Each stage takes up from wherever it was left."""

    def __init__(
        self, model: Model, progress: Progress, team: ChainRunner, listen: Listener
    ) -> None:
        self.now, self._model, self._team, self._listen = progress, model, team, listen

    @property
    def number(self) -> int:
        return self.now.stage or SETTLING

    def next(self, *, new_mesh: bool) -> None:
        latest = self.now.draws
        self.now = replace(self.now, stage=self.number + 1, stage_began=self.now.burnin, draws=None)
        if new_mesh:
            self.now = with_new_mesh(self._model, self._team.dyads, self.now, latest)

    def window(self, sweeps: int) -> Draws:
        """Halfway through the last, a real cluster has little time left to form again if it is
        dissolved. So only twins are, and the other half lets their members settle."""
        interval, half = sweeps // DRAWS_OF_A_WINDOW, DRAWS_OF_A_WINDOW // 2
        is_halved = self.number == LAST_WINDOW and pruning.is_wanted(self._model, self.now.control)
        if is_halved and self.now.length <= half:
            self.sample(half, interval)
            self.now = pruning.without_twins(self._model, self.now)
        return self.sample(DRAWS_OF_A_WINDOW, interval)

    def tune_until(self, sweeps: int, only: Collection[str] | None = None) -> None:
        while (left := sweeps - self.now.burnin) > 0 and self._team.seconds_left(tune=True) > 0:
            interval = min(left, TUNING_INTERVAL)
            self._advance(left // interval, interval, only, keep=False)

    def finish_tuning(self, sweeps: int) -> None:
        """A steered run keeps its last few draws, by which its guide is chosen."""
        is_steered = self._team.dyads.pairs is not None and not self.now.approximate
        if is_steered and sweeps - self.now.stage_began >= LATEST_DRAWS:
            self.tune_until(sweeps - LATEST_DRAWS)
            if self._team.seconds_left(tune=True) > 0:
                self.sample(LATEST_DRAWS, 1)
        self.tune_until(sweeps)

    def sample(self, draws: int, interval: int) -> Draws:
        self._advance(draws - self.now.length, interval, None, keep=True)
        assert self.now.draws is not None
        return self.now.draws

    def _advance(self, draws: int, interval: int, only: Collection[str] | None, keep: bool) -> None:
        for part, ends in self._team.advance(self.now, draws, interval, tune=True, only=only):
            now = replace(
                self.now, chains=ends, draws=joined(self.now.draws, part) if keep else None
            )
            if now.control.store_burnin:
                light = replace(part, Z=part.Z[:, :, :0].copy())
                now = replace(now, burnin_draws=joined(now.burnin_draws, light))
            self.now = now
            self._listen(partial(replace, now))


def _agree(draws: Draws, rhat: float) -> bool:
    # A count that never moves has no R-hat, and does not hold burn-in up.
    return not any(statistics.rhat(x) > rhat for x in (draws.lpY, draws.occupied))


def _uncounted(end: Snapshot) -> Snapshot:
    moves = {name: replace(move, tried=0, accepted=0) for name, move in end.moves.items()}
    return replace(end, moves=moves)
