"""Sums and extremes, over the observed dyads, of covariates that have no table.

Each is a sender's part plus a receiver's, so these take time in actors + unobserved dyads.
"""

from collections.abc import Sequence

import numpy as np

from pylpcm.model.covariates import Array, Covariate, design
from pylpcm.model.responses import DYADS_OF_A_BLOCK, Responses
from pylpcm.network.network import Pairs


def summed_products(covariates: Sequence[Covariate], responses: Responses) -> Array:
    """X'X, for the design X of the observed dyads."""
    sent, received = (
        np.array(parts) for parts in zip(*(_parts(x, responses) for x in covariates), strict=True)
    )
    crossed = np.outer(sent.sum(axis=1), received.sum(axis=1))
    total = received.shape[1] * (sent @ sent.T) + sent.shape[1] * (received @ received.T)
    total += crossed + crossed.T
    if not responses.first_mode:
        sent += received
        total = (total - sent @ sent.T) / (1 if responses.directed else 2)
    own = np.arange(responses.n * responses.loops)
    for sign, pairs in ((1, np.column_stack([own, own])), (-1, responses.unobserved)):
        for first in range(0, len(pairs), DYADS_OF_A_BLOCK):
            X = design(covariates, *pairs[first : first + DYADS_OF_A_BLOCK].T)
            total += sign * (X.T @ X)
    return total


def extremes(covariate: Covariate, responses: Responses) -> tuple[float, float]:
    """Its least and its greatest value."""
    (sent, received), own = _parts(covariate, responses), np.arange(responses.n)
    absent = responses.unobserved - (0, responses.first_mode)
    is_own = responses.unobserved[:, 0] == responses.unobserved[:, 1]
    if not responses.first_mode:
        mirrored = absent[:0] if responses.directed else absent[~is_own, ::-1]
        absent = np.concatenate([absent[~is_own], mirrored, np.column_stack([own, own])])
    own = np.delete(own, responses.unobserved[is_own, 0]) if responses.loops else own[:0]
    on_loops = covariate.at(own, own)
    low, high = _least(sent, received, absent), -_least(-sent, -received, absent)
    return on_loops.min(initial=low), on_loops.max(initial=high)


def _parts(covariate: Covariate, responses: Responses) -> tuple[Array, Array]:
    """Of the actors that can send, with the constant, and of those that can receive."""
    sent, received = (
        np.zeros(responses.n) if part is None else part
        for part in (covariate.sender, covariate.receiver)
    )
    first = responses.first_mode
    return covariate.constant + sent[: first or None], np.asarray(received[first:], float)


def _least(sent: Array, received: Array, absent: Pairs) -> float:
    """The least sent[i] + received[j], over all but the `absent` pairs."""
    order = np.argsort(received)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    i, rank = np.divmod(np.sort(absent[:, 0] * len(order) + ranks[absent[:, 1]]), len(order))
    # A sender's best partner comes after the unbroken run of lowest ranks that it lacks.
    in_run = rank == np.arange(len(i)) - np.searchsorted(i, i)
    best = np.bincount(i[in_run], minlength=len(sent))
    return float((sent + np.append(received[order], np.inf)[best]).min())
