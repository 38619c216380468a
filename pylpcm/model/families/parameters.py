"""A family's own parameters, and the scale on which each has a normal prior."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pylpcm.messages import say
from pylpcm.model.covariates import Array, Variables


@dataclass(frozen=True)
class Parameter:
    """A number whose free value u has a normal prior, cut off at `lowest` and `highest`.

    It is u itself if `sign` is 0. Otherwise it is `sign` * e^u, plus the parameter `anchor` if one
    is named.
    """

    name: str
    mean: float
    sd: float
    sign: int = 0
    anchor: str | None = None
    lowest: float = -math.inf
    highest: float = math.inf

    def free(self, point: Mapping[str, Any]) -> Any:
        """Return u. It is not finite if the point has the parameter on the wrong side."""
        if not self.sign:
            return point[self.name]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(self.sign * (point[self.name] - self._base(point)))

    def value(self, u: Any, point: Mapping[str, Any]) -> Any:
        return self._base(point) + self.sign * np.exp(u) if self.sign else u

    def describe(self) -> str:
        """Write u in terms of the parameters."""
        name, anchor = say(self.name), self.anchor and say(self.anchor)
        if self.sign < 0:
            return f"log({anchor} - {name})" if anchor else f"log(-{name})"
        return name if not self.sign else f"log({name} - {anchor})" if anchor else f"log({name})"

    def draw(self, rng: np.random.Generator) -> float:
        """Draw u from its prior."""
        from scipy.stats import truncnorm  # slow to import

        ends = (np.array([self.lowest, self.highest]) - self.mean) / self.sd
        return float(truncnorm.ppf(rng.random(), *ends, self.mean, self.sd))

    def _base(self, point: Mapping[str, Any]) -> Any:
        return point[self.anchor] if self.anchor else 0


@dataclass(frozen=True)
class Direction:
    """A way for the sampler to move the free values: the `moved` ones by the same step.

    The `pivot` moves against them by the ties' mean predictor, so that a line turns about its
    middle. Unless it `changes_zeros`, only the ties' values need to be visited.
    """

    moved: tuple[str, ...]
    pivot: str | None = None
    changes_zeros: bool = False


def in_order(parameters: Sequence[Parameter]) -> list[Parameter]:
    """Put each parameter after its anchor. A negative one rests on the next in the list."""
    return [p for p in parameters if p.sign >= 0] + [p for p in parameters[::-1] if p.sign < 0]


def free_values(parameters: Sequence[Parameter], point: Mapping[str, Any]) -> Array:
    return np.array([p.free(point) for p in parameters], float)


def from_free(parameters: Sequence[Parameter], free: Array) -> Variables:
    """Return the parameters that the free values stand for, each held within its limits."""
    values = {
        p.name: np.clip(u, p.lowest, p.highest) for p, u in zip(parameters, free, strict=True)
    }
    point: Variables = {}
    for p in in_order(parameters):
        point[p.name] = np.asarray(p.value(values[p.name], point))
    return point
