"""Counts with no upper limit, with a log link."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Family, Given, Link
from pylpcm.model.responses import Responses
from pylpcm.network import Network

# Far beyond any count that a model may have, and within what NumPy can draw.
LARGEST_ETA = 40


@dataclass(frozen=True)
class Poisson(Family):
    """The Poisson family. Unless `whole`, a value may be fractional."""

    name: str
    whole: bool
    link = Link.log

    def check(self, responses: Responses, network: Network) -> None:
        self._refuse_unsuited(responses, network)

    def mean(self, eta: Array, given: Given) -> Array:
        return np.exp(np.minimum(eta, LARGEST_ETA))

    def variance(self, eta: Array, given: Given) -> Array:
        return self.mean(eta, given)

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        return y * eta - self.mean(eta, given) * (1 + np.maximum(eta - LARGEST_ETA, 0))

    def log_constant(self, y: Array, trials: Any) -> Array:
        return -gammaln(y + 1)

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        return np.asarray(rng.poisson(self.mean(eta, given)), float)
