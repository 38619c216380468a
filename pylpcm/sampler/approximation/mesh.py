"""The settings that make the approximate likelihood one fixed function of the state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.likelihoods.approximate import Approximate
from pylpcm.sampler._core.workers import Workers
from pylpcm.sampler.approximation.stencils import stencils_of

SPACINGS = (2.0, 1.4, 1.0, 0.7, 0.5, 0.35, 0.25, 0.18)
MOST_NODES, LARGEST_RADIUS = 2**22, 32


@dataclass(frozen=True, eq=False)
class Mesh:
    """A grid of `side` nodes on each axis, `spacing` apart, which wraps around.

    radius     pairs closer than this are summed one by one, and so are all pairs of the `hubs`
    ceilings   the largest effect of any other actor, as sender and as receiver, that it can hold;
               the two must be equal if the model gives an actor one effect for both roles
    rounding   ties shorter than this count as a polynomial, with no kink
    work       about the time of one gradient, in dyads of the exact likelihood
    """

    side: int
    spacing: float
    radius: float
    hubs: NDArray[np.int64]
    ceilings: tuple[float, float]
    rounding: float
    work: float = 0


def on_mesh(
    dyads: Dyads, d: int, kernel: str, mesh: Mesh, workers: Workers | None = None
) -> Approximate:
    stencils = stencils_of(d, mesh.spacing, mesh.radius)
    return Approximate(dyads, d, kernel, mesh, stencils, workers or Workers())
