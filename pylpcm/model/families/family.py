"""What every family of distributions for a dyad's value provides."""

from abc import ABC, abstractmethod
from enum import IntEnum
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.messages import count, say
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.responses import Responses
from pylpcm.network import Network
from pylpcm.network.draft import name_pair


class Link(IntEnum):
    """The link functions, numbered as in the kernels."""

    logit = 0
    log = 1
    identity = 2


class Family(ABC):
    """An exponential family under its canonical link.

    `trials` is what `trials_at` gives, and only the normal family reads `dispersion`.
    """

    name: str
    link: Link
    is_binary = False
    has_dispersion = False

    def trials_at(self, i: Actors, j: Actors) -> Any:
        return 1.0

    def describe(self) -> str:
        return self.name

    @abstractmethod
    def check(self, responses: Responses, network: Network) -> None:
        """Refuse values that the family cannot give."""

    @abstractmethod
    def mean(self, eta: Array, trials: Any) -> Array: ...

    @abstractmethod
    def information(self, eta: Array, trials: Any, dispersion: Any) -> Array:
        """Return the Fisher information about eta."""

    @abstractmethod
    def log_kernel(self, y: Array, eta: Array, trials: Any, dispersion: Any) -> Array:
        """Return the log density without `log_constant`."""

    @abstractmethod
    def log_constant(self, y: Array, trials: Any) -> Array:
        """Return the part of the log density that depends on no parameter. It is 0 at y = 0."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, eta: Array, trials: Any, dispersion: Any) -> Array: ...

    def log_density(self, y: Array, eta: Array, trials: Any, dispersion: Any) -> Array:
        return self.log_kernel(y, eta, trials, dispersion) + self.log_constant(y, trials)

    def _refuse(
        self, responses: Responses, network: Network, bad: Any, what: str, cure: str
    ) -> None:
        if np.any(bad):
            raise InputError(
                f"The response is {what} for {count(int(np.sum(bad)), 'dyad')}, such as "
                f"{responses.values[bad][0]:g} for {name_pair(network.names, responses.pairs[bad])}"
                f", which the {self.name} family cannot give. {cure}"
            )

    def _refuse_all_but_counts(self, responses: Responses, network: Network, whole: bool) -> None:
        y = responses.values
        cure = f'Recode it, with {say:NaN} for an unknown value, or use {say:family="normal"}.'
        self._refuse(responses, network, y < 0, "negative", cure)
        cure = f'Round it, or use {say:family="normal"}.'
        self._refuse(responses, network, whole & (y != np.round(y)), "fractional", cure)
