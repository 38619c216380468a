"""A model as plain numbers: all that the sampler needs, with every default resolved."""

from dataclasses import dataclass

from pylpcm.model.covariates import Covariate
from pylpcm.model.families import Family
from pylpcm.model.mixtures.base import Mixture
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
        """Map each name to its place in a chain's vector of effects, variances and dispersion."""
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
