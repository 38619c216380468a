"""How far the inference of d has come. It decides all that follows, as a `Progress` does."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import gammaln, softmax

from pylpcm.model.covariates import Array
from pylpcm.sampler.control import Control
from pylpcm.sampler.dimensions.bridge import Bridge
from pylpcm.sampler.state.progress import Progress, Run

# P(d) is far dearer than P(G) given d, so its error may be this many times the control's `mcse`.
# That leaves no use for a full run that is much more precise.
ERRORS_OF_A_DIMENSION, ERRORS_GIVEN_D = 5, 2
# A dimension with less probability never gets a full run.
MATERIAL = 0.05
# An end of the ladder this far below the best in log odds rules out those beyond it,
# if it is still so far below when each bridge on the way errs by `SURE` standard errors.
HOPELESS, SURE = 4, 2
# An error in log odds is followed so many times each way, because P(d) is not linear in them.
REACH = 3


def log_prior(dimensions: range) -> Array:
    """Return the log of P(d), which is Poisson(1) as G's is, but for a constant.

    A learnt scale can shrink a needless dimension at little cost, so a uniform prior would leave
    the posterior of a small network spread to the top of any range.
    """
    return np.asarray(-gammaln(np.array(dimensions) + 1))


@dataclass(frozen=True, eq=False, kw_only=True)
class Ladder:
    """A run for each dimension that was visited, and a bridge from each to the next.

    dimensions  the least and the greatest that the prior allows
    runs        by d. Those `in_full` are ordinary runs, and the others short ones.
    bridges     by the d of their lower end
    pending     the runs that are under way or planned, with whether each is to be in full
    spent, cap  the sweeps that passages have taken, and those at which they give up
    """

    control: Control
    seed: int
    kernel: str
    dimensions: tuple[int, int]
    runs: dict[int, Run] = field(default_factory=dict)
    in_full: tuple[int, ...] = ()
    bridges: dict[int, Bridge] = field(default_factory=dict)
    pending: tuple[tuple[Progress, bool], ...] = ()
    spent: int = 0
    cap: int = 0
    finished: bool = False

    @property
    def goal(self) -> float:
        """The largest Monte Carlo error to accept in P(d), and in P(G) averaged over d."""
        return ERRORS_OF_A_DIMENSION * self.control.mcse

    @cached_property
    def reached(self) -> range:
        """The dimensions that bridges join to the first one visited."""
        low = high = next(iter(self.runs))
        while low - 1 in self.bridges:
            low -= 1
        while high in self.bridges:
            high += 1
        return range(low, high + 1)

    @property
    def d(self) -> int:
        """The most probable dimension."""
        return self.reached[int(self.log_weights.argmax())]

    @cached_property
    def log_evidence(self) -> Array:
        """That of each dimension reached, less the most probable one's."""
        totals = np.cumsum([0, *(self.bridges[d].log_odds for d in self.reached[:-1])])
        return np.asarray(totals - totals[(totals + log_prior(self.reached)).argmax()])

    @cached_property
    def log_weights(self) -> Array:
        """The log of each one's posterior odds against the most probable."""
        totals = self.log_evidence + log_prior(self.reached)
        return np.asarray(totals - totals.max())

    @cached_property
    def weights(self) -> dict[int, float]:
        """P(d) for each dimension reached."""
        return dict(zip(self.reached, softmax(self.log_weights).tolist(), strict=True))

    @cached_property
    def errors(self) -> Array:
        """The standard error of each bridge's log odds, from the lowest."""
        return np.array([self.bridges[d].error(self.control.chains) for d in self.reached[:-1]])

    @cached_property
    def effects(self) -> Array:
        """How much each bridge's error (row) can change each P(d) (column), as a standard error.

        It is the steepest chord within `REACH` errors, so that odds which only seem decisive
        still count.
        """
        count, weights = len(self.reached), softmax(self.log_weights)
        above = np.arange(count) > np.arange(count - 1)[:, None]
        scores = np.r_[-REACH:0, 1 : REACH + 1]
        shifted = softmax(self.log_weights + self._changes(scores)[..., None] * above, axis=-1)
        chords = (shifted - weights) / scores[:, None, None]
        steepest = abs(chords).sum(axis=-1).argmax(axis=0)
        return np.asarray(chords[steepest, np.arange(count - 1)])

    def _changes(self, scores: Array) -> Array:
        """Return how far each bridge's log odds (column) move at these normal scores."""
        quantiles = [self.bridges[d].standard_quantiles(scores) for d in self.reached[:-1]]
        return np.asarray(np.reshape(quantiles, (len(quantiles), len(scores))).T * self.errors)

    @cached_property
    def posterior_d(self) -> pd.DataFrame:
        """P(d) and the log evidence, with their errors. A d that was not reached has none."""
        # Each is measured from the best, along the bridges between the two.
        variances = np.cumsum([0, *self.errors**2])
        columns = {
            "probability": list(self.weights.values()),
            "mcse": np.sqrt(np.square(self.effects).sum(axis=0)),
            "log_evidence": self.log_evidence,
            "log_evidence_mcse": np.sqrt(abs(variances - variances[self.log_weights.argmax()])),
        }
        allowed = pd.RangeIndex(self.dimensions[0], self.dimensions[1] + 1, name="d")
        table = pd.DataFrame(columns, self.reached).reindex(allowed)
        return table.fillna({"probability": 0.0, "mcse": 0.0})

    @property
    def material(self) -> list[int]:
        """The dimensions that may need a full run, from the most probable."""
        ranked = sorted(self.reached, key=lambda d: -self.weights[d])
        return [d for d in ranked if d == ranked[0] or self.weights[d] >= MATERIAL]

    def beyond(self, errors: float = SURE) -> list[int]:
        """Return the next d past each end that is not hopeless by so many standard errors."""
        lowered, raised = self._changes(np.array([-errors, errors])) * (errors > 0)
        best, (low, high) = self.reached.index(self.d), self.dimensions
        hopes = {
            self.reached[-1] + 1: self.log_weights[-1] + np.linalg.norm(raised[best:]),
            self.reached[0] - 1: self.log_weights[0] + np.linalg.norm(lowered[:best]),
        }
        return [d for d, hope in hopes.items() if low <= d <= high and hope > -HOPELESS]
