"""Chooses the moves of a sweep, with their rates and settings. engine/registry.py builds them."""

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.model import Model
from pylpcm.model.spaces import Space
from pylpcm.sampler.control import Control
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.strategy.records import Step

LENIENT_SWEEPS, MOST_PARTNERS_OF_A_MIGRANT = 40, 10
# A needless cluster dwindles by a random walk in its size, so more actors get more scans of labels.
ACTORS_OF_A_LABEL_SCAN, MOST_LABEL_SCANS = 40, 8
# A passing split lingers once the positions have adapted to it, unless merges are tried often.
LEAST_SPLITTING_EFFORT, MOST_SPLITTING_EFFORT, ACTORS_OF_MOST_EFFORT = 8, 32, 1000
BIRTH_STAGES, MOST_BIRTH_EFFORT, ACTORS_OF_MOST_BIRTHS = 32, 5, 150
# With more actors a wing seldom turns over, and jumps between modes serve instead. With few ties it
# turns over unaided.
ACTORS_OF_MOST_MIRRORS = 100
MOST_SCANS_OF_ISLANDS = 8


def choose_moves(
    model: Model, control: Control, mode: str, many: bool, costly: float
) -> tuple[Step, ...]:
    """Return the moves in the order in which a sweep makes them.

    `costly` multiplies the rates of the moves that cost an exact likelihood or several, which help
    less the more actors there are.
    """
    _check_control(model, control)
    mixture, n, d, paper = model.mixture, model.network.n, model.d, control.moves == "paper"
    has_labels = mixture.is_collapsed and mixture.G_max > 1
    # The random walk on positions and the jump accept by exact rows, with no correction for a mesh.
    approximate = mode == "approximate"
    moves: list[Step] = []

    def add(name: str, wanted: object, rate: float = 1, **settings: float) -> None:
        if wanted:
            moves.append(Step(name, settings, rate))

    def add_walk(name: str, wanted: object, size: float | None, first: float, **more: bool) -> None:
        rate = 1 if paper else 0.2 * (1 if size else costly)
        add(name, wanted, rate, step_size=size or first, fixed=size is not None, **more)

    # Migration goes first, since a trajectory then sums the likelihood anew at no extra cost.
    migrates = many and has_labels and model.family.is_binary and model.space is Space.euclidean
    add("migration", migrates, most_partners=MOST_PARTNERS_OF_A_MIGRANT, approximate=approximate)
    add("family", model.family.parameters)
    add_walk("beta", len(model.coefficients) == 1, control.beta_scale, 20 / n)
    add_walk("positions", d and not approximate, control.position_scale, 1, per_actor=not paper)
    add("kinetic energy", many)
    add("hamiltonian", not paper, 1, **_trajectory(model, control, many))
    can_shift = not paper and d and model.space.can_shift
    mirrors = min(ACTORS_OF_MOST_MIRRORS / n, 1) ** 2 * budget.stiffness(model)
    add("mirror", can_shift and d > 1, mirrors)
    add("mode jump", not paper and d and not approximate, 0.04)
    add("regroup", not paper and mixture.G_max > 1 and not approximate, 2 * costly)
    if can_shift and not approximate and (share := model.responses.is_on_island.mean()):
        add("islands", True, costly * min(max(0.25 / float(share), 1), MOST_SCANS_OF_ISLANDS))
    add("variances", model.random_effects or model.family.has_dispersion)
    add("jump", has_labels and not paper and not approximate, 0.3 * costly)
    add(
        "labels",
        has_labels,
        1 if paper else min(max(n / ACTORS_OF_A_LABEL_SCAN, 1), MOST_LABEL_SCANS),
    )
    for name in ("M1", "M2", "M3"):
        add(name, has_labels and paper)
    add("eject/absorb", model.infers_G and paper)
    add("split/merge", has_labels and not paper, effort=_splitting_effort(model, mode))
    births = model.infers_G and not paper and not approximate
    add(
        "birth/death",
        births,
        effort=MOST_BIRTH_EFFORT * _need_of_help(model) * costly,
        stages=BIRTH_STAGES,
    )
    for name in mixture.gibbs_moves():
        add(name, True)
    add("shift", not paper and model.space.can_shift and mixture.G_max, 0.2)
    return tuple(moves)


def _trajectory(model: Model, control: Control, many: bool) -> dict[str, float]:
    """Return the settings of `ThreeStageHMC` for many actors, and else of `LeapfrogHMC`."""
    if many:
        lenient = LENIENT_SWEEPS if control.burnin is None else control.burnin // 2
        return {
            "three_stage": True,
            "duration": 3.5,
            "lenient_sweeps": min(lenient, LENIENT_SWEEPS),
        }
    if model.d:
        # A loose layout is soon forgotten, and G then gains more from further sweeps.
        share = (1 + budget.stiffness(model)) / 2 if model.infers_G else 1
        return {"shortest": 5 * share, "longest": 15}
    # Without positions the posterior is nearly a standard normal.
    return dict.fromkeys(["shortest", "longest"], 2.5 if model.random_effects else 1.5)


def _splitting_effort(model: Model, mode: str) -> float:
    """Propose more splits when an exact trajectory dominates the cost of a sweep."""
    share = min(model.network.n / ACTORS_OF_MOST_EFFORT, 1) ** 2 * (mode != "approximate")
    return max(share * MOST_SPLITTING_EFFORT, LEAST_SPLITTING_EFFORT * _need_of_help(model))


def _need_of_help(model: Model) -> float:
    """Return how far a new cluster needs help, up to 1. The prior odds against it grow as n³."""
    return min(model.network.n / ACTORS_OF_MOST_BIRTHS, 1) ** 3


def _check_control(model: Model, control: Control) -> None:
    """Refuse settings that are for a move which this model lacks."""
    if control.moves == "paper" and (len(model.coefficients) > 1 or model.random_effects):
        raise InputError(
            f'{say:moves="paper"} has no move for random effects or a second coefficient. '
            "Leave moves out."
        )
    if control.beta_scale is not None and len(model.coefficients) > 1:
        raise InputError(f"{say:beta_scale} is for a model with one coefficient. Leave it out.")
    if control.position_scale is not None and not model.d:
        raise InputError(f"{say:position_scale} is for a model with positions. Leave it out.")
