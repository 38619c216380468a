"""All that a chain needs to start, or to go on exactly where it stopped."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pylpcm.sampler.warmup.basis import Basis


@dataclass(frozen=True, eq=False)
class MoveRecord:
    scales: NDArray[np.float64]
    tried: int
    accepted: int


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`hyper` is gamma and kappa under the paper's prior. Under latentnet's it is the variances,
    the means and the weights of max(G, 1) components. `rng` is the state of an SFC64.
    `effects` is laid out as the model's `effect_places` say.
    """

    Z: NDArray[np.float32]
    effects: NDArray[np.float64]
    G: int
    labels: NDArray[np.intc]
    hyper: NDArray[np.float64]
    rng: NDArray[np.uint64]
    basis: Basis
    tuned: int = 0
    moves: dict[str, MoveRecord] = field(default_factory=dict)
