"""What the families share whose likelihood is a sum for binary ties, corrected on the ties."""

from abc import abstractmethod
from enum import IntEnum

from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Family
from pylpcm.model.families.parameters import Direction, Parameter, in_order

USUAL_PRIOR_SD = 2.0


class Law(IntEnum):
    """What a listed dyad adds to that sum, numbered as in simd/listed.h."""

    count = 0
    grade = 1
    log_normal = 2
    truncated_count = 3
    unseen = 4


class ValuedFamily(Family):
    """A family with parameters of its own, whose priors' width is set by `prior_sd`."""

    law: Law
    prior_sd: float

    def coded(self, values: Array) -> Array:
        """Return the values as the kernels read them."""
        return values

    @abstractmethod
    def directions(self) -> list[Direction]:
        """List the ways in which the sampler moves the parameters."""

    def in_order(self) -> list[Parameter]:
        return in_order(self.parameters)
