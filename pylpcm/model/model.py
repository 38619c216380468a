"""A model as plain numbers: all that the sampler needs, with every default resolved."""

from dataclasses import dataclass, replace

from pylpcm.model.covariates import Covariate
from pylpcm.model.families import Family
from pylpcm.model.mixtures.base import Mixture
from pylpcm.model.responses import Responses
from pylpcm.model.spaces import Space
from pylpcm.network import Network

# As a log-odds or a log mean, this gives a chance of exactly 0 in double precision.
IMPOSSIBLE = -1000.0
# The prior on `mutual` is cut off here, on both sides, as in the kernels.
LARGEST_MUTUAL = 20.0


@dataclass(frozen=True)
class Coefficient:
    """A coefficient under latentnet's name, with its normal prior.

    `centre` has been subtracted from its covariate.
    """

    name: str
    mean: float
    var: float
    centre: float = 0.0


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
class Offset:
    """A term whose coefficient is given. Its `covariate` has been multiplied by that already.

    Where the product is minus infinity, so that no tie is possible, it holds `IMPOSSIBLE`.
    """

    name: str
    coef: float
    covariate: Covariate


@dataclass(frozen=True, eq=False)
class Model:
    """A network, the terms that explain its ties, and their priors.

    `d` is 0 without a latent term. There is one of the `covariates` for each of the
    `coefficients`. `response` names the edge attribute that holds the responses, if one does.
    `mutual` is the place of that term's coefficient, whose covariate is 0.

    If the dimension is inferred, `d_range` holds its least and greatest value. The model is then
    the one given `d`, and `at` returns the others.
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
    offsets: tuple[Offset, ...] = ()
    mutual: int | None = None
    d_range: tuple[int, int] | None = None

    @property
    def infers_d(self) -> bool:
        return self.d_range is not None

    @property
    def dimensions(self) -> range:
        """The values that d can take."""
        low, high = self.d_range or (self.d, self.d)
        return range(low, high + 1)

    def at(self, d: int) -> "Model":
        """Return the model given another of its `dimensions`."""
        return self if d == self.d else replace(self, d=d)

    @property
    def infers_G(self) -> bool:
        return self.mixture.G_min < self.mixture.G_max

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's model: binary ties, distances and at most an intercept."""
        return self.family.is_binary and self.has_plain_terms

    @property
    def has_plain_terms(self) -> bool:
        return (
            self.d > 0
            and not self.offsets
            and self.space is Space.euclidean
            and not (self.random_effects or self.responses.loops or len(self.covariates) > 1)
            and all(x.is_constant and x.constant == 1 for x in self.covariates)
        )

    @property
    def effect_places(self) -> dict[str, slice | int]:
        """Map each name to its place in a chain's vector of effects and other parameters."""
        n, end = self.network.n, len(self.coefficients)
        places: dict[str, slice | int] = {"beta": slice(0, end)}
        for effect in self.random_effects:
            places[effect.name], end = slice(end, end + n), end + n
        scales = [f"{effect.name}_var" for effect in self.random_effects]
        scales += ["dispersion"] * self.family.has_dispersion
        scales += [parameter.name for parameter in self.family.parameters]
        return places | {name: end + index for index, name in enumerate(scales)}

    @property
    def n_effects(self) -> int:
        random = len(self.random_effects) * (self.network.n + 1)
        own = self.family.has_dispersion + len(self.family.parameters)
        return len(self.coefficients) + random + own
