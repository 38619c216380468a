"""Leave-one-out cross-validation from one fit, by Pareto smoothed importance sampling.

The method is that of Vehtari, Gelman and Gabry (2017), and the smoothing is ArviZ's.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.checks.leaks import leak_findings
from pylpcm.fit.checks.running import warn_of_grave
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section
from pylpcm.messages import count, say, warn
from pylpcm.model import checks
from pylpcm.model.covariates import Array
from pylpcm.posterior.pointwise import observed_pairs, pair_log_likelihoods
from pylpcm.posterior.sizes import check_dyads

USUAL_DRAWS, FEWEST_DRAWS = 1000, 50
LARGEST_K = 0.7
# Weights that all lie within this ratio of their mean have no tail to smooth.
EVEN = 8


@dataclass(frozen=True, eq=False, repr=False)
class LeaveOneOut(Report):
    """The result of `Fit.loo`, to print. Each pair of actors is left out with both its dyads.

    elpd, se   the sum of the pairs' log predictive densities, and its standard error
    p_loo      the effective number of parameters
    pointwise  each pair's `elpd`, and its `pareto_k`, which is NaN if its weights were even
    good_k     the largest k at which a pair's estimate is reliable, with so many `draws`
    problems   the reasons to doubt the result, which were also given as warnings
    """

    elpd: float
    se: float
    p_loo: float
    pointwise: pd.DataFrame
    good_k: float
    draws: int
    problems: tuple[str, ...]

    @property
    def n_bad(self) -> int:
        """The number of pairs whose Pareto k is above `good_k`."""
        return int((self.pointwise["pareto_k"] > self.good_k).sum())

    def _sections(self) -> list[Section]:
        facts = {
            "elpd": [f"{self.elpd:,.1f} (se {self.se:,.1f}); higher is better"],
            "p_loo": [f"{self.p_loo:,.1f}"],
            "Pareto k": [f"above {self.good_k:.2f} for {count(self.n_bad, 'pair')}"],
        }
        heading = (
            f"Leave-one-out on {count(len(self.pointwise), 'pair')}, from {self.draws:,} draws"
        )
        return [Section(heading, facts, notes=list(self.problems))]


def leave_one_out(fit: FitRecord, draws: Any = None, lead: str = "") -> LeaveOneOut:
    """Score every pair. `lead` starts each warning."""
    model, total = fit.model, len(fit.pool())
    number = min(
        USUAL_DRAWS if draws is None else checks.whole("draws", draws, FEWEST_DRAWS, 10**9), total
    )
    cure = "Mark a sample of dyads as unobserved, fit, and score the predictions of those."
    check_dyads(model, "Leave-one-out", cure)
    if not model.responses.n_observed:
        raise InputError("Every dyad is unobserved, so there is none to leave out.")
    if number < FEWEST_DRAWS:
        raise InputError(
            f"Leave-one-out needs {FEWEST_DRAWS} draws, and this fit has {total}. "
            f"Fit again with a larger {say:sample_size}."
        )
    points, ends, parts = fit.pool().spread_points(number), [], [np.empty((3, 0))]
    efficiency = min(np.nan_to_num(fit.diagnosis.table["ess"].iloc[-1], nan=number) / number, 1)
    for pairs in observed_pairs(model):
        ends.append(np.array([pairs.i, pairs.j]))
        parts += [
            _scores(block.T, efficiency) for block in pair_log_likelihoods(model, points, pairs)
        ]
    (elpd, within, k), names = np.concatenate(parts, axis=1), model.network.names
    index = pd.MultiIndex.from_arrays(
        [names[end] for end in np.concatenate(ends, axis=1)], names=["from", "to"]
    )
    good_k = min(1 - 1 / math.log10(number), LARGEST_K)

    problems = _doubts(fit, elpd, within, k, good_k)
    for problem in problems:
        warn(lead + problem, ConvergenceWarning)
    leaks = [finding for finding in leak_findings(model) if not finding.passed]
    warn_of_grave(leaks, lead)
    return LeaveOneOut(
        float(elpd.sum()),
        float(elpd.std() * np.sqrt(len(elpd))),
        float((within - elpd).sum()),
        pd.DataFrame({"elpd": elpd, "pareto_k": k}, index),
        good_k,
        number,
        (*problems, *(finding.problem for finding in leaks)),
    )


def _scores(log_likelihood: Array, efficiency: float) -> Array:
    """Return each row's log predictive density when left out and when not, and its Pareto k."""
    from arviz_stats.base import array_stats  # slow to import

    within, elpd = _log_mean_exp(log_likelihood), -_log_mean_exp(-log_likelihood)
    k = np.full(len(elpd), np.nan)
    for row in np.flatnonzero(elpd - log_likelihood.min(axis=1) > math.log(EVEN)):
        try:
            with np.errstate(all="ignore"):
                weights, k[row] = array_stats.psislw(log_likelihood[row], efficiency)
            elpd[row] = np.logaddexp.reduce(weights + log_likelihood[row])
        except ValueError:  # the largest weights are all equal, as in a chain that stood still
            k[row] = np.inf
    return np.array([elpd, within, k])


def _log_mean_exp(values: Array) -> Array:
    top = values.max(axis=1)
    return top + np.log(np.exp(values - top[:, None]).mean(axis=1))


def _doubts(fit: FitRecord, elpd: Array, within: Array, k: Array, good_k: float) -> list[str]:
    doubts = []
    if (bad := k > good_k).any():
        validate = "cross_validate" + say.either("", " in Python", " in Python")
        doubts.append(
            f"The Pareto k is above {good_k:.2f} for {int(bad.sum()):,} of "
            f"{count(len(k), 'pair')}. Leaving out such a pair moves its actors far, so its score "
            f"may be too high. These account for {(within - elpd)[bad].sum():,.1f} of p_loo. If a "
            f"comparison hangs on a difference of that size, use {validate}."
        )
    if fit.diagnosis.status == "unreliable":
        doubts.append("The fit is unreliable, and so are these scores.")
    return doubts
