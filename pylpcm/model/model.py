"""A model as plain numbers: all that the sampler needs, with every default resolved."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, logsumexp, softmax

from pylpcm.model.covariates import Covariate
from pylpcm.model.families import Family
from pylpcm.model.responses import Responses
from pylpcm.model.spaces import Space
from pylpcm.network import Network


@dataclass(frozen=True)
class Coefficient:
    """A coefficient under latentnet's name, with its normal prior."""

    name: str
    mean: float
    var: float


@dataclass(frozen=True)
class RandomEffect:
    """A normal effect for each actor, as "sender", "receiver" or in both roles ("sociality").

    Their variance is `var * var_df / chi²(var_df)`.
    """

    name: str
    var: float
    var_df: float

    @property
    def sends(self) -> bool:
        return self.name != "receiver"

    @property
    def receives(self) -> bool:
        return self.name != "sender"


@dataclass(frozen=True, eq=False)
class CollapsedMixture:
    """The conjugate prior on positions of Ryan, Wyse and Friel.

    `gamma` and `kappa` are the means of Gamma hyperpriors; an sd of 0 fixes them.
    `log_prior_G[g]` is log P(G = g) for g in 0..G_max, normalised, and -inf below `G_min`.
    """

    alpha: float
    delta: float
    gamma: float
    gamma_sd: float
    kappa: float
    kappa_sd: float
    G_min: int
    G_max: int
    log_prior_G: NDArray[np.float64]

    def log_G_factor(self, n: int) -> NDArray[np.float64]:
        """For each G, the log of all that depends on G alone in the prior of n labels."""
        total = np.maximum(np.arange(self.G_max + 1), 1) * self.alpha
        return self.log_prior_G + gammaln(total) - gammaln(n + total)

    def log_occupied_factor(self, n: int) -> NDArray[np.float64]:
        """The same for each number of occupied components, with G and the labelling summed out."""
        return logsumexp(self._log_joint_factor(n), axis=1)

    def G_given_occupied(self, n: int) -> NDArray[np.float64]:
        """P(G = column | row components are occupied), from Miller and Harrison (2018)."""
        return softmax(self._log_joint_factor(n), axis=1)

    def _log_joint_factor(self, n: int) -> NDArray[np.float64]:
        G = np.arange(self.G_max + 1)
        empty = G - G[:, None]
        log_labellings = gammaln(G + 1) - gammaln(np.maximum(empty, 0) + 1)
        return np.where(empty >= 0, self.log_G_factor(n) + log_labellings, -np.inf)


@dataclass(frozen=True)
class LatentnetMixture:
    """latentnet's prior on positions. With G = 0 they share one normal centred on the origin.

    A cluster's variance is `Z_var * Z_var_df / chi²(Z_var_df)`, its centre is
    N(0, `Z_mean_var` I), and the weights are Dirichlet(`Z_pK`).
    """

    G: int
    Z_var: float
    Z_var_df: float
    Z_mean_var: float
    Z_pK: float

    @property
    def G_min(self) -> int:
        return self.G

    @property
    def G_max(self) -> int:
        return self.G


@dataclass(frozen=True)
class NoMixture:
    """In place of a prior on positions, in a model that has none."""

    G_min: int = 0
    G_max: int = 0


Mixture: TypeAlias = CollapsedMixture | LatentnetMixture | NoMixture


@dataclass(frozen=True, eq=False)
class Model:
    """A network, the terms that explain its ties, and their priors.

    `d` is 0 without a latent term. There is one of the `covariates` for each of the
    `coefficients`. `response` names the edge attribute that holds the responses, if one does.
    """

    network: Network
    formula: str
    response: str | None
    responses: Responses
    family: Family
    space: Space
    d: int
    mixture: Mixture
    coefficients: tuple[Coefficient, ...]
    covariates: tuple[Covariate, ...]
    random_effects: tuple[RandomEffect, ...]

    @property
    def infers_G(self) -> bool:
        return self.mixture.G_min < self.mixture.G_max

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's model: binary ties, distances and at most an intercept."""
        return (
            self.family.is_binary
            and self.d > 0
            and self.space is Space.euclidean
            and not (self.random_effects or self.responses.loops or len(self.covariates) > 1)
            and all(x.is_constant and x.constant == 1 for x in self.covariates)
        )

    @property
    def effect_places(self) -> dict[str, slice | int]:
        """Where each quantity stands in a chain's one vector of all but positions and clusters."""
        n, end = self.network.n, len(self.coefficients)
        places: dict[str, slice | int] = {"beta": slice(0, end)}
        for effect in self.random_effects:
            places[effect.name], end = slice(end, end + n), end + n
        scales = [f"{effect.name}_var" for effect in self.random_effects]
        scales += ["dispersion"] * self.family.has_dispersion
        return places | {name: end + index for index, name in enumerate(scales)}

    @property
    def n_effects(self) -> int:
        random = len(self.random_effects) * (self.network.n + 1)
        return len(self.coefficients) + random + self.family.has_dispersion
