"""Paths through a sparse network, counted without a whole product or matrix of distances."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.posterior.blocks import uneven_blocks

PATHS_AT_ONCE = 1 << 20
SOURCES_AT_ONCE = 64


def two_paths(first: Any, second: Any, *masks: Any) -> Iterator[tuple[Any, ...]]:
    """Yield `first @ second` in blocks of rows, each with the same rows of every mask."""
    if first.shape[0] * second.shape[1] <= PATHS_AT_ONCE:
        yield first @ second, *masks
        return
    first, second, *by_row = map(sparse.csr_array, (first, second, *masks))
    for rows in uneven_blocks(first @ np.diff(second.indptr).astype(np.int64), PATHS_AT_ONCE):
        yield first[rows] @ second, *(mask[rows] for mask in by_row)


def reached_by_step(ties: sparse.csr_array, sources: NDArray[np.integer]) -> NDArray[np.int64]:
    """Count the pairs of a source and an actor by the length k of their shortest path."""
    counts = np.zeros(ties.shape[0] + 1, np.int64)
    for first in range(0, len(sources), SOURCES_AT_ONCE):
        found = list(_search(ties, sources[first : first + SOURCES_AT_ONCE]))
        counts[: len(found)] += found
    return counts


def _search(ties: sparse.csr_array, sources: NDArray[np.integer]) -> Iterator[int]:
    """Yield the number of pairs first reached at each step of a breadth-first search.

    All sources are searched together, each with one bit of a 64-bit word.
    """
    degrees, reached = np.diff(ties.indptr), np.zeros(ties.shape[0], np.uint64)
    frontier, news = sources, np.uint64(1) << np.arange(len(sources), dtype=np.uint64)
    reached[frontier] = news
    while len(frontier):
        yield int(np.count_nonzero(np.unpackbits(news.view(np.uint8))))
        before = reached.copy()
        np.bitwise_or.at(reached, ties[frontier].indices, np.repeat(news, degrees[frontier]))
        frontier = np.flatnonzero(reached != before)
        news = reached[frontier] ^ before[frontier]
