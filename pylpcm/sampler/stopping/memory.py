"""Estimate the memory that a run will need, before it starts."""

from pylpcm import limits
from pylpcm.messages import say
from pylpcm.model import Model
from pylpcm.model.kernel_terms import table_bytes
from pylpcm.sampler.control import Control
from pylpcm.sampler.state.draws import bytes_per_draw

# Draws are held while they are stacked, joined and aligned.
COPIES_OF_DRAWS, COPIES_OF_TABLES = 4, 2
BYTES_OF_A_TIE, BYTES_OF_AN_ACTOR_IN_A_CHAIN = 200, 200
# These cover the libraries that the diagnosis loads, and the starting layout's distances.
BYTES_OF_A_RUN, BYTES_OF_AN_ACTOR = 2**27, 2000


def check(model: Model, control: Control, length: int) -> None:
    """Refuse a run of up to `length` draws a chain that this process cannot hold."""
    n, draws = model.network.n, length * control.chains
    in_a_chain = BYTES_OF_AN_ACTOR_IN_A_CHAIN * (model.d + 1) + 16 * len(model.coefficients)
    parts = {
        f"Ask for a smaller {say:sample_size}, with a longer {say:interval} for as many sweeps.": (
            COPIES_OF_DRAWS * draws * bytes_per_draw(model)
        ),
        "Use fewer terms that hold a value for every dyad, such as edgecov.": (
            COPIES_OF_TABLES * table_bytes(model)
        ),
        f"Use fewer {say:chains}, or allow the process more memory.": (
            BYTES_OF_A_RUN
            + BYTES_OF_A_TIE * len(model.responses.pairs)
            + n * (BYTES_OF_AN_ACTOR + control.chains * in_a_chain)
        ),
    }
    what = f"A run of {n:,} actors with up to {draws:,} draws"
    limits.check_memory(sum(parts.values()), what, max(parts, key=parts.__getitem__))
