"""The posterior density of the positions, on a grid over the first one or two dimensions."""

import numpy as np
from numpy.typing import NDArray

CELLS = 120
# The grid leaves out this share of the draws on each side.
OUTLYING = 0.001
# The most positions, over all actors and draws, that each plot uses.
MOST_POINTS = {"cloud": 20_000, "density": 2_000_000}


def position_densities(
    Z: NDArray[np.floating], labels: NDArray[np.integer], G: int
) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    """Return the cells' centres on each axis, and each cluster's density, (G, cells...).

    Z is (point, d), and the labels count from 0.
    """
    from scipy.ndimage import gaussian_filter  # slow to import

    points = Z[:, :2].astype(float)
    low, high = np.quantile(points, [OUTLYING, 1 - OUTLYING], axis=0)
    margin = 0.1 * (high - low).max() or 1.0
    edges = [np.linspace(a - margin, b + margin, CELLS + 1) for a, b in zip(low, high, strict=True)]
    widths = np.array([edge[1] - edge[0] for edge in edges])
    densities = [
        gaussian_filter(np.histogramdd(points[labels == g], edges)[0], 1.8 * widths.max() / widths)
        for g in range(G)
    ]
    centres = [(edge[1:] + edge[:-1]) / 2 for edge in edges]
    return centres, np.array(densities) / len(points) / widths.prod()
