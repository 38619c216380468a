"""The weights with which the charge at one node of the grid acts on the nodes around it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz

from pylpcm.model.covariates import Array

BEND, STRIP = 0.46, 16  # as in the kernels
# The overlaps of a quadratic B-spline with itself and with the next two.
OVERLAPS = np.array([66, 26, 1]) / 120
# Nodes beyond the reach, over which the inverse of the overlaps dies away.
MARGIN = 8


@dataclass(frozen=True, eq=False)
class Stencil:
    """The weights for one power of the odds. simd/mesh.h describes the fields."""

    values: NDArray[np.float32]
    strips: NDArray[np.int32]
    rows: int
    own: float


def smooth_falloff(distance: Array | float, radius: float) -> Array:
    """Return e^-distance, with its peak cut down to a polynomial within the radius."""
    u = np.maximum(radius**2 - np.square(distance), 0) / (2 * radius or 1)
    return np.exp(-np.maximum(distance, radius)) * (1 + u + u * u / 2)


def reach(radius: float, power: int = 1) -> float:
    """Return the distance beyond which that power of the odds is dropped."""
    return max((12 + radius / 2) / power, radius + 7 / power)


def reach_in_strips(d: int, spacing: float, radius: float, power: int) -> NDArray[np.int32]:
    """Return how many strips each row of the stencil reaches to either side, or else -1."""
    nodes = reach(radius, power) / spacing
    left = nodes**2 - _squares(np.arange(int(nodes) + 1), d - 1).ravel()
    return np.where(left >= 0, np.ceil(np.floor(np.sqrt(abs(left))) / STRIP), -1).astype(np.int32)


@lru_cache(maxsize=8)
def stencils_of(d: int, spacing: float, radius: float) -> tuple[Stencil, Stencil]:
    """Return the stencils of the two terms of log(1 + x) = x - BEND x²."""
    return _stencil(d, spacing, radius, 1), _stencil(d, spacing, radius, 2)


def _stencil(d: int, spacing: float, radius: float, power: int) -> Stencil:
    """Fit the kernel by least squares, with splines in both actors' positions."""
    nodes = reach(radius, power) / spacing
    rows = int(nodes) + 1
    offsets, projection = _projection(rows)
    values = smooth_falloff(spacing * np.sqrt(_squares(offsets, d)), radius) ** power
    for _ in range(d):
        values = np.tensordot(values, projection, (0, 1))
    values *= (_squares(np.arange(rows), d) <= nodes**2) * (1 if power == 1 else -BEND)
    own = values[(slice(3),) * d]
    for _ in range(d):
        own = own @ (OVERLAPS * [1, 2, 2])

    strips = reach_in_strips(d, spacing, radius, power)
    middle = (strips.max() + 1) * STRIP
    both_ways = np.zeros((len(strips), 2 * middle), np.float32)
    along = np.arange(1 - rows, rows)
    both_ways[:, middle + along] = values.reshape(-1, rows)[:, abs(along)]
    return Stencil(both_ways, strips, rows, float(own))


def _projection(rows: int) -> tuple[Array, Array]:
    """Return offsets above 0, and weights that take an even function there to the first nodes."""
    last = rows + MARGIN
    points, weights = np.polynomial.legendre.leggauss(3)
    offsets = (np.arange(last)[:, None] + (points + 1) / 2).ravel()
    nodes = np.arange(-last, last + 1)[:, None]
    moments = (_quintic(nodes - offsets) + _quintic(nodes + offsets)) * np.tile(weights / 2, last)
    overlaps = toeplitz(np.r_[OVERLAPS, np.zeros(len(nodes) - 3)])
    return offsets, np.linalg.solve(overlaps @ overlaps, moments)[last : last + rows]


def _quintic(x: Array) -> Array:
    """Evaluate the B-spline that two quadratic ones convolve to."""
    three, two, one = (np.maximum(knot - abs(x), 0) ** 5 for knot in (3, 2, 1))
    return (three - 6 * two + 15 * one) / 120


def _squares(offsets: NDArray[np.number], d: int) -> Array:
    """Return the squared length of every vector of d such offsets."""
    total = np.zeros(())
    for _ in range(d):
        total = np.add.outer(total, np.square(offsets, dtype=float))
    return total
