"""The intercept, written out as `Intercept`, `intercept`, `1(...)` or `edges`."""

from functools import partial

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, FixedEffect, TermKind

IMPLICIT = FixedEffect("(Intercept)", is_intercept=True)


def _add(name: str, draft: Draft, arguments: Arguments) -> None:
    if draft.has_intercept:
        raise arguments.error("The formula already has an intercept. Keep only one.")
    mean, var = arguments.get("mean", checks.real), arguments.get("var", checks.positive)
    draft.fixed_effects.append(
        FixedEffect(name, is_intercept=True, mean=mean, var=var, source=arguments)
    )


INTERCEPT = TermKind(("mean", "var"), partial(_add, IMPLICIT.name))
EDGES = TermKind(("mean", "var"), partial(_add, "edges"))
