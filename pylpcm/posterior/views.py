"""Turn a layout of more than two dimensions so that its first axes part the clusters best."""

from typing import NamedTuple

import numpy as np
from scipy.special import erf

from pylpcm.model.covariates import Array

# The layout's own spread decides only among axes that part the clusters about equally.
WEIGHT_OF_THE_SPREAD = 1e-3


class View(NamedTuple):
    """A rotation to multiply positions by, and the shares of two variances along its axes.

    `between` is that of the variance between the clusters, and is None if there is only one.
    """

    rotation: Array
    spread: Array
    between: Array | None

    def describe(self, axes: int) -> str:
        """Say how much the first few axes show, as a line of a title."""
        shown = f"Shows {self.spread[:axes].sum():.0%} of the spread"
        if self.between is None:
            return shown
        return f"{shown}, {self.between[:axes].sum():.0%} of the separation"


def best_view(Z: Array, clusters: Array, turns: bool = True) -> View:
    """Find the view of positions Z whose actors are in these clusters, or only measure their own.

    Each pair of clusters counts by how well it could be told apart, and not by its squared
    distance, so that one far cluster does not hide the rest (Loog, Duin and Haeb-Umbach 2001).
    """
    Z, members = Z - Z.mean(axis=0), 1.0 * (clusters == np.unique(clusters)[:, None])
    shares, centres = members.mean(axis=1), members @ Z / members.sum(axis=1)[:, None]
    total, between = Z.T @ Z / len(Z), centres.T @ (shares[:, None] * centres)
    gaps = (centres[:, None] - centres).reshape(-1, Z.shape[1])
    lengths = np.maximum(np.linalg.norm(gaps, axis=1), 1e-12)
    sd = np.sqrt(max(np.trace(total - between) / Z.shape[1], 1e-12))
    weights = np.outer(shares, shares).ravel() * erf(lengths / sd / np.sqrt(8)) / lengths**2
    variance = max(float(np.trace(total)), 1e-300)
    scatter = gaps.T @ (weights[:, None] * gaps) + WEIGHT_OF_THE_SPREAD * total / variance
    rotation = np.linalg.eigh(scatter)[1][:, ::-1] if turns else np.eye(Z.shape[1])
    rotation = rotation * np.sign(rotation[abs(rotation).argmax(axis=0), range(len(rotation))])
    spread, parted = ((rotation.T @ part @ rotation).diagonal() for part in (total, between))
    return View(
        rotation,
        spread / variance,
        parted / parted.sum() if len(shares) > 1 and parted.sum() > 0 else None,
    )
