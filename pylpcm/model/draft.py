"""A model in the making, which each term of the formula adds to."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pylpcm.model.arguments import Arguments
from pylpcm.model.model import CollapsedMixture, LatentnetMixture
from pylpcm.model.priors import Prior
from pylpcm.network import Network


@dataclass(frozen=True)
class FixedEffect:
    """A coefficient as its term states it. None leaves a part of its prior to the default.

    `source` is None for the implicit intercept.
    """

    name: str
    is_intercept: bool
    mean: float | None = None
    var: float | None = None
    source: Arguments | None = None


@dataclass(frozen=True)
class LatentSpace:
    """The number of dimensions, and the prior on positions in them."""

    d: int
    mixture: CollapsedMixture | LatentnetMixture


@dataclass
class Draft:
    """What the terms read (`network`, the user's `prior`) and what they have added so far."""

    network: Network
    prior: Prior | None
    space: LatentSpace | None = None
    fixed_effects: list[FixedEffect] = field(default_factory=list)

    @property
    def has_intercept(self) -> bool:
        return any(effect.is_intercept for effect in self.fixed_effects)


@dataclass(frozen=True)
class TermKind:
    """A kind of term: R's names for its parameters, in order, and how it changes the draft."""

    parameters: tuple[str, ...]
    add: Callable[[Draft, Arguments], None]
