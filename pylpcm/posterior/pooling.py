"""The draws of several dimensions as one weighted sample. A fixed d is the case of one share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.model.predictor import Point
from pylpcm.posterior.prediction import Parameters
from pylpcm.posterior.selection import Selection
from pylpcm.sampler.state.draws import Draws

# Resampling takes each draw about this often, so that hardly any is lost.
REPEATS = 8


@dataclass(frozen=True, eq=False)
class Share:
    """Some `rows` of the draws given one dimension, and the posterior weight that they share."""

    weight: float
    draws: Draws
    rows: NDArray[np.intp]

    @classmethod
    def of(cls, weight: float, draws: Draws, G: int | None = None) -> "Share":
        """Take all the draws, or those with G clusters."""
        rows = np.arange(draws.G.size) if G is None else np.flatnonzero(draws.G.ravel() == G)
        return cls(weight, draws, rows)

    def select(self, array: NDArray[Any]) -> Selection:
        return Selection(array, self.rows)

    @cached_property
    def parameters(self) -> dict[str, Selection]:
        return {name: self.select(values) for name, values in self.draws.parameters.items()}


@dataclass(frozen=True, eq=False)
class Pool:
    """Shares whose weights sum to 1. Whatever does not depend on d is averaged through this."""

    shares: tuple[Share, ...]

    def __len__(self) -> int:
        """Count the equally weighted draws that can be taken without repeating one."""
        return int(min(len(share.rows) / share.weight for share in self.shares))

    @property
    def size(self) -> int:
        """The number of draws, whatever their weights."""
        return sum(len(share.rows) for share in self.shares)

    def average(self, measure: Callable[[Parameters], Array]) -> Array:
        """Return the posterior mean of something, from its mean over each share's parameters."""
        if len(self.shares) == 1:  # this spares the copy of an n x n matrix
            return measure(self.shares[0].parameters)
        return reduce(np.add, (s.weight * measure(s.parameters) for s in self.shares))

    def log_average(self, measure: Callable[[Parameters], Array]) -> Array:
        """Do as `average` does, where the means are given and wanted as logarithms."""
        return reduce(np.logaddexp, (np.log(s.weight) + measure(s.parameters) for s in self.shares))

    def resampled(self, choose: Callable[[Draws], NDArray[Any]]) -> NDArray[Any]:
        """Return equally weighted draws of a small quantity along the first axis."""
        if len(self.shares) == 1:
            return self.shares[0].select(choose(self.shares[0].draws))[:]
        return self.spread(choose, REPEATS * self.size)

    def spread(self, choose: Callable[[Draws], NDArray[Any]], count: int) -> NDArray[Any]:
        """Return so many of those draws, evenly spaced."""
        parts = [share.select(choose(share.draws))[rows] for share, rows in self._spread(count)]
        return np.concatenate(parts)

    def random_point(self, rng: np.random.Generator) -> Point:
        share = self.shares[0]
        if len(self.shares) > 1:
            share = self.shares[rng.choice(len(self.shares), p=[s.weight for s in self.shares])]
        row = rng.integers(len(share.rows))
        return {name: values[row] for name, values in share.parameters.items()}

    def spread_points(self, count: int) -> Point:
        """Return the parameters of so many equally weighted draws, along the first axis.

        Positions in fewer dimensions are padded with zeros, which changes no distance and no
        inner product, and so no likelihood.
        """
        parts = [
            {name: values[rows] for name, values in share.parameters.items()}
            for share, rows in self._spread(count)
        ]
        if len(parts) == 1:
            return parts[0]
        d = max(part["Z"].shape[-1] for part in parts)
        for part in parts:
            part["Z"] = np.pad(part["Z"], [(0, 0), (0, 0), (0, d - part["Z"].shape[-1])])
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _spread(self, count: int) -> Iterator[tuple[Share, NDArray[np.intp]]]:
        """Sample systematically: lay the draws along (0, 1) by weight, and take even steps."""
        steps = (np.arange(count) + 0.5) / count
        starts = np.cumsum([0, *(share.weight for share in self.shares[:-1])])
        owners = np.searchsorted(starts, steps, side="right") - 1
        for owner in np.unique(owners):
            share = self.shares[owner]
            rows = (steps[owners == owner] - starts[owner]) / share.weight * len(share.rows)
            yield share, np.minimum(rows.astype(np.intp), len(share.rows) - 1)
