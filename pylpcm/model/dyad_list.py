"""A binary network's ties and unobserved dyads as the lists that the approximation reads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.matching import Groups
from pylpcm.model.responses import Responses, pair_matrix

TIE_GROUP = 8  # as in the kernels
# Within so many places actors are sorted by degree, so that a group's lists are about as long.
PLACES_OF_A_WINDOW = 8192
DIFFUSION_STEPS = 32


@dataclass(frozen=True, eq=False)
class DyadList:
    """The ties as lists of partners, laid out as simd/mesh.h describes.

    degrees   (actor, as sender or as receiver); an undirected tie counts half in each role
    share     the fraction of a dyad that an ordered pair stands for: 1, or 1/2 if undirected
    groups    of the actors who share an attribute, if a covariate marks those
    """

    actors: NDArray[np.int32]
    lengths: NDArray[np.int32]
    partners: NDArray[np.int32]
    n_ties: int
    unobserved: NDArray[np.int64]
    degrees: NDArray[np.float64]
    share: float
    groups: Groups | None


def dyad_list(responses: Responses, groups: Groups | None = None) -> DyadList:
    pairs, n = responses.pairs, responses.n
    degrees = np.column_stack([np.bincount(ends, minlength=n) for ends in pairs.T]).astype(float)
    has_roles = responses.directed or responses.first_mode
    if not has_roles:
        degrees[:] = degrees.mean(axis=1, keepdims=True)
    share = 1.0 if has_roles else 0.5
    return DyadList(*_grouped(pairs, n), len(pairs), responses.unobserved, degrees, share, groups)


def _grouped(
    pairs: NDArray[np.int64], n: int
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]:
    counts = np.bincount(pairs.ravel(), minlength=n)
    actors = _partners_together(pairs, counts)
    actors = actors[np.lexsort((-counts[actors], np.arange(n) // PLACES_OF_A_WINDOW))]
    counts = np.pad(counts[actors], (0, -n % TIE_GROUP))
    lengths = counts.reshape(-1, TIE_GROUP).max(axis=1)
    partners = np.arange(len(counts), dtype=np.int32).reshape(-1, TIE_GROUP).repeat(lengths, axis=0)

    first, second = np.argsort(actors)[pairs.T]
    own, other = np.divmod(np.sort(np.r_[first * n + second, second * n + first]), n)
    rank = np.arange(len(own)) - (counts.cumsum() - counts)[own]
    partners[(lengths.cumsum() - lengths)[own // TIE_GROUP] + rank, own % TIE_GROUP] = other
    return actors.astype(np.int32), lengths.astype(np.int32), partners


def _partners_together(pairs: NDArray[np.int64], counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Order the actors so that partners lie close in memory, which suits the cache.

    Random levels are diffused along the ties, where they even out within groups, and are sorted.
    """
    n = len(counts)
    ties = pair_matrix(n, pairs)
    level = np.random.default_rng(0).random(n)
    for _ in range(DIFFUSION_STEPS):
        level += (ties @ level + level @ ties) / np.maximum(counts, 1)
    return np.argsort(level, kind="stable")
