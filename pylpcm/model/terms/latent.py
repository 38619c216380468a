"""`euclidean`, `euclidean2` and `bilinear`: a position for each actor, in d dimensions."""

import math
from functools import partial
from typing import Any

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import is_vector
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, TermKind
from pylpcm.model.mixtures.choice import LATENTNET_PARAMETERS, choose_mixture
from pylpcm.model.spaces import Space


def _add(space: Space, draft: Draft, arguments: Arguments) -> None:
    if draft.d:
        raise arguments.error("A formula can have only one latent space term.")
    n = draft.network.n
    most = max(n - 1, 2)
    low, high = arguments.require("d", lambda _, value: _read_d(value, most), "d=2")
    if high > most:
        message = f"{n} actors cannot fill {high} dimensions. Use d={most} or fewer."
        raise arguments.error(message, "d")
    draft.space, draft.d, draft.d_range = space, low, (low, high) if low < high else None
    draft.mixture = choose_mixture(arguments, n, low, draft.prior, draft.G, infers_d=low < high)


def _read_d(value: Any, most: int) -> tuple[int, int]:
    """Return the least and the greatest dimension."""
    if isinstance(value, str) and value == "auto":
        return 1, min(checks.AUTOMATIC_D, most)
    if not is_vector(value):
        if math.isnan(checks.as_number(value)):
            raise checks.refusal("d", 'a whole number, a range such as 1:8, or "auto"', value)
        return (checks.whole("d", value, 1, checks.MAX_D),) * 2
    values = checks.several("d", value, checks.real)
    if min(values) < 1 or max(values) > checks.MAX_D:
        raise InputError(f"A range for d must lie within 1:{checks.MAX_D}.")
    if values != tuple(range(int(values[0]), int(values[-1]) + 1)):
        raise InputError("A range for d must be whole numbers that rise in steps of 1, as in 1:8.")
    return int(values[0]), int(values[-1])


TERMS = {
    space.name: TermKind(("d", "G", *LATENTNET_PARAMETERS), partial(_add, space)) for space in Space
}
