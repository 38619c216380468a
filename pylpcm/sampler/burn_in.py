"""Tunes the chains until they have forgotten their starts."""

from collections.abc import Sequence

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads, dyads_of
from pylpcm.model.regression import Regression
from pylpcm.sampler import budget, rebasing, statistics
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.chain import build_chain, snapshot_of
from pylpcm.sampler.control import Control
from pylpcm.sampler.draws import Draws
from pylpcm.sampler.snapshot import Snapshot
from pylpcm.sampler.team import Team

SETTLING_SWEEPS, SETTLING_MOVES = 50, ("beta", "positions", "hamiltonian", "variances")
DRAWS_OF_A_ROUND, FIRST_INTERVAL = 100, 3
AGREEING_RHAT = 1.05
# Sweeps after which the basis is fitted anew; a fixed burn-in ends with as many again as they took.
REBASING_WINDOWS, DRAWS_OF_A_WINDOW = (48, 96, 192), 12


def burn_in(
    model: Model, control: Control, starts: Sequence[Snapshot], team: Team
) -> list[Sweeper]:
    dyads, regression = dyads_of(model), None
    if not model.is_plain and control.moves != "paper":
        regression = rebasing.sampled_regression(model)
        starts = rebasing.rebased(regression, starts, rebasing.points_of_starts(model, starts))
    # With the labels held for a while, each chain truly starts from its own number of clusters.
    settling = SETTLING_SWEEPS if control.burnin is None else control.burnin // 2
    settling = min(settling, SETTLING_SWEEPS)
    chains = [build_chain(model, dyads, control, start, SETTLING_MOVES) for start in starts]
    team.tune(chains, settling)
    chains = [build_chain(model, dyads, control, snapshot_of(chain)) for chain in chains]
    if regression:
        chains = _find_basis(regression, dyads, control, chains, team)

    if control.burnin is None:
        _until_they_agree(chains, team, budget.sweep_cap(model, control) // 8)
    else:
        team.tune(chains, max(control.burnin - chains[0].tuned, 0))
    for chain in chains:
        for move in chain.moves.values():
            move.tried = move.accepted = 0
    return chains


def _find_basis(
    regression: Regression, dyads: Dyads, control: Control, chains: list[Sweeper], team: Team
) -> list[Sweeper]:
    for sweeps in REBASING_WINDOWS:
        has_room = control.burnin is None or 2 * (chains[0].tuned + sweeps) <= control.burnin
        if not has_room or team.seconds_left(tune=True) <= 0:
            break
        draws = team.run(chains, DRAWS_OF_A_WINDOW, sweeps // DRAWS_OF_A_WINDOW, tune=True)
        snapshots = list(map(snapshot_of, chains))
        snapshots = rebasing.rebased(regression, snapshots, rebasing.points_of_draws(draws))
        chains = [build_chain(regression.model, dyads, control, end) for end in snapshots]
    return chains


def _until_they_agree(chains: Sequence[Sweeper], team: Team, cap: int) -> None:
    """Tune in rounds of doubling length, until the chains agree within one."""
    interval = FIRST_INTERVAL
    team.tune(chains, DRAWS_OF_A_ROUND * interval)
    while chains[0].tuned < cap and team.seconds_left(tune=True) > 0:
        if _agree(team.run(chains, DRAWS_OF_A_ROUND, interval, tune=True)):
            return
        interval *= 2


def _agree(draws: Draws) -> bool:
    # A count that never moves has no R-hat, and does not hold burn-in up.
    return not any(statistics.rhat(x) > AGREEING_RHAT for x in (draws.lpY, draws.occupied))
