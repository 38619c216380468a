"""Clusters that are no groups: strata of degree, and the isolates."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pylpcm.fit.checks.cures import by_activity, missing_activity
from pylpcm.fit.checks.finding import Cure, Finding
from pylpcm.messages import count, say
from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.responses import Responses
from pylpcm.posterior.spacing import spread_rows
from pylpcm.sampler.state.draws import Draws

MOST_DRAWS, FEWEST_DRAWS, TIES_TO_VISIT = 100, 10, 2_000_000
# The shares of the draws that may have such clusters.
WITH_STRATA, WITH_ISOLATES = 0.5, 0.3
# Two clusters are strata if their mean degrees differ by this ratio and so many standard errors,
# and they have this share of the ties between them that degrees alone would give.
DEGREE_RATIO, ERRORS, MIXING = 1.5, 3, 0.5
FEWEST_MEMBERS = 3


def is_isolate(responses: Responses) -> NDArray[np.bool_]:
    """Mark the actors that have no tie to another, and are not wholly unobserved."""
    n, first = responses.n, responses.first_mode
    partners = np.where(np.arange(n) < first, n - first, first) if first else n - 1
    pairs, unobserved = (x[x[:, 0] != x[:, 1]] for x in (responses.pairs, responses.unobserved))
    is_seen = np.bincount(unobserved.ravel(), minlength=n) < partners * (1 + responses.directed)
    return (np.bincount(pairs.ravel(), minlength=n) == 0) & is_seen


def cluster_findings(model: Model, draws: Draws) -> Iterator[Finding]:
    responses = model.responses
    if model.mixture.G_max < 2 or not len(responses.pairs):
        return
    number = int(np.clip(TIES_TO_VISIT // len(responses.pairs), FEWEST_DRAWS, MOST_DRAWS))
    labellings, isolates = draws.labels[spread_rows(draws, number)], is_isolate(responses)
    if isolates.any():
        yield _isolates(model, labellings, isolates)
    if not model.random_effects and not model.family.is_signed:
        yield _strata(model, labellings, isolates)


def _isolates(model: Model, labellings: NDArray[np.int16], isolates: NDArray[np.bool_]) -> Finding:
    def has_their_own(labels: NDArray[np.int16]) -> bool:
        sizes = np.bincount(labels)
        return len(sizes.nonzero()[0]) > 1 and bool(
            (2 * np.bincount(labels, isolates) > sizes).any()
        )

    share = float(np.mean([has_their_own(labels) for labels in labellings]))
    row = "isolates", "share of draws with a cluster of isolates", share, 0, WITH_ISOLATES
    if share <= WITH_ISOLATES:
        return Finding(*row)
    fault = (
        f"In {share:.0%} of the draws, one cluster is mostly of isolates. The network has "
        f"{count(int(isolates.sum()), 'isolate')}, and having no ties does not make them a group."
    )
    cure = f"If they were absent, leave them out or mark their dyads as unobserved, with {say:NaN}."
    if terms := missing_activity(model):
        cure += f" If they are only quiet, add {' + '.join(terms)} to the formula."
    return Finding(*row, fault, Cure(cure, terms), True)


def _strata(model: Model, labellings: NDArray[np.int16], isolates: NDArray[np.bool_]) -> Finding:
    responses = model.responses
    weights = np.ones(len(responses.pairs)) if model.family.has_hurdle else responses.values
    ratios = np.array(
        [_degree_ratio(responses, weights, labels, isolates) for labels in labellings]
    )
    share = float(np.mean(ratios >= DEGREE_RATIO))
    row = "strata", "share of draws with strata of degree", share, 0, WITH_STRATA
    if share <= WITH_STRATA:
        return Finding(*row)
    fault = (
        "Some clusters are only strata of degree: one cluster's actors are "
        f"{np.median(ratios):.1f} times as active as another's, but the two mix freely. So G "
        "overstates the number of groups."
    )
    return Finding(*row, fault, by_activity(model), True)


def _degree_ratio(
    responses: Responses, weights: Array, labels: NDArray[np.int16], isolates: NDArray[np.bool_]
) -> float:
    """Return the largest ratio of mean degrees between two clusters that mix freely, or 1."""
    G, n = int(labels.max()) + 1, responses.n
    ends = labels[responses.pairs].astype(int)
    ties = np.bincount(ends[:, 0] * G + ends[:, 1], weights, G * G).reshape(G, G)
    if not (responses.directed or responses.first_mode):
        ties = ties + ties.T
    # If degrees alone decided, the ties between would have the same product as those within.
    within = np.outer(ties.diagonal(), ties.diagonal())
    mixes = (ties + ties.T > 0) & (ties * ties.T >= MIXING**2 * within)

    degrees = np.bincount(responses.pairs.ravel(), weights.repeat(2), n).astype(float)
    for mode in np.split(degrees, [responses.first_mode] if responses.first_mode else []):
        mode /= mode.mean()  # or a cluster would seem active for holding more of the smaller mode
    sizes, sums, squares = (
        np.bincount(labels[~isolates], degrees[~isolates] ** k, G) for k in range(3)
    )
    kept = (sizes >= FEWEST_MEMBERS) & (2 * sizes >= np.bincount(labels))
    means = sums[kept] / sizes[kept]
    variances = (squares[kept] / sizes[kept] - means**2) / (sizes[kept] - 1)
    differ = np.square(means[:, None] - means) > ERRORS**2 * (variances[:, None] + variances)
    return float((means[:, None] / means)[mixes[np.ix_(kept, kept)] & differ].max(initial=1))
