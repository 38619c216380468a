"""What a ladder says about d and G together, and whether that can be trusted."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pylpcm.sampler.dimensions.ladder import Ladder
from pylpcm.sampler.run import UNFINISHED
from pylpcm.sampler.state.progress import Run
from pylpcm.sampler.stopping.diagnosis import Diagnosis, Failure

# Beyond this dissipation the two directions' weights hardly overlap, and only bound the odds.
GRAVE_DISSIPATION = 4
# The error of P(G) in a run whose own errors cannot be believed.
WORST_ERROR = 0.3


def posterior_dG(ladder: Ladder) -> pd.DataFrame:
    """Return the joint probabilities, with a row for each d and a column for each G."""
    joint = _given_d(ladder, "probability").mul(pd.Series(ladder.weights), axis=0)
    return joint.reindex(ladder.posterior_d.index, fill_value=0.0)


def diagnosis_of(result: Run | Ladder) -> Diagnosis:
    """Return the diagnosis of the whole. A ladder's table is that of the most probable d."""
    return _diagnose(result) if isinstance(result, Ladder) else result.diagnosis


def _diagnose(ladder: Ladder) -> Diagnosis:
    of_G = posterior_G(ladder)
    failures = [*_unfinished(ladder), *_failures_given_d(ladder), *_imprecise(ladder, of_G)]
    failures.sort(key=lambda failure: not failure.is_grave)
    return Diagnosis(
        ladder.runs[ladder.d].diagnosis.table,
        of_G,
        tuple(failure.problem for failure in failures),
        max((failure.factor for failure in failures), default=1.0),
        is_grave=any(failure.is_grave for failure in failures),
    )


def _given_d(ladder: Ladder, column: str) -> pd.DataFrame:
    return pd.DataFrame({d: ladder.runs[d].diagnosis.posterior_G[column] for d in ladder.reached}).T


def posterior_G(ladder: Ladder) -> pd.DataFrame:
    """Average P(G | d). Its error counts those of the runs, and those of their weights."""
    weights, given = pd.Series(ladder.weights), _given_d(ladder, "probability")
    errors, average = _given_d(ladder, "mcse"), weights @ given
    for d in ladder.reached:
        if ladder.runs[d].diagnosis.is_grave and given.shape[1] > 1:
            # Such a run, as most short ones are, may have kept a wrong G throughout.
            errors.loc[d] = np.maximum(
                errors.loc[d], WORST_ERROR * np.maximum(given.loc[d], average)
            )
    variance = weights**2 @ errors**2 + np.square(ladder.effects @ given.to_numpy()).sum(axis=0)
    occupied = weights @ _given_d(ladder, "occupied")
    return pd.DataFrame({"probability": average, "mcse": variance**0.5, "occupied": occupied})


def _unfinished(ladder: Ladder) -> Iterator[Failure]:
    if not ladder.finished:
        yield Failure(UNFINISHED, 1.0, False)
    for d in ladder.beyond():
        yield Failure(f"The run ended before it had tried d = {d}, which may be better.", 2.0, True)
    if ladder.d not in ladder.in_full:
        yield Failure(f"The run ended before it had sampled d = {ladder.d} in full.", 2.0, True)


def _failures_given_d(ladder: Ladder) -> Iterator[Failure]:
    """Report those of the most probable d. The others' faults widen the errors of P(G)."""
    diagnosis = ladder.runs[ladder.d].diagnosis
    if ladder.d in ladder.in_full and not diagnosis.converged:
        problem = " ".join([f"Given d = {ladder.d}:", *diagnosis.problems])
        yield Failure(problem, diagnosis.shortfall, diagnosis.is_grave)


def _imprecise(ladder: Ladder, of_G: pd.DataFrame) -> Iterator[Failure]:
    for d, effect in zip(ladder.reached, ladder.effects, strict=False):
        dissipation = ladder.bridges[d].dissipation
        if abs(effect).max() > ladder.goal and dissipation > GRAVE_DISSIPATION:
            problem = (
                f"The odds of d = {d + 1} against d = {d} are not settled: passages between the "
                "two give different odds in the two directions."
            )
            yield Failure(problem, dissipation, True)
    for name, errors in ("d", ladder.posterior_d["mcse"]), ("G", of_G["mcse"]):
        if (error := errors.max()) > ladder.goal:
            problem = (
                f"P({name} = {errors.idxmax()}) has a Monte Carlo error of {error:.2g}, "
                f"above {ladder.goal:g}."
            )
            yield Failure(problem, (error / ladder.goal) ** 2, False)
            return
