"""Counts that vary more than a Poisson's, with a log link."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, gammaln

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Given, Link, softplus
from pylpcm.model.families.parameters import Direction, Parameter
from pylpcm.model.families.poisson import LARGEST_ETA
from pylpcm.model.families.valued import Law, ValuedFamily
from pylpcm.model.responses import Responses
from pylpcm.network import Network

# The size multiplies a sum in single precision, and so its rounding.
SMALLEST_SIZE, LARGEST_SIZE = 1e-5, 1000


def size_parameter(prior_sd: float) -> Parameter:
    return Parameter("size", 0, prior_sd, 1, None, math.log(SMALLEST_SIZE), math.log(LARGEST_SIZE))


def count_kernel(y: Array, log_mean: Array, size: Array) -> Array:
    """Return the log density without -log y!. The Gamma functions are left out of the zeros."""
    x = log_mean - np.log(size)
    kernel = y * x - (y + size) * softplus(x)
    tied = np.flatnonzero(y)
    levels, which = np.unique(y[tied], return_inverse=True)
    kernel[..., tied] += (gammaln(levels + size) - gammaln(size))[..., which]
    return kernel


def draw_poisson(rng: np.random.Generator, rate: Array) -> Array:
    return np.asarray(rng.poisson(np.minimum(rate, math.exp(LARGEST_ETA))), float)


@dataclass(frozen=True)
class NegativeBinomial(ValuedFamily):
    """A count with the mean m = e^eta, and the variance m + m² / `size`."""

    prior_sd: float
    name = "negative.binomial"
    link = Link.log
    law = Law.count
    whole = True

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (size_parameter(self.prior_sd),)

    def directions(self) -> list[Direction]:
        return [Direction(("size",), changes_zeros=True)]

    def check(self, responses: Responses, network: Network) -> None:
        self._refuse_unsuited(responses, network)

    def mean(self, eta: Array, given: Given) -> Array:
        return np.exp(np.minimum(eta, LARGEST_ETA))

    def variance(self, eta: Array, given: Given) -> Array:
        mean = self.mean(eta, given)
        return mean * (1 + mean / given["size"])

    def information(self, eta: Array, given: Given) -> Array:
        return given["size"] * expit(eta - np.log(given["size"]))

    def score(self, y: Array, eta: Array, given: Given) -> Array:
        x = eta - np.log(given["size"])
        return y * expit(-x) - given["size"] * expit(x)

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        return count_kernel(y, eta, given["size"])

    def log_constant(self, y: Array, trials: Any) -> Array:
        return -gammaln(y + 1)

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        return draw_poisson(rng, rng.gamma(given["size"], self.mean(eta, given) / given["size"]))

    def first_parameters(self, y: Array, eta: Array, weight: Any) -> dict[str, float]:
        return {"size": 1.0}
