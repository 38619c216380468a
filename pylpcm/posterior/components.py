"""The mixture's parameters, which the collapsed sampler integrates out, drawn back in."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.model import CollapsedMixture
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.selection import ByDraw


def draw_components(
    Z: ByDraw,
    labels: ByDraw,
    G: int,
    mixture: CollapsedMixture,
    gamma: NDArray[np.float64],
    kappa: NDArray[np.float64],
    rng: np.random.Generator,
) -> dict[str, NDArray[np.float64]]:
    """Draw `Z_mean`, `Z_var` and `Z_pK` once for each draw, from their joint conditional.

    Z must be as sampled: the prior on the centres is tied to the sampler's origin, which
    alignment moves. An empty component draws from the prior.
    """
    d = Z.shape[-1]
    size, total, squares = _statistics(Z, labels, G)
    shrunk_size = size + kappa[:, None]
    scatter = np.maximum(squares - (total**2).sum(axis=-1) / shrunk_size, 0)
    # With a tiny delta, an empty component's chi-square can underflow to 0.
    chi_square = np.maximum(rng.chisquare(size * d + mixture.delta), 1e-200)
    variance = (scatter + gamma[:, None]) / chi_square
    noise = rng.standard_normal(total.shape) * np.sqrt(variance / shrunk_size)[..., None]
    weight = rng.standard_gamma(size + mixture.alpha)
    return {
        "Z_mean": total / shrunk_size[..., None] + noise,
        "Z_var": variance,
        "Z_pK": weight / weight.sum(axis=1, keepdims=True),
    }


def _statistics(
    Z: ByDraw, labels: ByDraw, G: int
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """Each component's size, sum of positions and sum of squared norms, draw by draw."""
    draws, n, d = Z.shape
    size, total, squares = np.zeros(draws * G), np.zeros((draws * G, d)), np.zeros(draws * G)
    for block in blocks(draws, n * d):
        rows = slice(block.start * G, block.stop * G)
        count = rows.stop - rows.start
        cells = (labels[block] + np.arange(0, count, G)[:, None]).ravel()
        size[rows] = np.bincount(cells, minlength=count)
        points = Z[block]
        for axis in range(d):
            coordinate = points[..., axis].astype(np.float64).ravel()
            total[rows, axis] = np.bincount(cells, coordinate, minlength=count)
            squares[rows] += np.bincount(cells, coordinate**2, minlength=count)
    return size.reshape(draws, G), total.reshape(draws, G, d), squares.reshape(draws, G)
