"""Say which family suits a response, from the look of its values."""

import numpy as np

from pylpcm.messages import say
from pylpcm.model.covariates import Array

MOST_GRADES = 30
# With more distinct values than this, whole numbers look more like counts than like grades.
USUAL_GRADES = 10
LARGEST_COUNT = 1e7


def looks_graded(values: Array) -> bool:
    """Test whether the ties have a few distinct values, which recur."""
    return 2 <= len(np.unique(values)) <= min(USUAL_GRADES, len(values) / 3)


def family_advice(values: Array, dyads: int) -> str:
    """Recommend a family, in a sentence. `values` are those of the `dyads` that are not 0."""
    levels = np.unique(values[np.isfinite(values)])
    are_whole = bool(
        (levels == np.round(levels)).all() and abs(levels).max(initial=0) <= LARGEST_COUNT
    )
    are_few = looks_graded(values)
    ordinal, normal = f'{say:family="ordinal"}', f'{say:family="normal"}'
    if len(levels) == 0 or levels.tolist() == [1]:
        return f'These ties are present or absent, which suits {say:family="Bernoulli"}.'
    if levels[0] < 0:
        if are_few:
            return f"These values look like signed grades, which suit {ordinal}."
        return f"These values have both signs, which suits {normal}."
    if are_few and not are_whole:
        return f"These values look like grades, which suit {ordinal}."
    if are_whole:
        counts = f'{say:family="negative.binomial"}'
        if are_few:
            return f"If these values are grades, use {ordinal}, and if they are counts, {counts}."
        return f"These values look like counts, which suit {counts}."
    if len(values) == dyads:
        return f"These values are all positive, so their logarithms may suit {normal}."
    return f'These values are amounts with some zeros, which suit {say:family="hurdle.lognormal"}.'
