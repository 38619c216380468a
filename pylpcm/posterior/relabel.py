"""Undo label switching by iterated square assignment (Wyse and Friel 2012).

Each draw takes the permutation of its labels that agrees most with the other relabelled draws.
Draws enter in order of their number of occupied components. They enter in batches that double
in size, where the original takes them singly, and all are then revisited until none changes.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from pylpcm.model.covariates import Array
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw

# Up to this G, scoring every permutation at once beats calling the solver for each draw.
MAX_G_ENUMERATED = 5
MAX_PASSES = 100

Labels = NDArray[np.int16]


@dataclass(frozen=True, eq=False)
class Relabelling:
    """The result of relabelling.

    `cluster_of[t, k]` is the cluster that component k of draw t stands for, both from 0.

    `counts[i, g]` is the number of draws that put actor i in cluster g.
    """

    cluster_of: Labels
    counts: Array

    def labels(self, labels: ByDraw, draws: slice = slice(None)) -> Labels:
        """Translate the sampled labels, (draw, n), of those draws to clusters."""
        cluster_of, clusters = self.cluster_of[draws], np.empty(labels.shape, np.int16)
        for block in blocks(*labels.shape):
            clusters[block] = np.take_along_axis(cluster_of[block], labels[block], axis=1)
        return clusters

    def among(self, draws: NDArray[np.bool_], labels: ByDraw) -> "Relabelling":
        """Keep only some of the draws, whose sampled labels are given."""
        return Relabelling(self.cluster_of[draws], _count(labels, self.cluster_of[draws]))

    def components(self, values: NDArray[np.floating]) -> NDArray[np.floating]:
        """Put each draw's values, (draw, G, ...), in the order of the clusters."""
        ordered = np.empty_like(values)
        ordered[np.arange(len(values))[:, None], self.cluster_of] = values
        return ordered


def relabel(
    labels: ByDraw,
    G: int,
    occupied: NDArray[np.int32],
    reference: NDArray[np.int64] | None = None,
) -> Relabelling:
    """Relabel draws, (draw, n), that all have G components, to agree with any labels from 1."""
    draws, n = labels.shape
    cluster_of = np.tile(np.arange(G, dtype=np.int16), (draws, 1))
    counts = np.zeros((n, G))

    order = np.argsort(occupied, kind="stable")
    entered = 0
    while entered < draws:
        batch = order[entered : 2 * entered + 1]
        cluster_of[batch] = _improve(labels[batch], cluster_of[batch], counts)
        counts += _count(labels[batch], cluster_of[batch])
        entered += len(batch)

    for _ in range(MAX_PASSES):
        improved = _improve(labels, cluster_of, counts)
        changed = (improved != cluster_of).any(axis=1)
        if not changed.any():
            break
        counts -= _count(labels[changed], cluster_of[changed])
        counts += _count(labels[changed], improved[changed])
        cluster_of = improved

    ranking = _rank_clusters(counts) if reference is None else rank_like(counts, reference)
    return Relabelling(np.argsort(ranking).astype(np.int16)[cluster_of], counts[:, ranking])


def _count(labels: ByDraw, cluster_of: Labels) -> Array:
    n, G = labels.shape[1], cluster_of.shape[1]
    counts = np.zeros(n * G)
    for block in blocks(len(labels), n):
        cells = np.take_along_axis(cluster_of[block], labels[block], axis=1) + G * np.arange(n)
        if 4 * len(cells) < G:  # a whole table for so few draws would be mostly zeros
            for of_one_draw in cells:
                counts[of_one_draw] += 1
        else:
            counts += np.bincount(cells.ravel(), minlength=n * G)
    return counts.reshape(n, G)


def _improve(labels: ByDraw, cluster_of: Labels, counts: Array) -> Labels:
    """Find each draw's best permutation. A draw keeps its own in a tie, so that the passes end."""
    n, G = counts.shape
    improved = cluster_of.copy()
    for block in blocks(len(labels), max(n, G * G)):
        agreement = _agreement(labels[block], counts)
        score = _score(agreement, cluster_of[block])
        # Nothing beats a draw whose every component already has its favourite cluster.
        doubtful = np.flatnonzero(score < agreement.max(axis=2).sum(axis=1))
        if doubtful.size:
            best = _assign(agreement[doubtful])
            better = _score(agreement[doubtful], best) > score[doubtful]
            improved[block.start + doubtful[better]] = best[better]
    return improved


def _agreement(labels: Labels, counts: Array) -> Array:
    """Return, at [t, k, g], how often the members of draw t's component k were in cluster g."""
    (draws, n), G = labels.shape, counts.shape[1]
    rows = (labels.T + G * np.arange(draws, dtype=np.int32)).ravel()
    starts = draws * np.arange(n + 1, dtype=np.int32)
    members = csc_array((np.ones(rows.size), rows, starts), shape=(draws * G, n))
    return (members @ counts).reshape(draws, G, G)


def _score(agreement: Array, cluster_of: Labels) -> Array:
    return np.take_along_axis(agreement, cluster_of[..., None], axis=2).sum(axis=(1, 2))


def _assign(agreement: Array) -> Labels:
    G = agreement.shape[1]
    if G > MAX_G_ENUMERATED:
        from scipy.optimize import linear_sum_assignment  # slow to import

        solved = [linear_sum_assignment(matrix, maximize=True)[1] for matrix in agreement]
        return np.array(solved, dtype=np.int16)
    candidates = np.array(list(permutations(range(G))), dtype=np.int16)
    indicators = np.eye(G)[candidates].reshape(-1, G * G)
    return candidates[(agreement.reshape(-1, G * G) @ indicators.T).argmax(axis=1)]


def _rank_clusters(counts: Array) -> NDArray[np.intp]:
    """Order clusters by the first actor they hold; those that hold none go last, largest first."""
    n, G = counts.shape
    first_actor = np.full(G, n)
    held, first = np.unique(counts.argmax(axis=1), return_index=True)
    first_actor[held] = first
    return np.lexsort((-counts.sum(axis=0), first_actor))


def rank_like(counts: Array, reference: NDArray[np.int64]) -> NDArray[np.intp]:
    """Order clusters by the label of the reference that each shares most with."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    labels = np.arange(1, max(counts.shape[1], reference.max()) + 1)
    return linear_sum_assignment((labels[:, None] == reference) @ counts, maximize=True)[1]
