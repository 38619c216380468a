"""The value of each dyad that a model describes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pylpcm.model.covariates import Actors, Array
from pylpcm.network.draft import pair_keys
from pylpcm.network.network import Pairs

DYADS_OF_A_BLOCK = 1 << 15
MOST_ACTORS_OF_A_SMALL_NETWORK = 1000


@dataclass(frozen=True, eq=False)
class Responses:
    """The dyads' values: `values` for the sorted `pairs`, and 0 for any other observed dyad.

    An undirected dyad has i <= j. `first_mode` counts the first mode, or is 0 if there is one only.
    """

    n: int
    directed: bool
    first_mode: int
    loops: bool
    pairs: Pairs
    values: Array
    unobserved: Pairs

    @property
    def is_large(self) -> bool:
        """Whether it pays to avoid visiting every dyad, or copying every draw."""
        return self.n > MOST_ACTORS_OF_A_SMALL_NETWORK

    @property
    def n_observed(self) -> int:
        if self.first_mode:
            possible = self.first_mode * (self.n - self.first_mode)
        else:
            possible = self.n * (self.n - 1) // (1 if self.directed else 2) + self.loops * self.n
        return possible - len(self.unobserved)

    @cached_property
    def partners(self) -> sparse.csr_array:
        """Whether two actors are one of the `pairs`, in either order."""
        listed = pair_matrix(self.n, self.pairs, True)
        return sparse.csr_array(listed + listed.T)

    @cached_property
    def components(self) -> NDArray[np.intp]:
        """Each actor's connected component. They are numbered from the smallest to the largest."""
        found = connected_components(self.partners, directed=False)[1]
        return np.argsort(np.argsort(np.bincount(found), kind="stable"))[found]

    @property
    def is_on_island(self) -> NDArray[np.bool_]:
        """Whether each actor is outside the largest component."""
        return self.components < self.components.max()

    def is_dyad(self, i: Actors, j: Actors) -> NDArray[np.bool_]:
        """Test whether i and j, in either order, can be tied at all."""
        if self.first_mode:
            return (i < self.first_mode) != (j < self.first_mode)
        return (i != j) | self.loops

    def ordered(self, i: Actors, j: Actors) -> tuple[Actors, Actors]:
        """Put each dyad's ends in their stored order, which is i <= j if it is undirected."""
        return (i, j) if self.directed else (np.minimum(i, j), np.maximum(i, j))

    def at(self, i: Actors, j: Actors) -> Array:
        """Look up the values of ordered dyads, with NaN where they are unobserved."""
        keys, values = self._lookup
        wanted = i.astype(np.int64) * self.n + j
        place = np.searchsorted(keys, wanted)
        return np.where(keys[place] == wanted, values[place], 0)

    def blocks(self) -> Iterator[tuple[Actors, Actors]]:
        """Yield every dyad once, observed or not, in order and a few rows at a time."""
        rows, columns = max(1, DYADS_OF_A_BLOCK // self.n), np.arange(self.n)
        for first in range(0, self.first_mode or self.n, rows):
            senders = columns[first : first + rows, None]
            i, j = np.nonzero(
                self.is_dyad(senders, columns) & (self.directed | (senders <= columns))
            )
            yield i + first, j

    def observed_blocks(self) -> Iterator[tuple[Actors, Actors, Array]]:
        """Yield the observed dyads in blocks, with their values."""
        for i, j in self.blocks():
            y = self.at(i, j)
            known = ~np.isnan(y)
            yield i[known], j[known], y[known]

    def observed(self) -> tuple[Actors, Actors, Array]:
        i, j, y = map(np.concatenate, zip(*self.observed_blocks(), strict=True))
        return i, j, y

    def hiding(self, pairs: Pairs) -> "Responses":
        """Return a copy in which those dyads are unobserved too."""
        hidden = np.union1d(pair_keys(self.unobserved, self.n), pair_keys(pairs, self.n))
        kept = ~np.isin(pair_keys(self.pairs, self.n), hidden)
        unobserved = np.column_stack(np.divmod(hidden, self.n))
        return replace(
            self, pairs=self.pairs[kept], values=self.values[kept], unobserved=unobserved
        )

    @cached_property
    def _lookup(self) -> tuple[NDArray[np.int64], Array]:
        """Sorted keys and their values, closed by a key beyond every dyad's."""
        keys = np.r_[pair_keys(self.pairs, self.n), pair_keys(self.unobserved, self.n), self.n**2]
        order = np.argsort(keys)
        return keys[order], np.r_[self.values, np.full(len(self.unobserved), np.nan), 0][order]


def pair_matrix(n: int, pairs: Pairs, values: Any = 1.0) -> sparse.csr_array:
    """Build a sparse n x n matrix of the pairs' values, leaving out self-pairs."""
    distinct = pairs[:, 0] != pairs[:, 1]
    senders, receivers = pairs[distinct].T
    values = np.broadcast_to(values, len(pairs))[distinct]
    return sparse.csr_array((values, (senders, receivers)), shape=(n, n))
