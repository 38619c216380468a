"""Chooses a run's strategy. No other module compares the number of actors with a threshold."""

import math
from dataclasses import dataclass, replace

from pylpcm.model import Model
from pylpcm.sampler.control import Control
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.strategy.likelihood import choose_evaluation
from pylpcm.sampler.strategy.records import Checks, Start, Strategy
from pylpcm.sampler.strategy.schedule import choose_warmup
from pylpcm.sampler.strategy.sweep import choose_moves

# A stiff layout can take 10,000 sweeps to find a mode that holds a tenth of the posterior.
SWEEPS_TO_MEET_MODES, WORK_TO_MEET_MODES = 30_000, 1.5e9
WORK_OF_A_LARGE_RUN = 6e11
# The burn-in and the draws of each chain in a short run, for few actors and for many.
SCOUTING = (300, 100), (100, 40)


@dataclass(frozen=True)
class Thresholds:
    """The numbers of actors from which each part of the strategy changes.

    windowed     the dense rows of dyads no longer fit the cache, so they are made as needed
    many         a sweep is costly, and averages over the actors settle soon
    steered      a mesh may give the gradient faster than the exact likelihood
    pruned       the moves are too slow to remove a needless cluster in burn-in
    approximate  the default likelihood is the approximate one
    """

    windowed: float = 400
    many: float = 250
    steered: float = 700
    pruned: float = 1000
    approximate: float = 10_001


THRESHOLDS = Thresholds()


def choose_strategy(
    model: Model, control: Control, thresholds: Thresholds | None = None
) -> Strategy:
    """Decide all that depends on the size of the network or on the model."""
    n, responses, limits = model.network.n, model.responses, thresholds or THRESHOLDS
    is_large = n >= limits.many and model.d > 0
    # The paper's moves are the same at any size.
    many = is_large and control.moves != "paper"
    prunes = many and n >= limits.pruned and model.infers_G
    is_sparse = model.family.is_binary and len(responses.pairs) < responses.n_observed / 10
    start = Start(
        optimises=is_large,
        from_degrees=is_large and model.family.is_binary,
        regresses=is_large or not model.is_plain,
        pools=many and model.mixture.is_collapsed,
    )
    likelihood = choose_evaluation(
        model,
        control,
        resident=n < limits.windowed,
        may_steer=n >= limits.steered,
        prefers_approximate=n >= limits.approximate,
    )
    return Strategy(
        start,
        choose_warmup(model, control, likelihood.mode, many, start.pools, prunes),
        choose_moves(model, control, likelihood.mode, many, limits.many / 2 / n if many else 1),
        likelihood,
        _choose_checks(model, control, many),
        case_control=n >= limits.many and is_sparse,
    )


def scouting_control(model: Model, control: Control) -> Control:
    """Return the settings of a short run, which shows whether a dimension deserves a full one."""
    burnin, draws = SCOUTING[model.network.n >= THRESHOLDS.many]
    return replace(
        control,
        burnin=burnin if control.burnin is None else min(burnin, control.burnin),
        sample_size=min(draws * control.chains, control.sample_size or draws * control.chains),
        interval=1,
        store_burnin=False,
    )


def _choose_checks(model: Model, control: Control, many: bool) -> Checks:
    if many:
        growth, work = 1.5, WORK_OF_A_LARGE_RUN
        draws, interval = max(800 // control.chains, 100), 1
    else:
        growth, work = 4, math.inf
        draws = max(4000 // control.chains, 200)
        affordable = budget.sweep_cap(model, control) // (8 * draws)
        # Where d is inferred, several runs share the time, and their errors decide their length.
        usual = 0 if model.infers_d else round(8 * budget.stiffness(model))
        interval = max(2, min(usual, affordable))
    # No diagnostic sees a state that every chain missed, so a stiff layout gets time to meet it.
    affordable_sweeps = WORK_TO_MEET_MODES / budget.work_of_a_sweep(model, None, False)
    least = min(SWEEPS_TO_MEET_MODES * budget.stiffness(model), affordable_sweeps) * model.infers_G
    if control.sample_size is not None:
        draws = math.ceil(control.sample_size / control.chains)
        interval = control.interval or budget.FIXED_LENGTH_INTERVAL
    else:
        interval = control.interval or interval
        affordable = budget.sweep_cap(model, control, work) // interval
        draws = max(min(draws, budget.draws_to_keep(model, control), affordable), 1)
    return Checks(draws, interval, growth, least, work)
