"""Ordered grades, by the cumulative logit (McCullagh 1980)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import expit, logit

from pylpcm.messages import examples
from pylpcm.model.covariates import Array
from pylpcm.model.families.family import Given, Link, softplus
from pylpcm.model.families.parameters import Direction, Parameter
from pylpcm.model.families.valued import Law, ValuedFamily
from pylpcm.model.responses import Responses
from pylpcm.network import Network

# The logs of the narrowest and the widest gap between two cut points.
NARROWEST, WIDEST = -14, 4


@dataclass(frozen=True, eq=False)
class Ordinal(ValuedFamily):
    """The chance of a grade above the k-th of the sorted `levels` is expit(eta - cut_k).

    0 is among the levels, and stands for no tie. The cut point above it is 0, so that eta is the
    log-odds of a positive grade.
    """

    levels: tuple[float, ...]
    prior_sd: float
    name = "ordinal"
    link = Link.logit
    law = Law.grade
    whole = True  # in that its densities are chances

    @property
    def zero_level(self) -> int:
        return self.levels.index(0)

    @property
    def is_signed(self) -> bool:  # type: ignore[override]
        return self.zero_level > 0

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        fixed, found = self.zero_level + 1, []
        for k in range(1, len(self.levels)):
            if sign := int(np.sign(k - fixed)):
                anchor = None if k - sign == fixed else f"cut_{k - sign}"
                found.append(
                    Parameter(f"cut_{k}", 0, self.prior_sd, sign, anchor, NARROWEST, WIDEST)
                )
        return tuple(found)

    def directions(self) -> list[Direction]:
        below_zero = f"cut_{self.zero_level}"
        return [Direction((p.name,), changes_zeros=p.name == below_zero) for p in self.parameters]

    def describe(self) -> str:
        grades = ", ".join(f"{level:g}" for level in self.levels)
        return f"ordinal, with the grades {grades} and cut_{self.zero_level + 1} fixed at 0"

    def check(self, responses: Responses, network: Network) -> None:
        cure = f"Its levels are {examples(self.levels, 10)}. Add that one."
        self._refuse(responses, network, ~np.isin(responses.values, self.levels), "no grade", cure)

    def coded(self, values: Array) -> Array:
        return np.searchsorted(self.levels, values).astype(float)

    def mean(self, eta: Array, given: Given) -> Array:
        return self._expected(np.array(self.levels), eta, given)

    def variance(self, eta: Array, given: Given) -> Array:
        squares = self._expected(np.square(self.levels), eta, given)
        return np.maximum(squares - self.mean(eta, given) ** 2, 0)

    def information(self, eta: Array, given: Given) -> Array:
        cuts, above, total = self._cuts(given), np.ones_like(eta), np.zeros_like(eta)
        for k in range(1, len(self.levels) + 1):
            at_least, above = above, expit(eta - cuts[..., k, None])
            total += (at_least - above) * (1 - at_least - above) ** 2
        return total

    def score(self, y: Array, eta: Array, given: Given) -> Array:
        cuts, grades = self._cuts(given), np.searchsorted(self.levels, y)
        return expit(cuts[..., grades] - eta) - expit(eta - cuts[..., grades + 1])

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        cuts, grades = self._cuts(given), np.searchsorted(self.levels, y)
        widths = np.log(-np.expm1(-np.diff(cuts)))
        lower, upper = cuts[..., grades], cuts[..., grades + 1]
        return widths[..., grades] - softplus(lower - eta) - softplus(eta - upper)

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        grades = np.searchsorted(self._cuts(given), eta + rng.logistic(size=eta.shape)) - 1
        return np.array(self.levels)[grades]

    def first_parameters(self, y: Array, eta: Array, weight: Any) -> dict[str, float]:
        weights = np.broadcast_to(weight, len(y))
        counts = np.bincount(np.searchsorted(self.levels, y), weights, len(self.levels)) + 0.5
        cuts = logit(counts.cumsum()[:-1] / counts.sum())
        return {
            f"cut_{k}": c - cuts[self.zero_level]
            for k, c in enumerate(cuts, 1)
            if k != self.zero_level + 1
        }

    def _cuts(self, given: Given) -> Array:
        """Return all the cut points along the last axis, from -inf to inf."""
        cuts = [given[p.name] for p in self.parameters]
        zero = np.zeros_like(cuts[0])
        cuts.insert(self.zero_level, zero)
        return np.concatenate([zero - np.inf, *cuts, zero + np.inf], axis=-1)

    def _expected(self, values: Array, eta: Array, given: Given) -> Array:
        cuts, total = self._cuts(given), np.full_like(eta, values[0])
        for k, step in enumerate(np.diff(values), 1):
            total += step * expit(eta - cuts[..., k, None])
        return total
