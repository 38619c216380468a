"""What every family of distributions for a dyad's value provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import count, say
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families.advice import family_advice
from pylpcm.model.families.parameters import Parameter
from pylpcm.model.responses import Responses
from pylpcm.network import Network
from pylpcm.network.draft import name_pair


class Link(IntEnum):
    """The link functions, numbered as in the kernels."""

    logit = 0
    log = 1
    identity = 2


@dataclass(frozen=True, eq=False)
class Given:
    """All that some dyads' distribution depends on, beside their linear predictor.

    point   the parameters by name, whose leading axes count draws
    trials  what `Family.trials_at` gives
    lift    what `mutual` adds to the log-odds of each tie
    """

    point: Mapping[str, Any]
    trials: Any = 1.0
    lift: Any = 0.0

    def __getitem__(self, name: str) -> Array:
        """Return a parameter of the family, shaped to broadcast against a predictor."""
        return np.asarray(self.point[name], float)[..., None]

    @property
    def dispersion(self) -> Any:
        return self["dispersion"] if "dispersion" in self.point else 1.0


class Family(ABC):
    """The distribution of a dyad's value y, given its linear predictor eta.

    The default `information` and `score` suit an exponential family under its canonical link.

    is_binary     the values are 0 and 1
    has_hurdle    whether there is a tie has the log-odds eta, so that `mutual` applies
    is_signed     a low eta gives negative values, and not zeros
    whole         no value is fractional
    measure       what the density is of: "counts", "reals", "zeros and reals" or "nothing",
                  the last for a quasi-likelihood. Densities of different kinds do not compare.
    largest       the size of the largest value that it takes
    """

    name: str
    link: Link
    is_binary = False
    has_hurdle = False
    has_dispersion = False
    is_signed = False
    whole: bool
    # Single precision holds every whole number up to here.
    largest = 1e7

    @property
    def measure(self) -> str:
        return "counts" if self.whole else "nothing"

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Its own parameters, apart from a dispersion."""
        return ()

    def trials_at(self, i: Actors, j: Actors) -> Any:
        return 1.0

    def describe(self) -> str:
        return self.name

    @abstractmethod
    def check(self, responses: Responses, network: Network) -> None:
        """Refuse values that the family cannot give."""

    @abstractmethod
    def mean(self, eta: Array, given: Given) -> Array: ...

    @abstractmethod
    def variance(self, eta: Array, given: Given) -> Array: ...

    def information(self, eta: Array, given: Given) -> Array:
        """Return the Fisher information about eta."""
        return self.variance(eta, given) / given.dispersion**2

    def score(self, y: Array, eta: Array, given: Given) -> Array:
        """Return the derivative of the log density in eta."""
        return (y - self.mean(eta, given)) / given.dispersion

    @abstractmethod
    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        """Return the log density without `log_constant`."""

    def log_constant(self, y: Array, trials: Any) -> Array:
        """Return the part of the log density that depends on no parameter. It is 0 at y = 0."""
        return np.zeros_like(y)

    @abstractmethod
    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array: ...

    def log_density(self, y: Array, eta: Array, given: Given) -> Array:
        return self.log_kernel(y, eta, given) + self.log_constant(y, given.trials)

    def first_parameters(self, y: Array, eta: Array, weight: Any) -> dict[str, float]:
        """Guess its own parameters from weighted values, and their predictors at a start."""
        return {}

    def _refuse(
        self, responses: Responses, network: Network, bad: Any, what: str, cure: str
    ) -> None:
        if np.any(bad):
            raise InputError(
                f"The response is {what} for {count(int(np.sum(bad)), 'dyad')}, such as "
                f"{responses.values[bad][0]:g} for {name_pair(network.names, responses.pairs[bad])}"
                f", which the {self.name} family cannot give. {cure}"
            )

    def _refuse_unsuited(self, responses: Responses, network: Network) -> None:
        """Refuse negative values, and fractional ones unless the family takes those."""
        y, advice = responses.values, family_advice(responses.values, responses.n_observed)
        cure = f"If that is a code for an unknown value, write {say:NaN} in its place. {advice}"
        self._refuse(responses, network, y < 0, "negative", cure)
        self._refuse(responses, network, self.whole & (y != np.round(y)), "fractional", advice)


def softplus(x: Any) -> Array:
    """Return log(1 + e^x), several times as fast as NumPy's logaddexp."""
    return np.maximum(x, 0) + np.log1p(np.exp(-abs(x)))
