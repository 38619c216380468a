"""Chooses the stages of burn-in. Those that a run has no use for are left out.

    stage               after its sweeps
    start               basis, masses, mesh
    settling            divide the actors into each chain's first clusters
    window 1, 2, 3      basis, masses, pruning, mesh
    tuning              mesh
    search              find the layout's modes, and spread the chains over them
    moving in           basis, masses, mesh
    retuning
    round 1, 2 ...      stop if the chains agree, or else mesh, and after the first, pruning

With the labels held while it settles, each chain truly starts from its own number of clusters.
"""

from dataclasses import dataclass

from pylpcm.model import Model
from pylpcm.sampler.approximation.steering import LATEST_DRAWS
from pylpcm.sampler.control import Control
from pylpcm.sampler.modes.finds import DRAWS_OF_A_FIND
from pylpcm.sampler.modes.search import BATCH
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.strategy.likelihood import uncovered
from pylpcm.sampler.strategy.records import Stage, Step

SETTLING_MOVES = (
    "family",
    "beta",
    "positions",
    "kinetic energy",
    "hamiltonian",
    "shift",
    "variances",
)
DRAWS_OF_A_WINDOW = 12
# The starts and the work of a search for modes: whatever it finds, and if it keeps finding more.
LEAST_SEARCH, MOST_SEARCH = (16, 3e9), (48, 6e11)
SWEEPS_OF_A_START = 280
WORK_OF_RETUNING, MOST_RETUNING = 4e8, 400
# In more dimensions, actors have room to pass each other.
MOST_TANGLED_DIMENSIONS = 6
# Without this much information, an isolate in a wide cluster would cross the layout in one step.
LEAST_INFORMATION = 0.5


@dataclass(frozen=True)
class Lengths:
    """The stages' lengths, in sweeps of each chain.

    Tuning takes at least `least_tuning`, and goes on until burn-in has had `tuned_by`. The first
    round takes `round_draws` at `round_interval`, and each later one is twice as long.
    """

    settling: int
    windows: tuple[int, ...]
    least_tuning: int
    tuned_by: int
    round_draws: int
    round_interval: int
    enough_rhat: float


FOR_FEW = Lengths(50, (48, 96, 192), 100, 350, 100, 3, 1.05)
FOR_MANY = Lengths(12, (12, 24, 24), 0, 72, 40, 1, 1.2)


def choose_warmup(
    model: Model, control: Control, mode: str, many: bool, pools: bool, prunes: bool
) -> tuple[Stage, ...]:
    """Return the stages for a likelihood in this `mode`. A given `burnin` is their total length."""
    lengths, burnin = FOR_MANY if many else FOR_FEW, control.burnin
    # A coarse grid would reward needless clusters for shrinking, so it is finer while they last.
    mesh, fine_mesh = (
        {"steered": (Step("guide"),), "approximate": (Step("mesh", {"spare": spare}),)}.get(
            mode, ()
        )
        for spare in (0.1, 0.5)
    )
    has_basis = many or not (model.is_plain or control.moves == "paper")
    basis = (Step("basis"),) * has_basis
    masses = (Step("masses", {"least": LEAST_INFORMATION * many}),) * (has_basis and model.d > 0)
    dissolves = prunes and not uncovered(model, control)
    settling = lengths.settling if burnin is None else min(lengths.settling, burnin // 2)
    stages = [
        Stage("start", 0, (*basis, *masses, *mesh)),
        Stage("settling", settling, (Step("divide"),) * pools + fine_mesh, moves=SETTLING_MOVES),
    ]

    for number, sweeps in enumerate(lengths.windows, 1):
        # A fixed burn-in ends with at least as many sweeps again as came before.
        if burnin is not None and 2 * (_total(stages) + sweeps) > burnin:
            break
        # With few actors, the Hamiltonian move measures the masses itself.
        steps = basis + masses * many + (Step("prune"),) * prunes
        # After the last window, a real cluster would have no time left to form again.
        steps += (Step("strays"),) * (dissolves and number < len(lengths.windows))
        steps += fine_mesh if number == 1 else mesh
        name, interval = f"window {number}", sweeps // DRAWS_OF_A_WINDOW
        stages.append(
            Stage(name, sweeps * has_basis, steps, interval, DRAWS_OF_A_WINDOW, stream=number)
        )

    usual = max(lengths.tuned_by - _total(stages), lengths.least_tuning)
    tuning = usual if burnin is None else burnin - _total(stages)
    if mode == "steered" and tuning >= LATEST_DRAWS:
        stages.append(Stage("tuning", tuning - LATEST_DRAWS))
        stages.append(Stage("guide", LATEST_DRAWS, mesh, interval=1, keeps=LATEST_DRAWS))
    elif tuning:
        stages.append(Stage("tuning", tuning, mesh))

    least, most = _starts(model, control) if burnin is None and mode != "approximate" else (0, 0)
    if most:
        search = Step("search", {"least": least, "most": most})
        stages.append(Stage("search", DRAWS_OF_A_FIND, (search,), 1, DRAWS_OF_A_FIND, stream=5))
        sweeps = lengths.windows[0]
        steps = basis + masses * many + mesh
        stages.append(Stage("moving in", sweeps, steps, sweeps // 12, DRAWS_OF_A_WINDOW))
        # Births learn where to try meanwhile, which is worth some hundreds of cheap sweeps.
        affordable = int(WORK_OF_RETUNING / budget.work_of_a_sweep(model, None, False))
        stages.append(Stage("retuning", max(sweeps, min(affordable, MOST_RETUNING))))

    number, draws, rhat = 1, lengths.round_draws, lengths.enough_rhat
    # After a search, a count that still differs is only slow to mix, and its bias is small. But
    # beyond the plane, a chain that started with one cluster can take thousands of sweeps to leave.
    is_settled = most and not many and model.d <= 2
    longest = budget.sweep_cap(model, control) // (32 if is_settled else 8)
    while burnin is None and _total(stages) < longest:
        interval = lengths.round_interval * 2 ** (number - 1)
        # If the chains still disagree, one may have kept strays. Later rounds let them settle.
        steps = (Step("strays"), Step("prune")) * (dissolves and number == 1) + mesh
        stages.append(
            Stage(f"round {number}", draws * interval, steps, interval, draws, None, rhat)
        )
        number += 1
    return tuple(stage for stage in stages if stage.sweeps or stage.adaptations)


def _starts(model: Model, control: Control) -> tuple[int, int]:
    """Return the least and the most further starts from which to search for modes."""
    if control.moves == "paper" or not 0 < model.d <= MOST_TANGLED_DIMENSIONS:
        return 0, 0
    work = SWEEPS_OF_A_START * budget.work_of_a_sweep(model, None, False)
    least, most = (
        int(min(starts * budget.stiffness(model), affordable / work)) // BATCH * BATCH
        for starts, affordable in (LEAST_SEARCH, MOST_SEARCH)
    )
    return least, most


def _total(stages: list[Stage]) -> int:
    return sum(stage.sweeps for stage in stages)
