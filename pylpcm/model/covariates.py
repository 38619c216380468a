"""What a coefficient multiplies, for each dyad."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Actors = NDArray[np.integer[Any]]
# Arrays under the sample's names, such as `beta` or `Z_var`.
Variables = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class RuleTable:
    """A square table whose cells follow from its levels' `values`, and which is therefore not held.

    The `rule` is "equal" for 1 where two values are, and a NaN equals none. Or it is "absolute" or
    "squared", for that function of their difference. It is indexed as an array is, by two arrays.
    """

    rule: str
    values: Array

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, cells: tuple[Any, Any]) -> Array:
        differences = self.values[cells[0]] - self.values[cells[1]]
        if self.rule == "equal":
            return np.asarray(differences == 0, float)
        return np.asarray(abs(differences) if self.rule == "absolute" else differences**2)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        levels = np.arange(len(self))
        return np.asarray(self[levels[:, None], levels], dtype)

    def min(self) -> float:
        return 0

    def max(self) -> float:
        return (
            1 if self.rule == "equal" else float(self[self.values.argmax(), self.values.argmin()])
        )


@dataclass(frozen=True, eq=False)
class Covariate:
    """x[i, j] = constant + sender[i] + receiver[j] + table[codes[i], codes[j]]; x[i, i] = own[i].

    A part that is None is 0. Only a table costs more than n numbers. In an undirected network
    `sender` is `receiver`, and x is read where i <= j.
    """

    constant: float = 0.0
    sender: Array | None = None
    receiver: Array | None = None
    table: Array | RuleTable | None = None
    codes: Actors | None = None
    own: Array | None = None

    @property
    def is_constant(self) -> bool:
        """Whether it is the same for every pair of distinct actors."""
        return self.sender is None and self.receiver is None and self.table is None

    @cached_property
    def is_symmetric(self) -> bool:
        if not isinstance(self.table, np.ndarray) or self.sender is not self.receiver:
            return self.sender is self.receiver
        table = self._held()[0]
        return np.array_equal(table, table.T)

    @cached_property
    def groups(self) -> Actors | None:
        """If the table is 1 within groups and 0 elsewhere, each actor's group, or -1 for none."""
        if self.table is None or self.codes is None:
            return None
        if isinstance(self.table, RuleTable):
            if self.table.rule != "equal":
                return None
            return np.where(np.isnan(self.table.values[self.codes]), -1, self.codes)
        table, codes = self._held()
        is_group = table.diagonal() == 1
        if np.count_nonzero(table) > is_group.sum():
            return None
        return np.where(is_group[codes], codes, -1)

    def _held(self) -> tuple[Array, Actors]:
        """Return the table without the levels that no actor has, and the codes to suit."""
        assert isinstance(self.table, np.ndarray) and self.codes is not None
        held, codes = np.unique(self.codes, return_inverse=True)
        return self.table if len(held) == len(self.table) else self.table[np.ix_(held, held)], codes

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
