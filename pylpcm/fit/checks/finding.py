"""The outcome of one check, and the draws that checks read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.predictor import Point
from pylpcm.sampler.state.draws import Draws


@dataclass(frozen=True)
class Cure:
    """A change to make, as a sentence. It may add `terms`, or name another `family`."""

    sentence: str
    terms: tuple[str, ...] = ()
    family: str | None = None


@dataclass(frozen=True)
class Finding:
    """A statistic, with the range that the model allows it.

    A failed check has a `fault`, in a sentence, and a `cure`. It `is_grave` if it can overturn
    the answer.
    """

    name: str
    statistic: str
    observed: float
    low: float
    high: float
    fault: str = ""
    cure: Cure = Cure("")
    is_grave: bool = False

    @property
    def passed(self) -> bool:
        return not self.fault

    @property
    def problem(self) -> str:
        return f"{self.fault} {self.cure.sentence}"


def spread_rows(draws: Draws, count: int) -> tuple[NDArray[np.intp], ...]:
    """Choose the chains and numbers of so many evenly spaced draws. A short run's repeat."""
    rows = ((np.arange(count) + 0.5) / count * draws.lpY.size).astype(int)
    return np.unravel_index(rows, draws.lpY.shape)


def spread_points(draws: Draws, count: int) -> Point:
    """Return those draws' parameters, along the first axis."""
    rows = spread_rows(draws, count)
    return {name: values[rows] for name, values in draws.parameters.items()}
