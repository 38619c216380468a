"""Make a picture face the same way as another, and number its clusters alike."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.fit.options import reference_labels, reference_positions
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Array
from pylpcm.posterior.procrustes import match
from pylpcm.posterior.relabel import rank_like


def motion_to(model: Model, Z: Array, shown: Any, Z_ref: Any) -> Callable[[Array], Array]:
    """Return the rigid motion that brings the `shown` actors nearest to the user's positions."""
    reference, can_shift = reference_positions(Z_ref, model, in_any_d=True), model.space.can_shift
    weights = np.where(shown, 1, 1e-9) * ~np.isnan(reference[:, 0])
    motion = match(Z[None], reference, can_shift, weights)
    centre = can_shift * weights @ np.nan_to_num(reference) / weights.sum()
    return lambda points: (points - motion.centre[0]) @ motion.turn[0] + centre


def order_like(model: Model, shares: Array, Z_K_ref: Any) -> NDArray[np.intp]:
    """Order the clusters by the user's label that each shares most with."""
    return rank_like(shares, reference_labels(Z_K_ref, model, checks.MAX_G))
