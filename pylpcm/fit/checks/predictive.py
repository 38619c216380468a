"""Checks that set the network's statistics among those of networks from the posterior.

Such a check is conservative for whatever the model fits directly (Gelman, Meng and Stern 1996).
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import stdtrit

from pylpcm.fit.checks import cures
from pylpcm.fit.checks.clusters import is_isolate
from pylpcm.fit.checks.finding import Cure, Finding
from pylpcm.model import Model
from pylpcm.model.families.advice import looks_graded
from pylpcm.model.responses import Responses
from pylpcm.posterior.blocks import uneven_blocks
from pylpcm.posterior.dispersion import for_simulation
from pylpcm.posterior.simulation import draw_responses
from pylpcm.posterior.spacing import spread_points
from pylpcm.posterior.structure import usual_threshold
from pylpcm.sampler import Run

STREAM = 0x63686563
# The chance that a normal statistic falls beyond one end of its range.
TAIL = 0.0025
# However sure it is, a difference below this share of a statistic is no misfit.
NOTABLE = 0.1
# Transitivity is taken around as many actors as have about this many two-step paths.
MOST_PATHS, PATHS_AT_ONCE = 2e6, 1 << 16
POINTS_FOR_DISPERSION = 8
HURDLES = ("hurdle.lognormal", "hurdle.negative.binomial")


class Measure(NamedTuple):
    """A statistic of one network. `scale` is what a notable difference is a share of."""

    name: str
    statistic: str
    value: float
    scale: float


def predictive_findings(model: Model, run: Run, simulations: int) -> list[Finding]:
    """Return a finding for each name, from the worst of the statistics that go by it."""
    if not len(model.responses.pairs):
        return []
    rng = np.random.default_rng(np.random.SeedSequence(run.seed, spawn_key=(STREAM,)))
    measures, points = _Measures(model), spread_points(run.draws, simulations)
    drawn = for_simulation(model, spread_points(run.draws, POINTS_FOR_DISPERSION))
    each = ({name: values[k] for name, values in points.items()} for k in range(simulations))
    simulated = np.array(
        [[m.value for m in measures.of(draw_responses(drawn, p, rng))] for p in each]
    )
    errors = -stdtrit(simulations - 1, TAIL) * np.sqrt(1 + 1 / simulations)
    worst: dict[str, tuple[float, Measure, float, float]] = {}
    for measure, values in zip(measures.of(model.responses), simulated.T, strict=True):
        mean = float(values.mean())
        width = max(errors * float(values.std(ddof=1)), NOTABLE * measure.scale, 1e-12)
        excess = abs(measure.value - mean) / width
        if excess >= worst.get(measure.name, (0,))[0]:
            worst[measure.name] = excess, measure, mean, width
    findings: list[Finding] = []
    for excess, measure, mean, width in worst.values():
        row = measure.name, measure.statistic, measure.value, max(mean - width, 0), mean + width
        findings.append(
            Finding(*row, *_explained(model, measure, mean, findings))
            if excess > 1
            else Finding(*row)
        )
    return findings


class _Measures:
    """Measures any network on the model's actors in the same way, as the observed one decides."""

    def __init__(self, model: Model) -> None:
        self._model, self._threshold, responses = model, usual_threshold(model), model.responses
        self._grades = (
            np.unique(responses.values) if looks_graded(responses.values) else np.empty(0)
        )
        paths = np.square(responses.partners.sum(axis=1), dtype=float).sum()
        share = min(MOST_PATHS / max(paths, 1), 1)
        self._centres = np.arange(responses.n)
        if share < 1:
            self._centres = np.random.default_rng(0).choice(
                responses.n, int(share * responses.n) + 1, replace=False
            )

    def of(self, responses: Responses) -> Iterator[Measure]:
        if not self._model.family.is_binary or self._model.family.measure == "nothing":
            yield from self._of_values(responses)
        pairs = responses.pairs[responses.values > self._threshold]
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        observed = self._model.responses
        if self._threshold < 0 and len(observed.values) < observed.n_observed:
            return  # the zeros would be ties too
        yield from _of_degrees(responses, pairs)
        if not self._model.family.is_signed:
            isolates = float(is_isolate(responses).sum())
            yield Measure("isolates", "number of isolates", isolates, max(isolates, 1.5 / NOTABLE))
        keys = pairs @ [responses.n, 1]
        if responses.directed:
            returned = np.isin(pairs @ [1, responses.n], keys, assume_unique=True)
            share = returned.sum() / max(len(keys), 1)
            yield Measure(
                "reciprocity", "share of ties returned", share, max(share * (1 - share), 0.1) * 2
            )
        if not responses.first_mode:
            share = _transitivity(responses.n, pairs, self._centres)
            yield Measure("transitivity", "share of two-step paths closed", share, share)

    def _of_values(self, responses: Responses) -> Iterator[Measure]:
        family, values = self._model.family, responses.values
        share = 1 - len(values) / responses.n_observed
        # Real values are never 0, but a few may have been rounded to it.
        scale = 1 if family.measure == "reals" else min(share, 1 - share) / 2
        yield Measure("zeros", "share of dyads that are 0", share, scale)
        if family.is_signed:
            spread, of = _sd(values), "the ties' values"
        else:
            spread, of = _sd(np.log(values)), "the ties' log values"
        yield Measure("spread", f"sd of {of}", spread, spread)
        for grade in self._grades if family.measure == "counts" else ():
            share = np.sum(values == grade) / max(len(values), 1)
            yield Measure(
                "grades", f"share of ties with the value {grade:g}", share, max(share, 0.2)
            )


def _sd(values: NDArray[Any]) -> float:
    return float(values.std()) if len(values) and np.ptp(values) else 0.0


def _of_degrees(responses: Responses, pairs: NDArray[np.int64]) -> Iterator[Measure]:
    sent, received = (np.bincount(ends, minlength=responses.n) for ends in pairs.T)
    kinds = {"the degrees": sent + received}
    if responses.directed:
        kinds = {"the out-degrees": sent, "the in-degrees": received}
    elif first := responses.first_mode:
        kinds = {
            "the first mode's degrees": sent[:first],
            "the second mode's degrees": received[first:],
        }
    for kind, degrees in kinds.items():
        yield Measure("degrees", f"sd of {kind}", _sd(degrees), _sd(degrees))


def _transitivity(n: int, pairs: NDArray[np.int64], centres: NDArray[np.int64]) -> float:
    """Return the share of the centres' pairs of partners that are tied, ignoring direction."""
    ends = np.r_[pairs, pairs[:, ::-1]].T
    ties = sparse.csr_array((np.ones(ends.shape[1], np.float32), (ends[0], ends[1])), (n, n))
    ties.data[:] = 1
    rows = ties if len(centres) == n else ties[centres]
    degrees = np.diff(rows.indptr).astype(float)
    blocks = (rows[some] for some in uneven_blocks(rows @ np.diff(ties.indptr), PATHS_AT_ONCE))
    closed = sum((block @ ties).multiply(block).sum(dtype=float) for block in blocks)
    return float(closed / max(degrees @ (degrees - 1), 1))


def _explained(
    model: Model, measure: Measure, mean: float, earlier: list[Finding]
) -> tuple[str, Cure]:
    """Return a failed check's fault and cure."""
    name, is_above = measure.name, measure.value > mean
    fault = f"The {measure.statistic} is {measure.value:.3g}, where the model gives {mean:.3g}."
    if name in ("zeros", "spread", "grades"):
        return fault, cures.by_family(model, varies_less=name == "spread" and not is_above)
    has_other_cure = any(finding.cure.terms or finding.cure.family for finding in earlier)
    if name == "reciprocity" and (is_above or not has_other_cure):
        return fault, cures.by_mutual(model)
    if name != "transitivity" and is_above and cures.missing_activity(model):
        return fault, cures.by_activity(model)
    if has_other_cure:
        return fault, cures.LATER
    if not model.family.has_hurdle and (cure := cures.by_family(model)).family in HURDLES:
        return fault, cure  # which describes the ties apart from their values
    if name == "isolates" and is_above:
        return fault, Cure(
            "If they were absent, leave them out, or mark their dyads as unobserved."
        )
    if name == "degrees" and not is_above:
        return fault, Cure(f"A limit on the nominations has that effect. {cures.NONE}")
    if name == "transitivity" and is_above and not model.d:
        term = 'euclidean(d=2, G="auto")'
        return fault, Cure(f"Add {term} to the formula.", (term,))
    if name == "transitivity" and is_above:
        return fault, Cure(f"Try more dimensions, with d={model.d + 1}.")
    return fault, Cure(cures.NONE)
