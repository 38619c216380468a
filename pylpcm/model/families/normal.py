"""Real values, normal about the linear predictor."""

from dataclasses import dataclass

import numpy as np

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Family, Given, Link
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
    is_signed = True
    whole = False

    @property
    def measure(self) -> str:
        return "reals"

    def check(self, responses: Responses, network: Network) -> None:
        """Accept any value."""

    def mean(self, eta: Array, given: Given) -> Array:
        return eta

    def variance(self, eta: Array, given: Given) -> Array:
        return np.ones_like(eta) * given.dispersion

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        return -0.5 * ((y - eta) ** 2 / given.dispersion + np.log(2 * np.pi * given.dispersion))

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        return eta + np.sqrt(given.dispersion) * rng.standard_normal(eta.shape)
