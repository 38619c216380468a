"""The warnings about a run: non-convergence, a narrow range of G or d, and approximation error."""

from collections.abc import Iterator

import pandas as pd

from pylpcm.errors import ConvergenceWarning
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.model.checks import MAX_D, MAX_G
from pylpcm.sampler import Run
from pylpcm.sampler.approximation.audit import ALARM
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.dimensions.diagnosis import diagnosis_of
from pylpcm.sampler.warmup.stages import has_lone_find, missed_burnin

# With this much probability at an end of a range, more probably lies beyond it.
BOUNDARY_PROBABILITY = 0.05
# The first sentence of the warning about a fit with each status.
VERDICTS = {
    "imprecise": "The fit is usable, but imprecise.",
    "unreliable": "The fit has not converged, and is unreliable.",
}
# Each status as a label, for headings.
LABELS = {
    "converged": "converged",
    "imprecise": "usable but imprecise",
    "unreliable": "UNRELIABLE, NOT converged",
}


def warn_of_doubts(model: Model, result: Run | Ladder) -> None:
    """Give the warnings about a run that the user gets as a Fit, and so can extend."""
    for doubt in doubts(model, result, advice_to_extend(result)):
        warn(doubt, ConvergenceWarning)


def doubts(model: Model, result: Run | Ladder, advice: str) -> Iterator[str]:
    """Yield each warning about a run. `advice` says what to do if it has not converged."""
    if not (diagnosis := diagnosis_of(result)).converged:
        yield " ".join([VERDICTS[diagnosis.status], *diagnosis.problems, advice])
    yield from range_doubts(model, result)
    yield from approximation_doubts(result)


def approximation_doubts(result: Run | Ladder) -> Iterator[str]:
    if (audit := diagnosis_of(result).audit) and not audit.excess <= ALARM:
        yield (
            f"The approximate likelihood errs by {audit.excess:.0f} times its tolerance, so the "
            f'fit may differ from the exact one. Set {say:likelihood="exact"}, or allow a longer '
            f"{say:burnin}, in which the approximation is adjusted."
        )


def range_doubts(model: Model, result: Run | Ladder) -> Iterator[str]:
    if isinstance(result, Ladder):
        yield from range_of_d_doubts(model, result)
    yield from range_of_G_doubts(model, result)


def range_of_d_doubts(model: Model, ladder: Ladder) -> Iterator[str]:
    most = min(model.network.n - 1, MAX_D)
    wider = f"1:{min(model.dimensions[-1] + 4, most)}"
    cure = say.either(f"Widen it, as in d={wider}.", shell=f"Widen it, as in -d {wider}.")
    yield from _cut_off("d", ladder.posterior_d["probability"], most, cure)


def range_of_G_doubts(model: Model, result: Run | Ladder) -> Iterator[str]:
    if model.infers_G:
        probability = diagnosis_of(result).posterior_G["probability"]
        cure = say.either('Widen it, or write G="auto".', shell="Widen it, or use -G auto.")
        yield from _cut_off("G", probability, min(model.network.n, MAX_G), cure)


def _cut_off(name: str, probability: pd.Series, most: int, cure: str) -> Iterator[str]:
    low, high = probability.index[[0, -1]]
    for value, end, has_room in (low, "bottom", low > 1), (high, "top", high < most):
        if has_room and probability[value] >= BOUNDARY_PROBABILITY:
            yield (
                f"{name} = {value}, the {end} of the range {low}:{high}, has probability "
                f"{probability[value]:.2f}, so the range may cut off part of the posterior. {cure}"
            )


def advice_to_extend(result: Run | Ladder) -> str:
    """Say how to go on with a Fit that has not converged. The command line can only refit."""
    extend = f"call {say:fit = fit.extend()}"
    if not result.finished:
        shell = "To be able to resume a run, start it with --checkpoint FILE."
        return f"{_how_to_use(result)} " + say.either(f"To finish it, {extend}.", shell=shell)
    return say.either(_advice(result, extend), shell=advice_to_refit(result))


def advice_to_refit(result: Run | Ladder) -> str:
    """Say which setting would let a new run go further than this one."""
    if result.control.sample_size is not None:
        return _advice(result, f"fit again without {say:sample_size}")
    time = f" and {say:time_limit}" * (result.control.time_limit is not None)
    return _advice(result, f"fit again with a larger {say:max_sweeps}{time}")


def _how_to_use(result: Run | Ladder) -> str:
    """Say what the fit is good for, and for an imprecise one how much longer it should run."""
    diagnosis = diagnosis_of(result)
    if diagnosis.status == "unreliable":
        return "Do not rely on its estimates or on their stated errors."
    use = "Its estimates can be used within their stated Monte Carlo errors."
    if diagnosis.shortfall <= 1:  # it fails only because it was cut off
        return use
    times = float(f"{max(diagnosis.shortfall, 1.1):.2g}")
    return f"{use} A run about {times:,.12g} times as long should reach the goal."


def _advice(result: Run | Ladder, cure: str) -> str:
    use, is_unreliable = _how_to_use(result), diagnosis_of(result).status == "unreliable"
    control, is_fixed = result.control, not isinstance(result, Ladder)
    run = result.runs[result.d] if isinstance(result, Ladder) else result
    more_room = "try more dimensions, which leave actors room to pass each other"
    if is_unreliable and missed_burnin(run):
        return f"{use} More draws cannot replace burn-in: fit again with a larger {say:time_limit}."
    if is_unreliable and has_lone_find(run):
        others = "Compare fits with other seeds" + f", or {more_room}" * is_fixed
        return f"{use} More draws will seldom find another layout. {others}."
    if control.sample_size is not None:
        fixed = f"Its number of draws was fixed by {say:sample_size}."
        goal = "the chains agree" if is_unreliable else "the answer is precise"
        return f"{use} {fixed} To sample until {goal}, {cure}."
    limit = "its limit on sweeps" + " or its time limit" * (control.time_limit is not None)
    length = f", after {run.sweeps:,} sweeps of each chain" * is_fixed
    advice = f"It stopped at {limit}{length}. To go on, {cure}."
    if is_unreliable:
        advice += f" If the chains still disagree, {more_room}." * is_fixed
        advice += " If G is fixed or at the top of its range, allow more clusters."
    return f"{use} {advice}"
