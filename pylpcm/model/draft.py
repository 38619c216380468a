"""A model in the making, which each term of the formula adds to."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Covariate
from pylpcm.model.mixtures.base import Mixture, NoMixture
from pylpcm.model.model import RandomEffect
from pylpcm.model.priors import Prior
from pylpcm.model.spaces import Space
from pylpcm.network import Network


@dataclass(frozen=True)
class FixedEffect:
    """A coefficient as its term states it. None leaves a part of its prior to the default.

    `source` is None for the implicit intercept.
    """

    name: str
    covariate: Covariate
    mean: float | None = None
    var: float | None = None
    source: Arguments | None = None
    is_mutual: bool = False


@dataclass(frozen=True)
class StatedOffset:
    """An offset as its term states it. None leaves `coef` to `offset_coef`, or else makes it 1."""

    name: str
    covariate: Covariate
    coef: float | None
    source: Arguments


@dataclass
class Draft:
    """What the terms read, and what they have added so far.

    `prior` is the user's. `G`, if it is not None, replaces the formula's. `d` is 0 until there is
    a latent term, and the bottom of `d_range` if the dimension is inferred. `stated_variances`
    names the random effects whose terms give a `var`.
    """

    network: Network
    prior: Prior | None
    G: int | str | None = None
    space: Space = Space.euclidean
    d: int = 0
    d_range: tuple[int, int] | None = None
    mixture: Mixture = field(default_factory=NoMixture)
    fixed_effects: list[FixedEffect] = field(default_factory=list)
    random_effects: list[RandomEffect] = field(default_factory=list)
    stated_variances: set[str] = field(default_factory=set)
    offsets: list[StatedOffset] = field(default_factory=list)


@dataclass(frozen=True)
class TermKind:
    """A kind of term: R's names for its parameters, in order, and how it changes the draft.

    `needs` is the kind of network that it is for: a key of `NETWORK_KINDS`, or None for any.
    The `quoted` parameters reach it as they are written, and not evaluated.
    """

    parameters: tuple[str, ...]
    add: Callable[[Draft, Arguments], None]
    needs: str | None = None
    quoted: tuple[str, ...] = ()
