"""`mutual`: how much a tie back raises the log-odds of a tie (Holland and Leinhardt 1981)."""

import numpy as np

from pylpcm.messages import say, warn
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Covariate
from pylpcm.model.draft import Draft, FixedEffect, TermKind
from pylpcm.model.families import Family
from pylpcm.model.model import LARGEST_MUTUAL
from pylpcm.model.responses import Responses

# Fewer ties than this could all be returned by chance.
TIES_THAT_TELL = 20
ERGMS_PARAMETERS = ("same", "by", "diff", "keep", "levels")


def _add(draft: Draft, arguments: Arguments) -> None:
    if not draft.network.directed:
        raise arguments.error(
            "mutual is for a directed network, and this one is not "
            f"({draft.network.describe()}). All its ties are mutual, so leave the term out."
        )
    if any(effect.is_mutual for effect in draft.fixed_effects):
        raise arguments.error("The formula already has mutual. Keep only one.")
    for name in ERGMS_PARAMETERS:
        if name in arguments:
            raise arguments.error(
                "mutual() by an attribute is not supported. Leave that out.", name
            )
    mean, var = arguments.get("mean", checks.real), arguments.get("var", checks.positive)
    if mean is not None and abs(mean) > LARGEST_MUTUAL:
        raise arguments.error(f"mean must lie within {LARGEST_MUTUAL:g} of 0.", "mean")
    draft.fixed_effects.append(FixedEffect("mutual", Covariate(), mean, var, arguments, True))


def place_of_mutual(
    effects: list[FixedEffect], coefficients: int, family: Family, responses: Responses
) -> int | None:
    """Find its place among the coefficients, which end with the `effects`, and check its use."""
    place, source = next(((k, e.source) for k, e in enumerate(effects) if e.is_mutual), (0, None))
    if source is None:
        return None
    if not family.has_hurdle:
        raise source.error(
            f"mutual concerns whether there is a tie, which the {family.name} family does not "
            f'describe apart from its value. Use {say:family="Bernoulli"}, "hurdle.lognormal" or '
            '"hurdle.negative.binomial", or leave the term out.'
        )
    back = responses.at(*responses.pairs[:, ::-1].T)
    if np.sum(back > 0) >= TIES_THAT_TELL and np.all(back != 0):
        warn(
            "Every tie is returned, so only its prior keeps mutual from growing without end. "
            f"If the network is undirected, read it with {say:directed=False}."
        )
    return place + coefficients - len(effects)


TERMS = {"mutual": TermKind((*ERGMS_PARAMETERS, "mean", "var"), _add)}
