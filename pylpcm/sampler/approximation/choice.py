"""Whether a run samples the approximate likelihood, steers by it, or leaves it alone."""

from pylpcm.errors import InputError, OptionWarning
from pylpcm.model import Model
from pylpcm.model.spaces import Space
from pylpcm.network.messages import warn
from pylpcm.sampler.control import Control
from pylpcm.sampler.stopping import budget

MOST_EXACT_ACTORS = 10_000
FEWEST_STEERED_ACTORS = 700
MOST_DIMENSIONS = 3


def uncovered(model: Model, control: Control) -> str | None:
    """What in the run the approximation cannot stand for."""
    paired = [
        c.name
        for c, x in zip(model.coefficients, model.covariates, strict=True)
        if x.table is not None
    ]
    obstacles = {
        "ties that are not binary": not model.family.is_binary,
        "a model without a latent space": not model.d,
        f"the {model.space.name} term": model.space is not Space.euclidean,
        f"more than {MOST_DIMENSIONS} dimensions": model.d > MOST_DIMENSIONS,
        f"a covariate of pairs ({', '.join(paired[:3])})": paired,
        "self-ties": model.responses.loops,
        'moves="paper"': control.moves == "paper",
        "position_scale": control.position_scale is not None,
    }
    return next((obstacle for obstacle, holds in obstacles.items() if holds), None)


def is_approximate(model: Model, control: Control) -> bool:
    """If the approximation is wanted and does not apply, says so with the exact run's cost."""
    is_due = control.likelihood == "auto" and model.network.n > MOST_EXACT_ACTORS
    if not (is_due or control.likelihood == "approximate"):
        return False
    if not (obstacle := uncovered(model, control)):
        return True
    fact = f"The approximate likelihood does not cover {obstacle}."
    cost = budget.describe_cost(model, control)
    if not is_due:
        raise InputError(f'{fact} Change that, or set likelihood="exact", which {cost}.')
    warn(
        f'{fact} So this run is exact, and {cost}. To accept that, set likelihood="exact".',
        OptionWarning,
    )
    return False


def may_use_mesh(model: Model, control: Control, approximate: bool) -> bool:
    is_worthwhile = model.network.n >= FEWEST_STEERED_ACTORS
    return approximate or (is_worthwhile and not uncovered(model, control))
