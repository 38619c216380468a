"""`euclidean`, `euclidean2` and `bilinear`: a position for each actor, in d dimensions."""

from functools import partial

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, TermKind
from pylpcm.model.mixtures.choice import LATENTNET_PARAMETERS, choose_mixture
from pylpcm.model.spaces import Space


def _add(space: Space, draft: Draft, arguments: Arguments) -> None:
    if draft.d:
        raise arguments.error("A formula can have only one latent space term.")
    d = arguments.require("d", partial(checks.whole, low=1, high=checks.MAX_D), "d=2")
    n = draft.network.n
    if d > (most := max(n - 1, 2)):
        message = f"{n} actors cannot fill {d} dimensions. Use d={most} or fewer."
        raise arguments.error(message, "d")
    draft.space, draft.d = space, d
    draft.mixture = choose_mixture(arguments, n, d, draft.prior, draft.G)


TERMS = {
    space.name: TermKind(("d", "G", *LATENTNET_PARAMETERS), partial(_add, space)) for space in Space
}
