"""Find out whether a peer's choice of G would survive another seed."""

from collections.abc import Callable
from dataclasses import replace

from pylpcm.errors import ConvergenceWarning
from pylpcm.fit.options import derived_seed
from pylpcm.messages import warn
from pylpcm.studies.result import Result
from pylpcm.studies.specification import Task

SECOND_SEED_STREAM = 0x73656564


def with_swing(result: Result, task: Task, run: Callable[[Task], Result]) -> Result:
    """Refit the best two G, and note it if a BIC moves by more than the gap between them."""
    scores = result.scores
    if result.criterion != "BIC" or len(scores) < 2:
        return result
    best, second = sorted(scores, key=scores.__getitem__)[:2]
    seed = derived_seed(task.seed, (SECOND_SEED_STREAM,))
    again = run(replace(task, G=tuple(sorted((best, second))), seed=seed)).scores
    swing, G = max(((abs(again[g] - scores[g]), g) for g in again), default=(0.0, best))
    if swing <= (gap := scores[second] - scores[best]):
        return result
    note = (
        f"Another seed moves its BIC at G = {G} by {swing:.3g}, which is more than the {gap:.3g} "
        f"between G = {best} and G = {second}. So it does not tell those two apart."
    )
    warn(f"{result.method}: {note}", ConvergenceWarning)
    return replace(result, warnings=(*result.warnings, note))
