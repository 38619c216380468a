"""The modes of the layout that burn-in has found, and which of them a layout belongs to."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array
from pylpcm.model.rotations import nearest_orthogonal

# An actor's scatter about its place in a mode is taken as Student's t, so that a few strays count
# for little.
DEGREES_OF_FREEDOM = 4
MOST_MODES = 8
# An island's place is no part of a mode, since it changes by itself. It gets this variance.
ANYWHERE = 1e6
# Two centres are of one mode unless this share of the actors, and two at least, are far apart.
SHARE_THAT_MOVES, FAR = 0.02, 5


@dataclass(frozen=True, eq=False)
class Modes:
    """The centres of some modes. The first axis of each array is the mode.

    Z          mean positions, (.., n, d)
    variances  those of each actor's coordinates about them, (.., n)
    effects    mean effects, as `Model.effect_places` lays them out
    chances    how often each is proposed, in proportion
    finds      how many starts found each
    """

    Z: Array
    variances: Array
    effects: Array
    chances: Array
    finds: Array

    def __len__(self) -> int:
        return len(self.Z)

    def chosen(self, rows: list[int]) -> "Modes":
        return Modes(*(values[rows] for values in vars(self).values()))

    def nearest(self, Z: NDArray[Any], can_shift: bool) -> NDArray[np.intp]:
        """Return the mode under which each layout of Z, (.., n, d), is most likely."""
        Z, d, variances = Z[..., None, :, :], Z.shape[-1], self.variances
        squares = np.square(aligned(self.Z, Z, 1 / variances, can_shift) - Z).sum(axis=-1)
        tails = (DEGREES_OF_FREEDOM + d) * np.log1p(squares / variances / DEGREES_OF_FREEDOM)
        return (tails + d * np.log(variances)).sum(axis=-1).argmin(axis=-1)


def centre_and_variances(
    Z: NDArray[Any], can_shift: bool, is_free: NDArray[np.bool_] | bool = False
) -> tuple[Array, Array]:
    """Return the mean of some layouts, (draw, n, d), and each actor's variance about it.

    An actor that `is_free` counts for nothing, and is put at the others' centre.
    """
    centre, variances = Z[-1].astype(float), np.where(is_free, ANYWHERE, np.ones(Z.shape[1]))
    for _ in range(3):
        turned = aligned(Z, centre, 1 / variances, can_shift)
        variances = np.where(is_free, ANYWHERE, turned.var(axis=0).mean(axis=1) + 1e-6)
        centre = turned.mean(axis=0)
    centre[variances == ANYWHERE] = centre_of(centre, 1 / variances, can_shift)
    return centre, variances


def centre_of(Z: NDArray[Any], weights: Array, can_shift: bool) -> Array:
    """Return the weighted centroid of each layout, (.., 1, d), or the origin if it cannot shift."""
    return (weights * can_shift / weights.sum(axis=-1, keepdims=True))[..., None, :] @ Z


def best_turn(Z: NDArray[Any], target: NDArray[Any], weights: Array, can_shift: bool) -> Array:
    """Return the rotation or reflection of Z that fits the target best, by weighted Procrustes."""
    centred = (Z - centre_of(Z, weights, can_shift)) * weights[..., None]
    return nearest_orthogonal(centred.swapaxes(-1, -2) @ target)


def aligned(Z: NDArray[Any], target: NDArray[Any], weights: Array, can_shift: bool) -> Array:
    """Move each layout rigidly onto the target."""
    turn = best_turn(Z, target, weights, can_shift)
    return (Z - centre_of(Z, weights, can_shift)) @ turn + centre_of(target, weights, can_shift)


def matched(Z: Array, target: Array, variances: Array, can_shift: bool) -> Array:
    """Align one centre to another by the actors that they place alike."""
    weights = 1 / variances
    for _ in range(8):
        Z = aligned(Z, target, weights, can_shift)
        weights = 1 / (variances + np.square(Z - target).sum(axis=-1))
    return Z


def are_alike(first: tuple[Array, Array], second: tuple[Array, Array], can_shift: bool) -> bool:
    """Test whether two centres, each with its variances, are of one mode."""
    (n, d), variances = first[0].shape, first[1] + second[1]
    squares = np.square(matched(second[0], first[0], variances, can_shift) - first[0]).sum(axis=1)
    return bool((squares > FAR * d / 2 * variances).sum() < max(SHARE_THAT_MOVES * n, 2))
