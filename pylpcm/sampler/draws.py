"""The draws as the chains left them, before any alignment or relabelling."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Draws:
    """Every array's first axes are chain and draw.

    Z          positions, (.., n, d)
    labels     components counted from 0, (.., n); all 0 in a model without clusters
    beta       coefficients, (.., len(model.coefficients))
    lpY        log-likelihood
    G          components, empty ones included; 0 in a model without clusters
    occupied   components that have a member
    occupancy  share of the sweeps since the last draw with k occupied components, (.., G_max + 1)
    hyper      the paper's prior: `gamma`, `kappa`. latentnet's: `Z_var` (.., max(G, 1)) and,
               with clusters, `Z_mean` (.., G, d) and `Z_pK` (.., G)
    """

    Z: NDArray[np.float32]
    labels: NDArray[np.int16]
    beta: NDArray[np.float64]
    lpY: NDArray[np.float64]
    G: NDArray[np.int32]
    occupied: NDArray[np.int32]
    occupancy: NDArray[np.float32]
    hyper: dict[str, NDArray[np.float64]]
