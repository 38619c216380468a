"""A binary network's ties and gaps as lists, which is how the approximate likelihood reads them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.responses import Responses

TIE_BATCH = 64  # as in the kernels
# The positions and slopes of two such blocks of actors stay in the cache.
ACTORS_OF_A_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class DyadList:
    """`ties` has `n_ties` pairs, and then zeros up to a whole batch.

    degrees   (actor, as sender or as receiver); an undirected tie counts half in each role
    share     of an ordered pair in a dyad
    """

    ties: NDArray[np.int32]
    n_ties: int
    unobserved: NDArray[np.int64]
    degrees: NDArray[np.float64]
    share: float


def dyad_list(responses: Responses) -> DyadList:
    pairs, n = responses.pairs, responses.n
    senders, receivers = pairs.T // ACTORS_OF_A_BLOCK
    # Ties in a row that share an actor would each wait for the last one's sum.
    shuffled = np.arange(len(pairs)) * 40503 % 65536
    order = np.argsort((senders * n + receivers) * 65536 + shuffled, kind="stable")
    ties = np.zeros((-(-len(pairs) // TIE_BATCH) * TIE_BATCH, 2), np.int32)
    ties[: len(pairs)] = pairs[order]
    degrees = np.column_stack([np.bincount(ends, minlength=n) for ends in pairs.T]).astype(float)
    has_roles = responses.directed or responses.first_mode
    if not has_roles:
        degrees[:] = degrees.mean(axis=1, keepdims=True)
    return DyadList(ties, len(pairs), responses.unobserved, degrees, 1.0 if has_roles else 0.5)
