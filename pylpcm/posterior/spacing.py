"""Evenly spaced draws, for work that needs only some."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.predictor import Point
from pylpcm.sampler.state.draws import Draws


def spread_rows(draws: Draws, count: int) -> tuple[NDArray[np.intp], ...]:
    """Choose the chains and numbers of so many evenly spaced draws. A short run's repeat."""
    rows = ((np.arange(count) + 0.5) / count * draws.lpY.size).astype(int)
    return np.unravel_index(rows, draws.lpY.shape)


def spread_points(draws: Draws, count: int) -> Point:
    """Return those draws' parameters, along the first axis."""
    rows = spread_rows(draws, count)
    return {name: values[rows] for name, values in draws.parameters.items()}
