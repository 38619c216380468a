"""Real values, normal about the linear predictor."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Family, Link
from pylpcm.model.responses import Responses
from pylpcm.network import Network


@dataclass(frozen=True)
class Normal(Family):
    """The normal family. Its variance, the dispersion, is `var * var_df / chi²(var_df)`."""

    var: float
    var_df: float
    name = "normal"
    link = Link.identity
    has_dispersion = True

    def check(self, responses: Responses, network: Network) -> None:
        """Accept any value."""

    def mean(self, eta: Array, trials: Any) -> Array:
        return eta

    def information(self, eta: Array, trials: Any, dispersion: Any) -> Array:
        return np.ones_like(eta) / dispersion

    def log_kernel(self, y: Array, eta: Array, trials: Any, dispersion: Any) -> Array:
        return -0.5 * ((y - eta) ** 2 / dispersion + np.log(2 * np.pi * dispersion))

    def log_constant(self, y: Array, trials: Any) -> Array:
        return np.zeros_like(y)

    def draw(self, rng: np.random.Generator, eta: Array, trials: Any, dispersion: Any) -> Array:
        return eta + np.sqrt(dispersion) * rng.standard_normal(eta.shape)
