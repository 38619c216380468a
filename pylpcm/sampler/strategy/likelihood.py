"""Chooses whether a run samples the approximate likelihood, steers by it, or leaves it alone."""

import math

from pylpcm.errors import InputError, OptionWarning
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.model.dyads import has_plain_sum
from pylpcm.model.matching import MOST_MATCHES, most_matches
from pylpcm.model.spaces import Space
from pylpcm.sampler.control import Control
from pylpcm.sampler.stopping import budget
from pylpcm.sampler.strategy.records import Evaluation

MOST_DIMENSIONS = 3
# A shard of fewer dyads would take about as long as waking its thread.
DYADS_OF_A_SHARD, MOST_SHARDS = 250_000, 16
# With fewer, a second thread gains nothing on a mesh.
ACTORS_TO_SHARE_A_MESH = 8000
# These only serve to tell users what an exact run would cost.
DYADS_OF_A_SECOND, USUAL_BURNIN = 2e9, 72


def choose_evaluation(
    model: Model, control: Control, resident: bool, may_steer: bool, prefers_approximate: bool
) -> Evaluation:
    """If the approximation is wanted and does not apply, say so with the exact run's cost."""
    obstacle = uncovered(model, control)
    is_asked = control.likelihood == "approximate"
    is_wanted = is_asked or (control.likelihood == "auto" and prefers_approximate)
    if is_wanted and obstacle:
        fact = f"The approximate likelihood does not cover {obstacle}."
        cost = _describe_exact_cost(model, control)
        if is_asked:
            raise InputError(f'{fact} Change that, or set {say:likelihood="exact"}, which {cost}.')
        warn(
            f"{fact} So this run is exact, and {cost}. "
            f'To accept that, set {say:likelihood="exact"}.',
            OptionWarning,
        )
    mode = "approximate" if is_wanted else "steered" if may_steer else "exact"
    # The paper's kernel goes through the pairs within a mode too, and the general one does not.
    n, first_mode = model.network.n, 0 if has_plain_sum(model) else model.responses.first_mode
    pairs = first_mode * (n - first_mode) or n * (n - 1) / 2
    shards = 2 ** int(math.log2(min(max(pairs / DYADS_OF_A_SHARD, 1), MOST_SHARDS)))
    return Evaluation("exact" if obstacle else mode, resident, shards)


def threads_share_a_mesh(n: int) -> bool:
    """No draw depends on this, so it is not among the choices that a run records."""
    return n >= ACTORS_TO_SHARE_A_MESH


def uncovered(model: Model, control: Control) -> str | None:
    """Name a part of the model or the settings that the approximation does not cover, if any."""
    paired = [
        c.name
        for c, x in zip(model.coefficients, model.covariates, strict=True)
        if x.table is not None and x.groups is None
    ]
    obstacles = {
        "ties that are not binary": not model.family.is_binary,
        "a model without a latent space": not model.d,
        f"the {model.space.name} term": model.space is not Space.euclidean,
        "an inferred dimension": model.infers_d,
        f"more than {MOST_DIMENSIONS} dimensions": model.d > MOST_DIMENSIONS,
        f"a covariate of pairs other than nodematch ({', '.join(paired[:3])})": paired,
        f"more than {MOST_MATCHES} nodematch terms": most_matches(model) > MOST_MATCHES,
        "the mutual term": model.mutual is not None,
        "offsets": model.offsets,
        "self-ties": model.responses.loops,
        f'{say:moves="paper"}': control.moves == "paper",
        say("position_scale"): control.position_scale is not None,
    }
    return next((obstacle for obstacle, holds in obstacles.items() if holds), None)


def _describe_exact_cost(model: Model, control: Control) -> str:
    """Describe what an exact run would cost, as the predicate of a sentence."""
    seconds = budget.work_of_a_sweep(model, None, False) / DYADS_OF_A_SECOND
    burnin = USUAL_BURNIN if control.burnin is None else control.burnin
    usual = min(budget.FEWEST_COSTLY_SWEEPS, control.max_sweeps or math.inf)
    asked = (control.sample_size or 0) * (control.interval or budget.FIXED_LENGTH_INTERVAL)
    sweeps = control.chains * burnin + (asked or control.chains * usual)
    return (
        f"visits all {model.responses.n_observed:,} dyads at each step: roughly {_time(seconds)} "
        f"of one core for a sweep, and {_time(sweeps * seconds)} or more for the fit"
    )


def _time(seconds: float) -> str:
    for unit, length in ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    if seconds >= 2:
        return f"{seconds:.0f} seconds"
    return f"{max(seconds, 0.001):.1g} seconds" if seconds < 0.95 else "a second"
