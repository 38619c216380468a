"""The warnings about a run: non-convergence, a narrow range of G and approximation error."""

from collections.abc import Iterator

from pylpcm.errors import ConvergenceWarning
from pylpcm.messages import warn
from pylpcm.model import Model
from pylpcm.model.checks import MAX_G
from pylpcm.sampler import Run
from pylpcm.sampler.approximation.audit import ALARM

# With this much probability at an end of G's range, more probably lies beyond it.
BOUNDARY_PROBABILITY = 0.05
# An R-hat above this suggests that the chains are in different modes.
SEPARATE_MODES_RHAT = 1.1


def warn_of_doubts(model: Model, run: Run) -> None:
    for doubt in doubts(model, run):
        warn(doubt, ConvergenceWarning)


def doubts(model: Model, run: Run) -> Iterator[str]:
    if not run.diagnosis.converged:
        yield " ".join(["The fit has not converged.", *run.diagnosis.problems, _advice(run)])
    yield from range_doubts(model, run)
    yield from approximation_doubts(run)


def approximation_doubts(run: Run) -> Iterator[str]:
    if (audit := run.diagnosis.audit) and not audit.excess <= ALARM:
        yield (
            f"The approximate likelihood errs by {audit.excess:.0f} times its tolerance, so the "
            'fit may differ from the exact one. Set likelihood="exact", or allow a longer burnin, '
            "in which the approximation is adjusted."
        )


def range_doubts(model: Model, run: Run) -> Iterator[str]:
    if not model.infers_G:
        return
    low, high = model.mixture.G_min, model.mixture.G_max
    probability = run.diagnosis.posterior_G["probability"]
    for G, end, has_room in (low, "bottom", low > 1), (high, "top", high < model.network.n):
        if has_room and G < MAX_G and probability[G] >= BOUNDARY_PROBABILITY:
            yield (
                f"G = {G}, the {end} of the range {low}:{high}, has probability "
                f"{probability[G]:.2f}, so the range may cut off part of the posterior. "
                'Widen it, or write G="auto".'
            )


def _advice(run: Run) -> str:
    if not run.finished:
        return "To finish it, call fit = fit.extend()."
    length = f"{run.sweeps:,} sweeps of each chain"
    if run.control.sample_size is not None:
        return (
            "Its number of draws was fixed. Leave sample_size out, or call fit = fit.extend() with "
            "no number, so that sampling goes on until the answer is precise."
        )
    limit = "its limit on sweeps" + " or its time limit" * (run.control.time_limit is not None)
    advice = f"It stopped at {limit}, after {length}. To go on, call fit = fit.extend()."
    if (run.diagnosis.table["rhat"] > SEPARATE_MODES_RHAT).any():
        advice += (
            " If the chains still disagree, they are in different modes: do not rely on the "
            "result, and try more dimensions, which leave actors room to pass each other."
        )
    return advice
