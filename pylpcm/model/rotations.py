"""Rotations and reflections of a layout, which change no likelihood."""

import numpy as np

from pylpcm.model.covariates import Array


def nearest_orthogonal(matrices: Array) -> Array:
    """Return the orthogonal matrix that is nearest to each of the `matrices`, (.., d, d)."""
    if matrices.shape[-1] != 2:
        left, _, right = np.linalg.svd(matrices)
        return left @ right
    # In the plane the best rotation or reflection has a closed form, far quicker than an SVD.
    (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
    handedness = np.where(a * d >= b * c, 1.0, -1.0)
    angle = np.arctan2(c - handedness * b, a + handedness * d)
    cos, sin = np.cos(angle), np.sin(angle)
    turns = np.stack([cos, -handedness * sin, sin, handedness * cos], axis=-1)
    return turns.reshape(matrices.shape)
