"""What all terms with coefficients share: their priors and the limit on their number."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Covariate
from pylpcm.model.draft import Draft, FixedEffect, TermKind
from pylpcm.network import Network

# Each of a term's coefficients by name, with its covariate.
Columns: TypeAlias = Iterable[tuple[str, Covariate]]
Recipe: TypeAlias = Callable[[Network, Arguments], Columns]


def fixed_term(recipe: Recipe, *parameters: str, needs: str | None = None) -> TermKind:
    """Make a kind of term that takes `mean` and `var` after its own parameters."""
    return TermKind((*parameters, "mean", "var"), partial(_add, recipe), needs)


def _add(recipe: Recipe, draft: Draft, arguments: Arguments) -> None:
    room = checks.MAX_COEFFICIENTS - len(draft.fixed_effects)
    columns = list(islice(recipe(draft.network, arguments), room + 1))
    if len(columns) > room:
        raise arguments.error(
            f"This takes the model past {checks.MAX_COEFFICIENTS} coefficients. Choose fewer "
            "levels, take a number as a number (nodecov, absdiff), or use random effects."
        )
    if not columns:
        raise arguments.error(
            "This term has no level left once the reference level is dropped, so it has no "
            "coefficient. Leave it out."
        )
    means = one_each(arguments, "mean", checks.real, len(columns))
    variances = one_each(arguments, "var", checks.positive, len(columns))
    draft.fixed_effects += [
        FixedEffect(name, _on_self_pairs(covariate, draft.network), mean, var, arguments)
        for (name, covariate), mean, var in zip(columns, means, variances, strict=True)
    ]


def _on_self_pairs(x: Covariate, network: Network) -> Covariate:
    """Extend a covariate to self-ties. As in ergm, the actor is by default both of their ends."""
    if not network.loops or x.own is not None:
        return x
    everyone = np.arange(network.n)
    return replace(x, own=x.of_pairs(everyone, everyone))


def one_each(
    arguments: Arguments, name: str, check: Callable[[str, Any], float], count: int
) -> tuple[float | None, ...]:
    values = arguments.get(name, partial(checks.one_or_several, check=check))
    if not isinstance(values, tuple):
        return (values,) * count
    if count % len(values):  # otherwise they are recycled, as in R
        message = f"{name} needs one number, or one for each of the term's {count} coefficients."
        raise arguments.error(message, name)
    return values * (count // len(values))
