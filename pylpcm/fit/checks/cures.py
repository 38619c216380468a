"""The terms or the family that would mend each kind of misfit."""

import numpy as np

from pylpcm.fit.checks.finding import Cure
from pylpcm.messages import say
from pylpcm.model import Model
from pylpcm.model.families import Link
from pylpcm.model.families.advice import MOST_GRADES, looks_graded

NONE = "We offer no term or family for that."
LATER = Cure("The other misfit may cause this, so mend that first.")
SHARE_OF_A_TOP_GRADE = 0.03


def missing_activity(model: Model) -> tuple[str, ...]:
    """Name the random effects that would let every actor have degrees of its own."""
    present = {effect.name for effect in model.random_effects}
    if not model.responses.directed:
        return () if present else ("rsociality",)
    missing = tuple(f"r{role}" for role in ("sender", "receiver") if role not in present)
    return () if len(present) > 1 else missing


def by_activity(model: Model) -> Cure:
    terms = missing_activity(model)
    return Cure(f"Add {' + '.join(terms)} to the formula.", terms) if terms else Cure(NONE)


def by_mutual(model: Model) -> Cure:
    family = model.family
    if model.mutual is not None:
        return Cure(NONE)
    if family.has_hurdle:
        return Cure("Add mutual to the formula.", ("mutual",))
    if len(np.unique(model.responses.values)) < 2:
        return _without_values(model)
    if family.is_signed or _are_grades(model):
        return Cure(
            f"We offer no term for that under the {family.name} family. To study it, fit the ties "
            "without their values, and add mutual."
        )
    hurdle = "hurdle.negative.binomial" if _are_whole(model) else "hurdle.lognormal"
    return Cure(f'Use {say:family="{hurdle}"}, and add mutual.', ("mutual",), hurdle)


def by_family(model: Model, varies_less: bool = False) -> Cure:
    """Choose the next family to try. The steps only go forward, so none comes twice.

    No negative binomial suits counts that vary less than the model's.
    """
    family, values = model.family, model.responses.values
    levels = len(np.unique(values))
    if levels < 2:
        return _without_values(model)
    are_few = levels < min(MOST_GRADES, len(values) / 10) and values.min() > 0
    if _are_grades(model) or (varies_less and are_few):
        steps = ["ordinal"]
    elif values.min() < 0 or family.name == "ordinal":
        steps = []
    elif _are_whole(model) and not varies_less:
        steps = ["negative.binomial", "hurdle.negative.binomial", "hurdle.lognormal"]
    else:
        steps = ["hurdle.lognormal"]
    steps = steps[steps.index(family.name) + 1 :] if family.name in steps else steps
    steps = [step for step in steps if model.mutual is None or step.startswith("hurdle")]
    if not steps:
        return Cure(NONE)
    if np.ndim(getattr(family, "trials", 1)):  # which the other families take as an exposure
        return Cure(
            f'Use {say:family="{steps[0]}"}, with offset(log(trials)) in place of {say:fam_par}.'
        )
    has_settings = family.has_dispersion or family.name.startswith("binomial")
    without = ", without the present family's settings" * has_settings
    return Cure(f'Use {say:family="{steps[0]}"}{without}.', (), steps[0])


def _without_values(model: Model) -> Cure:
    if model.family.is_binary:
        return Cure(NONE)
    binary = f'{say:family="Bernoulli"}'
    return Cure(
        f"All the ties have one value, so use {binary}, or give their values as {say:response}."
    )


def _are_grades(model: Model) -> bool:
    """Tell grades from small counts, whose largest value is a rare one."""
    values = model.responses.values
    if not looks_graded(values) or values.max() <= 0:
        return False
    are_counts = _are_whole(model) and values.min() > 0 and model.family.link is Link.log
    return not are_counts or bool(np.mean(values == values.max()) >= SHARE_OF_A_TOP_GRADE)


def _are_whole(model: Model) -> bool:
    return not (model.responses.values % 1).any()
