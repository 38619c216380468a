"""The lists of dyads on which a sum over all dyads is corrected, as the kernels read them."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.model.dyadic import PADDING
from pylpcm.model.families import HurdleLogNormal, Ordinal, ValuedFamily
from pylpcm.model.families.valued import Law
from pylpcm.model.model import Model
from pylpcm.model.predictor import ties_back
from pylpcm.network.network import Pairs


@dataclass(frozen=True, eq=False)
class ListedDyads:
    """The inputs of a `ListedSum`. Each list has `PADDING` spare entries of 0 at its end.

    ends, values    (2, entry) and (entry): the `n_pairs` of distinct actors, and then self-pairs
    row_...         the same without self-pairs, for each of their actors in turn
    loop_places     each actor's self-pair among the entries, or -1
    levels          the distinct values, with their `frequencies`; for a log-normal, its centre
    zero_level      which of the grades is 0
    constant        the part of the log-likelihood that no parameter changes
    """

    law: Law
    n_pairs: int
    ends: NDArray[np.int32]
    values: NDArray[np.float32]
    row_starts: NDArray[np.int64]
    row_ends: NDArray[np.int32]
    row_values: NDArray[np.float32]
    loop_places: NDArray[np.int32]
    levels: Array = field(default_factory=lambda: np.empty(0))
    frequencies: Array = field(default_factory=lambda: np.empty(0))
    zero_level: int = 0
    constant: float = 0.0


def listed_values(model: Model) -> ListedDyads | None:
    """List the ties with their values, if the family needs that."""
    family, responses = model.family, model.responses
    if not isinstance(family, ValuedFamily):
        return None
    levels, frequencies = np.unique(responses.values, return_counts=True)
    zero_level = family.zero_level if isinstance(family, Ordinal) else 0
    if isinstance(family, Ordinal):
        levels = np.array(family.levels)
        frequencies = np.bincount(np.searchsorted(levels, responses.values), minlength=len(levels))
        frequencies[zero_level] = responses.n_observed - len(responses.values)
    elif isinstance(family, HurdleLogNormal):
        levels, frequencies = np.array([family.centre]), np.zeros(1, int)
    constant = float(family.log_constant(responses.values, 1.0).sum())
    lists = _lists(responses.n, responses.pairs, family.coded(responses.values))
    return ListedDyads(family.law, *lists, levels, frequencies.astype(float), zero_level, constant)


def listed_unseen(model: Model) -> ListedDyads | None:
    """Under `mutual`, list any unobserved dyads whose way back is observed, with the tie back."""
    if model.mutual is None:
        return None
    pairs = model.responses.unobserved
    back = ties_back(model, *pairs.T)
    known = ~np.isnan(back)
    return (
        ListedDyads(Law.unseen, *_lists(model.responses.n, pairs[known], back[known]))
        if known.any()
        else None
    )


def _lists(
    n: int, pairs: Pairs, values: Array
) -> tuple[
    int,
    NDArray[np.int32],
    NDArray[np.float32],
    NDArray[np.int64],
    NDArray[np.int32],
    NDArray[np.float32],
    NDArray[np.int32],
]:
    """Lay out sorted pairs as the fields from `n_pairs` to `loop_places`."""
    is_loop = pairs[:, 0] == pairs[:, 1]
    # Senders take turns, since adding to one actor's gradient twice running would stall.
    turns = np.arange(len(pairs)) - np.searchsorted(pairs[:, 0], pairs[:, 0])
    order, n_pairs = np.lexsort((turns, is_loop)), int(np.sum(~is_loop))
    pairs, values = pairs[order], values[order]
    actors = pairs[:n_pairs].ravel()
    by_actor = np.argsort(actors, kind="stable") // 2
    starts = np.r_[0, np.bincount(actors, minlength=n).cumsum()].astype(np.int64)
    loop_places = np.full(n, -1, np.int32)
    loop_places[pairs[n_pairs:, 0]] = np.arange(n_pairs, len(pairs))
    return (
        n_pairs,
        *_padded(pairs, values),
        starts,
        *_padded(pairs[by_actor], values[by_actor]),
        loop_places,
    )


def _padded(pairs: Pairs, values: Array) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    ends = np.ascontiguousarray(np.pad(pairs.T, ((0, 0), (0, PADDING))), np.int32)
    return ends, np.pad(values, (0, PADDING)).astype(np.float32)
