"""Take the units and origins of covariates and responses out of the adaptive prior.

The responses and the slopes stay in the user's units. It is the priors that are moved and scaled.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pylpcm.model.covariates import Actors, Array, Covariate
from pylpcm.model.families import Family
from pylpcm.model.model import IMPOSSIBLE, Offset
from pylpcm.model.responses import Responses

# Log-odds vary by about 2 over the dyads of a network with clusters, so this many units make up
# the standard deviation of a normal response.
UNITS_IN_AN_SD = 2.0


@dataclass(frozen=True)
class Scale:
    """The origin and the unit in which the adaptive prior is stated, on the linear predictor."""

    origin: float = 0.0
    unit: float = 1.0


def predictor_scale(
    family: Family, responses: Responses, offsets: Sequence[Offset], has_values: bool
) -> Scale:
    """Return what the offsets leave of a normal response's mean and spread.

    Any other family's predictor has no unit, and its origin only cancels the offsets' mean.
    """
    is_normal = family.has_dispersion and has_values
    if not offsets and not (is_normal and responses.n_observed):
        return Scale()
    if offsets:
        blocks = [
            _left_by_offsets(offsets, family, i, j, y * is_normal)
            for i, j, y in responses.observed_blocks()
        ]
    else:
        zeros = responses.n_observed - len(responses.values)
        blocks = [_moments(responses.values), (zeros, 0.0, 0.0)]
    counts, means, squares = np.reshape(blocks, (-1, 3)).T
    total = max(counts.sum(), 1)
    mean = float(counts @ means / total)
    sd = math.sqrt((squares.sum() + counts @ (means - mean) ** 2) / total)
    # A response that is constant but for rounding has no spread to serve as a unit.
    return Scale(mean, sd / UNITS_IN_AN_SD if is_normal and sd > 1e-12 * abs(mean) else 1.0)


def _left_by_offsets(
    offsets: Sequence[Offset], family: Family, i: Actors, j: Actors, y: Array
) -> tuple[int, float, float]:
    total = np.sum([offset.covariate.at(i, j) for offset in offsets], axis=0)
    return _moments((y - total)[(total > IMPOSSIBLE / 2) | family.is_signed])


def _moments(values: Array) -> tuple[int, float, float]:
    """Return the count, the mean and the sum of squares about it."""
    mean = float(values.sum() / max(len(values), 1))
    return len(values), mean, float(np.square(values - mean).sum())


def centred(x: Covariate, mean: float, first_mode: int) -> Covariate:
    """Subtract `mean`. Each end's part is centred too, lest single precision have to cancel it."""
    sender, sent = _centred_by_mode(x.sender, first_mode)
    receiver, received = _centred_by_mode(x.receiver, first_mode)
    return replace(
        x,
        constant=x.constant + sent[0] + received[-1] - mean,
        sender=sender,
        # Sharing one array is how a covariate knows that it is symmetric.
        receiver=sender if x.sender is x.receiver else receiver,
        own=None if x.own is None else x.own - mean,
    )


def _centred_by_mode(part: Array | None, first_mode: int) -> tuple[Array | None, list[float]]:
    if part is None:
        return None, [0.0]
    modes = np.split(part, [first_mode]) if first_mode else [part]
    return np.concatenate([x - x.mean() for x in modes]), [float(x.mean()) for x in modes]
