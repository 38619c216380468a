"""Whether models' predictive densities can be set against each other."""

from collections.abc import Mapping

import numpy as np

from pylpcm.model import Model
from pylpcm.posterior.dispersion import is_fractional

# What each `Family.measure` gives a value.
MEASURES = {
    "counts": "a probability",
    "reals": "a density",
    "zeros and reals": "a probability if it is 0 and else a density",
    "nothing": "only a quasi-likelihood",
}


def why_incomparable(models: Mapping[str, Model]) -> str | None:
    """Explain why some two of the named models' scores do not compare, if they do not."""
    (first, model), *others = models.items()
    for name, other in others:
        if not _describe_the_same(model, other):
            return (
                f"{first!r} and {name!r} describe different dyads or values, so their scores "
                "cannot be compared. Use one network and response, with loops=True if a formula "
                "has a term for self-ties."
            )
        kinds = _measure(model), _measure(other)
        if kinds[0] != kinds[1] or (
            kinds[0] == "nothing" and model.family.name != other.family.name
        ):
            return (
                f"The scores of {first!r} and {name!r} cannot be compared: the {model.family.name} "
                f"family gives a value {MEASURES[kinds[0]]}, and the {other.family.name} family "
                f"{MEASURES[kinds[1]]}, so the difference would change with the units. Judge "
                "such fits by their checks. The binomial, Poisson, ordinal and both negative "
                "binomial families do compare with each other."
            )
    return None


def _measure(model: Model) -> str:
    is_whole = model.family.measure == "nothing" and not is_fractional(model)
    return "counts" if is_whole else model.family.measure


def _describe_the_same(one: Model, other: Model) -> bool:
    parts = ("n", "directed", "first_mode", "loops", "pairs", "values", "unobserved")
    return all(
        np.array_equal(getattr(one.responses, x), getattr(other.responses, x)) for x in parts
    )
