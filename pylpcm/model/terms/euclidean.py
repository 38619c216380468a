"""`euclidean(d, G, ...)`: the log-odds of a tie fall with the distance between two actors."""

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.draft import Draft, LatentSpace, TermKind
from pylpcm.model.mixtures import LATENTNET_PARAMETERS, choose_mixture


def _add(draft: Draft, arguments: Arguments) -> None:
    if draft.space is not None:
        raise arguments.error("A formula can have only one latent space term.")
    d = arguments.get("d", lambda name, value: checks.whole(name, value, 1, checks.MAX_D))
    if d is None:
        name = arguments.term.name
        raise arguments.error(f"{name}() needs d, the number of dimensions, as in {name}(d=2).")
    n = draft.network.n
    if d > (most := max(n - 1, 2)):
        message = f"{n} actors cannot fill {d} dimensions. Use d={most} or fewer."
        raise arguments.error(message, "d")
    draft.space = LatentSpace(d, choose_mixture(arguments, n, d, draft.prior))


EUCLIDEAN = TermKind(("d", "G", *LATENTNET_PARAMETERS), _add)
