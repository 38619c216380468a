"""How two positions add to a dyad's linear predictor."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.floating[Any]]


class Space(IntEnum):
    """The kinds of latent space, named as their terms are and numbered as in the kernels."""

    euclidean = 0
    euclidean2 = 1
    bilinear = 2

    @property
    def can_shift(self) -> bool:
        """Whether moving all actors alike leaves the likelihood as it is."""
        return self is not Space.bilinear

    def variance_unit(self, unit: float) -> float:
        """Return the factor on the positions' variances that multiplies `effect` by `unit`."""
        return unit**2 if self is Space.euclidean else unit

    def effect(self, first: Points, second: Points) -> Points:
        """Return what two positions add to the predictor. Their first axis is the coordinate."""
        if self is Space.bilinear:
            return (first * second).sum(axis=0)
        squares = np.square(first - second).sum(axis=0)
        return -np.sqrt(squares) if self is Space.euclidean else -squares

    def gradient(self, first: Points, second: Points) -> Points:
        """Return the gradient of `effect` with respect to `first`."""
        if self is Space.bilinear:
            return second
        if self is Space.euclidean2:
            return 2 * (second - first)
        return (first - second) / np.minimum(self.effect(first, second), -1e-12)
