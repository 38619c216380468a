"""Procrustes matching (Sibson 1978) by the motions that leave the likelihood unchanged."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.model.rotations import nearest_orthogonal
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw


@dataclass(frozen=True, eq=False)
class Alignment:
    """A rigid motion per draw: subtract `centre` (draw, d), then apply `turn` (draw, d, d)."""

    centre: Array
    turn: Array

    def __getitem__(self, draws: slice) -> "Alignment":
        return Alignment(self.centre[draws], self.turn[draws])

    def apply(self, points: ByDraw) -> NDArray[np.floating]:
        """Move each draw's points, (draw, point, d), keeping their precision."""
        if not isinstance(points, np.ndarray):
            moved = np.empty(points.shape, points.dtype)
            for block in blocks(len(points), moved[0].size):
                moved[block] = self[block].apply(points[block])
            return moved
        moved = np.matmul(points, self.turn.astype(points.dtype))
        shift = np.einsum("ti,tij->tj", self.centre, self.turn).astype(points.dtype)
        # Broadcasting over a last axis of length d is several times slower.
        for axis in range(points.shape[-1]):
            moved[..., axis] -= shift[:, axis, None]
        return moved

    def mean(self, points: ByDraw) -> Array:
        """Average the aligned points over the draws, without holding them all."""
        total = np.zeros(points.shape[1:])
        for block in blocks(len(points), total.size):
            total += self[block].apply(points[block]).sum(axis=0, dtype=np.float64)
        return total / len(points)


def match(
    Z: ByDraw, reference: NDArray[np.floating], shift: bool = True, weights: Array | None = None
) -> Alignment:
    """Find the motions that bring each draw of Z, (draw, n, d), nearest to the centred reference.

    Without `shift` nothing is centred, and the motions keep the origin. Actors count by their
    `weights`, and not at all if the reference has NaN for them.
    """
    draws, n, d = Z.shape
    shares = ~np.isnan(reference[:, 0]) * (1.0 if weights is None else weights)
    shares, reference = shares / shares.sum(), np.nan_to_num(reference)
    target = shares[:, None] * (reference - shift * shares @ reference)
    # One product gives each draw's cross-products with the target and, last, its centroid.
    rows = np.vstack([n * target.T, shift * shares])
    products = np.empty((draws, d + 1, d))
    for block in blocks(draws, n * d):
        products[block] = rows @ Z[block].astype(np.float64)
    return Alignment(products[:, d].copy(), nearest_orthogonal(products[:, :d].swapaxes(1, 2)))


def principal_axes(points: NDArray[np.floating], shift: bool = True) -> Array:
    """Centre the points, if they may `shift`, and turn the most spread onto the first axis.

    The first point ends up on the negative side of each axis, so that pictures from
    different runs tend to face the same way.
    """
    centred = points - shift * points.mean(axis=0, dtype=np.float64)
    turned = centred @ np.linalg.eigh(centred.T @ centred).eigenvectors[:, ::-1]
    return turned * np.where(turned[0] > 0, -1.0, 1.0)
