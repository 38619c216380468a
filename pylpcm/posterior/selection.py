"""Some of a run's draws, copied only as they are read."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pylpcm.posterior.blocks import blocks


class Selection:
    """A lazy view of the `rows` of an array whose chains are laid end to end, indexed by draw."""

    def __init__(self, by_chain: NDArray[Any], rows: NDArray[np.intp]) -> None:
        self._by_chain = by_chain
        self._chains, self._places = np.divmod(rows, by_chain.shape[1])
        self.shape, self.dtype = (len(rows), *by_chain.shape[2:]), by_chain.dtype

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, draws: Any) -> NDArray[Any]:
        return self._by_chain[self._chains[draws], self._places[draws]]


# Whatever has draws along its first axis.
ByDraw: TypeAlias = NDArray[Any] | Selection


def mean_of(values: ByDraw) -> NDArray[np.float64]:
    """Average over the draws, in double precision."""
    if isinstance(values, np.ndarray):
        return values.mean(axis=0, dtype=float)
    total = np.zeros(values.shape[1:])
    for block in blocks(len(values), total.size):
        total += values[block].sum(axis=0, dtype=float)
    return total / len(values)
