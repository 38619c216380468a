"""Draw binary ties exactly, in time about actors + ties, without visiting every dyad.

A dyad is tied with probability expit(eta), which is the chance that a Poisson count of mean
log(1 + e^eta) is not 0. So over a block of dyads whose eta has a known bound, points are thrown at
the bound's rate, each is kept in proportion to its dyad's own rate, and a dyad that keeps any is
tied. Blocks pair a box of senders with a box of receivers, by position and effect, and are halved
until few points are wasted. The choice of blocks affects only the speed.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.predictor import Point, actor_predictor, linear_predictor
from pylpcm.model.spaces import Space
from pylpcm.network.network import Pairs
from pylpcm.posterior.blocks import uneven_blocks
from pylpcm.posterior.box_tree import box_tree

# A block is not worth halving if it takes so few points, or its rates differ by at most this ratio.
FEW_POINTS, LOOSEST_RATIO = 12.0, 20.0
AT_ONCE = 1 << 15

Nodes = NDArray[np.int64]


def can_thin(model: Model) -> bool:
    is_bounded = not (model.offsets or (model.d and model.space is Space.bilinear))
    return model.family.is_binary and model.mutual is None and is_bounded


def draw_ties(model: Model, point: Point, rng: np.random.Generator) -> Pairs:
    """Draw the ties, as sorted (m, 2) pairs."""
    point = {name: np.asarray(values, float) for name, values in point.items()}
    n, blocks, keys = model.network.n, _Blocks(model, point), [np.empty(0, np.int64)]
    for senders, receivers, rate in blocks.settled():
        for i, j, bound in blocks.candidates(senders, receivers, rate, rng):
            eta = linear_predictor(model, point, i, j)
            chance = np.where(bound < 1, _rate(eta) / bound, expit(eta))
            keys.append((i * n + j)[rng.random(len(i)) < chance])
    if model.responses.loops:
        own = np.arange(n)
        tied = rng.random(n) < expit(linear_predictor(model, point, own, own))
        keys.append(own[tied] * (n + 1))
    found = np.sort(np.concatenate(keys))
    return np.column_stack(np.divmod(found[np.diff(found, prepend=-1) > 0], n))


class _Blocks:
    """The dyads of distinct actors, as pairs of nodes from a tree of senders and one of receivers.

    A rate is in points for each dyad. At 1 it is cheaper to try each dyad once, and that is done.
    """

    def __init__(self, model: Model, point: Point) -> None:
        self._model, responses = model, model.responses
        sending, receiving = actor_predictor(model, point)
        # This is the most that the covariates of pairs add to any dyad.
        self._shared = sum(
            max(beta * x.table.min(), beta * x.table.max())
            for beta, x in zip(point["beta"], model.covariates, strict=True)
            if x.table is not None
        )
        Z, first = point["Z"] if model.d else np.empty((responses.n, 0)), responses.first_mode
        self._is_symmetric = not (responses.directed or first)
        self._senders = self._receivers = box_tree(np.column_stack([sending, Z])[: first or None])
        if not self._is_symmetric:
            self._receivers = box_tree(np.column_stack([receiving, Z])[first:])

    def settled(self) -> Iterator[tuple[Nodes, Nodes, Array]]:
        """Yield blocks that cover every dyad once, with their rates."""
        senders, receivers = self._senders, self._receivers
        waiting = [(np.zeros(1, np.int64), np.zeros(1, np.int64))]
        while waiting:
            a, b = waiting.pop()
            if self._is_symmetric:  # only dyads whose sender comes first in the tree count
                needed = senders.start[a] < receivers.start[b] + receivers.size[b] - 1
                a, b = a[needed], b[needed]
            least, most = self._rates(a, b)
            points = most * senders.size[a] * receivers.size[b]
            done = (points <= FEW_POINTS) | ((most <= LOOSEST_RATIO * least) & (points <= AT_ONCE))
            done |= np.maximum(senders.width[a], receivers.width[b]) < 0
            yield a[done], b[done], most[done]

            a, b = a[~done], b[~done]
            by_sender = senders.width[a] >= receivers.width[b]
            halves = np.array([[1], [2]])
            a = np.where(by_sender, 2 * a + halves, a).ravel()
            b = np.where(by_sender, b, 2 * b + halves).ravel()
            waiting += [(a[k : k + AT_ONCE], b[k : k + AT_ONCE]) for k in range(0, len(a), AT_ONCE)]

    def candidates(
        self, a: Nodes, b: Nodes, rate: Array, rng: np.random.Generator
    ) -> Iterator[tuple[Actors, Actors, Array]]:
        """Yield the ordered dyads that the blocks' points fall on, each with its block's rate."""
        senders, receivers, responses = self._senders, self._receivers, self._model.responses
        cells = senders.size[a] * receivers.size[b]
        counts = np.where(rate < 1, rng.poisson(rate * cells), cells)
        for some in uneven_blocks(counts, AT_ONCE):
            block = np.repeat(np.arange(some.start, some.stop), counts[some])
            starts = np.cumsum(counts[some]) - counts[some]
            in_turn = np.arange(len(block)) - np.repeat(starts, counts[some])
            cell = np.where(rate[block] < 1, rng.integers(cells[block]), in_turn)
            row, column = np.divmod(cell, receivers.size[b[block]])
            row, column = row + senders.start[a[block]], column + receivers.start[b[block]]
            i, j = senders.order[row], receivers.order[column] + responses.first_mode
            kept = row < column if self._is_symmetric else i != j
            yield *responses.ordered(i[kept], j[kept]), rate[block[kept]]

    def _rates(self, a: Nodes, b: Nodes) -> tuple[Array, Array]:
        """Return a lower and an upper bound on the rate of the dyads in each block."""
        low_a, high_a = self._senders.low.take(a, axis=1), self._senders.high.take(a, axis=1)
        low_b, high_b = self._receivers.low.take(b, axis=1), self._receivers.high.take(b, axis=1)
        least, most = self._shared + low_a[0] + low_b[0], self._shared + high_a[0] + high_b[0]
        if self._model.d:
            gaps, origin = (low_a[1:] - high_b[1:], low_b[1:] - high_a[1:]), np.zeros(1)
            least += self._model.space.effect(np.minimum(*gaps), origin)
            most += self._model.space.effect(np.maximum(np.maximum(*gaps), 0), origin)
        return np.minimum(_rate(least), 1), np.minimum(_rate(most), 1)


def _rate(eta: Array) -> Array:
    """Return log(1 + e^eta), which is exact wherever it is below 1."""
    return np.log1p(np.exp(np.minimum(eta, 1)))
