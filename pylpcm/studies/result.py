"""The result of one method on one network."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Criterion = Literal["probability", "BIC"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """One method's results. It pickles, and each dict but `versions` is keyed by G.

    Attributes
    ----------
    method, criterion
        The method's name, and whether its scores are each G's "probability" or its "BIC".
    scores
        A score for each G asked for that did not fail. Probabilities also cover every other G
        that the method visited, and are not renormalised.
    positions, memberships
        (n, d) and (n, G) arrays in the order of the network's actors, for each G that has them.
    failures
        Why a G has no score.
    cpu_seconds, wall_seconds
        Summed over the method's fits, failed ones included, without the time to load R.
    """

    method: str
    criterion: Criterion
    scores: dict[int, float] = field(default_factory=dict)
    positions: dict[int, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    memberships: dict[int, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    failures: dict[int, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0

    @property
    def G(self) -> int | None:
        """The most probable G, or that of the smallest BIC; None if every fit failed."""
        sign = 1 if self.criterion == "BIC" else -1
        return min(self.scores, key=lambda G: (sign * self.scores[G], G), default=None)

    def clusters(self, G: int | None = None) -> NDArray[np.intp] | None:
        """Return each actor's most probable cluster from 1, given G or the chosen G, or None."""
        shares = self.memberships.get((self.G or 0) if G is None else G)
        return None if shares is None else shares.argmax(axis=1) + 1
