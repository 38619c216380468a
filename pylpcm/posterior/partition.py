"""The partition of least expected variation of information from the draws' partitions.

The variation of information, VI, is H(a) + H(b) - 2 I(a, b) (Meila 2007). It needs no matching of
labels, so it spans every G (Wade and Ghahramani 2018). The search moves actors and merges
clusters for as long as that helps, from several starts, so its minimum may be a local one.
"""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import xlogy

from pylpcm.model.covariates import Array

Labels = NDArray[np.integer[Any]]

# So many draws are scored as starts. The search takes the best with each number of clusters.
SCORED_DRAWS = 40
# A smaller gain, in bits, is rounding.
LEAST_GAIN = 1e-10


def numbered(labels: Labels) -> NDArray[np.intp]:
    """Number the clusters from 0, in the order of the first actor in each."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]


def adjusted_rand_index(first: Labels, second: Labels) -> float:
    """Compute Hubert and Arabie's (1985) index: 1 for equal partitions, and 0 by chance."""

    def pairs_together(*labels: Labels) -> int:
        cells = sum(numbered(x) * len(x) ** k for k, x in enumerate(labels))
        sizes = np.unique(cells, return_counts=True)[1]
        return int((sizes * (sizes - 1) // 2).sum())

    pairs = len(first) * (len(first) - 1) // 2
    both, one, other = pairs_together(first, second), pairs_together(first), pairs_together(second)
    if both == one == other:  # this covers the trivial partitions, where the formula is 0 / 0
        return 1.0
    expected = one * other / pairs
    return (both - expected) / ((one + other) / 2 - expected)


class Partitions:
    """The draws' labels, (draw, n), against which any partition numbered from 0 is measured."""

    def __init__(self, labels: Labels) -> None:
        self._labels, (self._draws, self._n) = labels, labels.shape
        self._width = int(labels.max()) + 1
        # It has a row for each actor, and a column for each cluster of each draw.
        columns = (labels.T + self._width * np.arange(self._draws, dtype=np.int32)).ravel()
        starts = self._draws * np.arange(self._n + 1, dtype=np.int32)
        shape = self._n, self._draws * self._width
        self._members = sparse.csr_array((np.ones(columns.size), columns, starts), shape)

    def distances(self, partition: Labels) -> Array:
        """Return each draw's VI from the partition, in bits."""
        return self._distances(self._overlaps(partition))

    def disagreement(self, partition: Labels) -> float:
        """Return the mean share of pairs that only one of a draw and the partition joins."""
        squares = (np.square(x).sum() for x in (self._sizes, self._overlaps(partition)))
        in_draws, in_both = (float(total) / self._draws for total in squares)
        in_partition = float(np.square(np.bincount(partition)).sum())
        return (in_draws + in_partition - 2 * in_both) / (self._n * (self._n - 1))

    def companionship(self, partition: Labels) -> Array:
        """Return each actor's chance of sharing a cluster with another member of each, (n, K).

        For an actor who has a cluster to itself, that column has its chance of being alone.
        """
        own = _indicators(partition)
        others = own.sum(axis=0) - own
        shared = self._members @ self._overlaps(partition) / self._draws - own
        alone = self._members @ (1.0 * (self._sizes == 1)) / self._draws
        return np.where(others > 0, shared / np.maximum(others, 1), alone[:, None])

    def best(self) -> NDArray[np.intp]:
        rows = np.unique(np.linspace(0, self._draws - 1, SCORED_DRAWS).astype(int))
        ranked = sorted((numbered(self._labels[row]) for row in rows), key=self._loss, reverse=True)
        starts = {0: np.zeros(self._n, np.intp)} | {int(start.max()): start for start in ranked}
        return min(map(self._improved, starts.values()), key=self._loss)

    @cached_property
    def _sizes(self) -> Array:
        return np.asarray(self._members.sum(axis=0))

    def _overlaps(self, partition: Labels) -> Array:
        """Count the actors in each cluster of each draw (row) and of the partition (column)."""
        return np.asarray(self._members.T @ _indicators(partition))

    def _distances(self, overlaps: Array) -> Array:
        of_draws = _x_log_x(self._sizes) - 2 * _x_log_x(overlaps).sum(axis=1)
        of_partition = _x_log_x(overlaps[: self._width].sum(axis=0)).sum()
        return np.maximum(of_draws.reshape(self._draws, -1).sum(axis=1) + of_partition, 0) / self._n

    def _loss(self, partition: Labels) -> float:
        return float(self.distances(partition).mean())

    def _improved(self, partition: NDArray[np.intp]) -> NDArray[np.intp]:
        while True:
            better = self._with_actors_moved(partition)
            if better is None and (better := self._with_clusters_merged(partition)) is None:
                return partition
            partition = better

    def _with_actors_moved(self, partition: NDArray[np.intp]) -> NDArray[np.intp] | None:
        """Move all who would gain alone. If together they do not, halve them to the keenest."""
        overlaps = np.pad(self._overlaps(partition), ((0, 0), (0, 1)))  # with a new cluster
        everyone, loss = np.arange(self._n), self._loss(partition)
        joining, staying = (self._cost_of_joining(overlaps, less) for less in (0, 1))
        joining[everyone, partition] = np.inf
        gains = (staying[everyone, partition] - joining.min(axis=1)) / self._n
        movers = np.argsort(-gains)[: np.sum(gains > LEAST_GAIN)]
        while len(movers):
            moved = partition.copy()
            moved[movers] = joining[movers].argmin(axis=1)
            if self._loss(moved := numbered(moved)) < loss - LEAST_GAIN / 2:
                return moved
            movers = movers[: len(movers) // 2]
        return None

    def _cost_of_joining(self, overlaps: Array, less: int) -> Array:
        """Return n times what each actor would add to the loss in each cluster.

        `less` is 1 for the actor's own cluster, whose counts hold the actor already.
        """
        sizes = overlaps[: self._width].sum(axis=0)
        shared = self._members @ _step(np.maximum(overlaps - less, 0))
        return np.asarray(_step(np.maximum(sizes - less, 0)) - 2 * shared / self._draws)

    def _with_clusters_merged(self, partition: NDArray[np.intp]) -> NDArray[np.intp] | None:
        overlaps, sizes = self._overlaps(partition), np.bincount(partition)

        def change(pair: tuple[int, int]) -> float:
            in_partition, in_both = (
                (_x_log_x(a + b) - _x_log_x(a) - _x_log_x(b)).sum()
                for a, b in (sizes[list(pair)], overlaps[:, pair].T)
            )
            return float(in_partition - 2 * in_both / self._draws) / self._n

        pair = min(combinations(range(len(sizes)), 2), key=change, default=None)
        if pair is None or change(pair) > -LEAST_GAIN:
            return None
        return numbered(np.where(partition == pair[1], pair[0], partition))


def _indicators(partition: Labels) -> Array:
    return 1.0 * (partition[:, None] == np.arange(partition.max() + 1))


def _x_log_x(x: Any) -> Array:
    return np.asarray(xlogy(x, x) / np.log(2))


def _step(x: Array) -> Array:
    return _x_log_x(x + 1) - _x_log_x(x)
