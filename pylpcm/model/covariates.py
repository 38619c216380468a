"""What a coefficient multiplies, for each dyad."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Actors = NDArray[np.integer[Any]]
# Arrays under the sample's names, such as `beta` or `Z_var`.
Variables = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Covariate:
    """x[i, j] = constant + sender[i] + receiver[j] + table[codes[i], codes[j]]; x[i, i] = own[i].

    A part that is None is 0. Only a table costs more than n numbers. In an undirected network
    `sender` is `receiver`, and x is read where i <= j.
    """

    constant: float = 0.0
    sender: Array | None = None
    receiver: Array | None = None
    table: Array | None = None
    codes: Actors | None = None
    own: Array | None = None

    @property
    def is_constant(self) -> bool:
        """Whether it is the same for every pair of distinct actors."""
        return self.sender is None and self.receiver is None and self.table is None

    @property
    def is_symmetric(self) -> bool:
        if self.table is None or self.codes is None or self.sender is not self.receiver:
            return self.sender is self.receiver
        held = np.unique(self.codes)  # a code that no actor has says nothing
        table = self.table if len(held) == len(self.table) else self.table[np.ix_(held, held)]
        return np.array_equal(table, table.T)

    def at(self, i: Actors, j: Actors) -> Array:
        """Return x[i, j] for senders i and receivers j, which broadcast."""
        return np.where(i == j, 0 if self.own is None else self.own[i], self.of_pairs(i, j))

    def of_pairs(self, i: Actors, j: Actors) -> Array:
        """Return x[i, j] by the rule for distinct actors, even where i is j."""
        x = np.full(np.broadcast_shapes(i.shape, j.shape), self.constant, float)
        if self.sender is not None:
            x += self.sender[i]
        if self.receiver is not None:
            x += self.receiver[j]
        if self.table is not None and self.codes is not None:
            x += self.table[self.codes[i], self.codes[j]]
        return x


def design(covariates: Sequence[Covariate], i: Actors, j: Actors) -> Array:
    """Build the design matrix: a row for each dyad (i, j), and a column for each covariate."""
    columns = np.empty((len(covariates), len(i)))
    for column, covariate in zip(columns, covariates, strict=True):
        column[:] = covariate.at(i, j)
    return columns.T
