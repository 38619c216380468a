"""Whether there is a tie, and then how strong it is (Cragg 1971; Mullahy 1986).

The tie has the log-odds eta. Its value has a location that is a line in eta, on the log scale.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, gammaln

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Given, Link, softplus
from pylpcm.model.families.negative_binomial import count_kernel, draw_poisson, size_parameter
from pylpcm.model.families.parameters import Direction, Parameter
from pylpcm.model.families.poisson import LARGEST_ETA
from pylpcm.model.families.valued import Law, ValuedFamily
from pylpcm.model.responses import Responses
from pylpcm.network import Network

# The intercept is the location where eta is 0, which can be far from the ties' own eta.
WIDER_INTERCEPT = 2.5
# The log of a mean, whose square must stay finite.
LARGEST_LOG = 300
LOG_SD_LIMIT = 8


@dataclass(frozen=True)
class Hurdle(ValuedFamily):
    """`centre` is the prior mean of `value_intercept`, and by default the ties' mean log value."""

    centre: float
    prior_sd: float
    link = Link.logit
    has_hurdle = True

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        intercept = Parameter("value_intercept", self.centre, WIDER_INTERCEPT * self.prior_sd)
        return intercept, Parameter("value_slope", 0, self.prior_sd), self._spread()

    def directions(self) -> list[Direction]:
        intercept, slope, spread = (p.name for p in self.parameters)
        return [Direction((intercept,)), Direction((slope,), intercept), Direction((spread,))]

    def check(self, responses: Responses, network: Network) -> None:
        self._refuse_unsuited(responses, network)

    def mean(self, eta: Array, given: Given) -> Array:
        return expit(eta + given.lift) * self._moments(self._location(eta, given), given)[0]

    def variance(self, eta: Array, given: Given) -> Array:
        mean, variance = self._moments(self._location(eta, given), given)
        return expit(eta + given.lift) * (variance + expit(-eta - given.lift) * mean**2)

    def information(self, eta: Array, given: Given) -> Array:
        of_value = self._value_information(self._location(eta, given), given)
        of_tie = expit(-eta - given.lift)
        return expit(eta + given.lift) * (of_tie + given["value_slope"] ** 2 * of_value)

    def score(self, y: Array, eta: Array, given: Given) -> Array:
        tied, score = np.flatnonzero(y), (y != 0) - expit(eta + given.lift)
        location = self._location(eta[..., tied], given)
        score[..., tied] += given["value_slope"] * self._value_score(y[tied], location, given)
        return score

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        tied, log_odds = np.flatnonzero(y), eta + given.lift
        kernel = (y != 0) * log_odds - softplus(log_odds)
        kernel[..., tied] += self._value_kernel(
            y[tied], self._location(eta[..., tied], given), given
        )
        return kernel

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        y = 1.0 * (rng.random(eta.shape) < expit(eta + given.lift))
        y[y > 0] = self._draw_values(rng, self._location(eta[y > 0], given), given)
        return y

    def first_parameters(self, y: Array, eta: Array, weight: Any) -> dict[str, float]:
        """Fit a line to the log values, with one more tie's worth of the prior."""
        logs, eta = np.log(y[y != 0]) - self.centre, eta[y != 0]
        middle, count = eta.sum() / max(len(eta), 1), len(eta) + 1
        slope = (eta - middle) @ logs / (np.square(eta - middle).sum() + 1)
        residuals = logs - logs.sum() / count - slope * (eta - middle)
        intercept = self.centre + logs.sum() / count - slope * middle
        sd = math.sqrt((residuals @ residuals + 1) / count)
        guesses = {"value_intercept": intercept, "value_slope": slope, "value_sd": sd, "size": 1.0}
        return {p.name: float(guesses[p.name]) for p in self.parameters}

    def _location(self, eta: Array, given: Given) -> Array:
        return given["value_intercept"] + given["value_slope"] * eta

    @abstractmethod
    def _spread(self) -> Parameter:
        """Return the parameter that sets how much the values vary."""

    @abstractmethod
    def _moments(self, location: Array, given: Given) -> tuple[Array, Array]:
        """Return the mean and the variance of a tie's value."""

    @abstractmethod
    def _value_information(self, location: Array, given: Given) -> Array: ...

    @abstractmethod
    def _value_score(self, y: Array, location: Array, given: Given) -> Array: ...

    @abstractmethod
    def _value_kernel(self, y: Array, location: Array, given: Given) -> Array: ...

    @abstractmethod
    def _draw_values(self, rng: np.random.Generator, location: Array, given: Given) -> Array: ...


class HurdleLogNormal(Hurdle):
    """A tie's log value is normal about the location, with the standard deviation `value_sd`."""

    name = "hurdle.lognormal"
    law = Law.log_normal
    whole = False
    largest = 1e50

    @property
    def measure(self) -> str:
        return "zeros and reals"

    def check(self, responses: Responses, network: Network) -> None:
        super().check(responses, network)
        self._refuse(
            responses, network, responses.values < 1 / self.largest, "below 1e-50", "Rescale it."
        )

    def coded(self, values: Array) -> Array:
        return np.log(values) - self.centre

    def log_constant(self, y: Array, trials: Any) -> Array:
        return -np.log(np.where(y == 0, 1, y * math.sqrt(2 * math.pi)))

    def _spread(self) -> Parameter:
        return Parameter("value_sd", 0, self.prior_sd, 1, None, -LOG_SD_LIMIT, LOG_SD_LIMIT)

    def _moments(self, location: Array, given: Given) -> tuple[Array, Array]:
        square = np.minimum(given["value_sd"] ** 2, LARGEST_LOG / 3)
        mean = np.exp(np.minimum(location + square / 2, LARGEST_LOG))
        return mean, mean**2 * np.expm1(square)

    def _value_information(self, location: Array, given: Given) -> Array:
        return given["value_sd"] ** -2

    def _value_score(self, y: Array, location: Array, given: Given) -> Array:
        return (np.log(y) - location) / given["value_sd"] ** 2

    def _value_kernel(self, y: Array, location: Array, given: Given) -> Array:
        return -np.square((np.log(y) - location) / given["value_sd"]) / 2 - np.log(
            given["value_sd"]
        )

    def _draw_values(self, rng: np.random.Generator, location: Array, given: Given) -> Array:
        logs = rng.normal(location, given["value_sd"])
        return np.exp(np.clip(logs, -LARGEST_LOG, LARGEST_LOG))


class HurdleNegativeBinomial(Hurdle):
    """A tie's value is a negative binomial count with the log mean at the location, but never 0."""

    name = "hurdle.negative.binomial"
    law = Law.truncated_count
    whole = True

    def directions(self) -> list[Direction]:
        # With a small size, the counts tell only the ratio of the mean to it.
        return [*super().directions(), Direction(("value_intercept", "size"))]

    def log_constant(self, y: Array, trials: Any) -> Array:
        return -gammaln(y + 1)

    def _spread(self) -> Parameter:
        return size_parameter(self.prior_sd)

    def _untruncated(self, location: Array, given: Given) -> tuple[Array, Array]:
        """Return the count's mean, and its chance of not being 0."""
        mean = np.exp(np.clip(location, -LARGEST_LOG, LARGEST_ETA))
        return mean, -np.expm1(-given["size"] * np.log1p(mean / given["size"]))

    def _moments(self, location: Array, given: Given) -> tuple[Array, Array]:
        mean, chance = self._untruncated(location, given)
        squares = mean / chance * (1 + mean + mean / given["size"])
        return mean / chance, np.maximum(squares - (mean / chance) ** 2, 0)

    def _value_information(self, location: Array, given: Given) -> Array:
        return self._moments(location, given)[1] * expit(np.log(given["size"]) - location) ** 2

    def _value_score(self, y: Array, location: Array, given: Given) -> Array:
        return (y - self._moments(location, given)[0]) * expit(np.log(given["size"]) - location)

    def _value_kernel(self, y: Array, location: Array, given: Given) -> Array:
        location = np.maximum(location, -LARGEST_LOG)
        none = -given["size"] * softplus(location - np.log(given["size"]))
        return count_kernel(y, location, given["size"]) - np.log(-np.expm1(none))

    def _draw_values(self, rng: np.random.Generator, location: Array, given: Given) -> Array:
        """Take the count as a Poisson process with a Gamma rate, and draw its first event's time.

        Given that time the rate is Gamma again, and the later events are Poisson.
        """
        (mean, chance), size = self._untruncated(location, given), given["size"]
        time = np.expm1(-np.log1p(-rng.random(len(mean)) * chance) / size) * size / mean
        rate = rng.gamma(size + 1, 1 / (size / mean + time))
        return 1 + draw_poisson(rng, rate * np.maximum(1 - time, 0))
