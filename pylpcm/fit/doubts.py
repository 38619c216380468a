"""The warnings about a run: non-convergence, a narrow range of G and approximation error."""

from collections.abc import Iterator

from pylpcm.errors import ConvergenceWarning
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.model.checks import MAX_G
from pylpcm.sampler import Run
from pylpcm.sampler.approximation.audit import ALARM

# With this much probability at an end of G's range, more probably lies beyond it.
BOUNDARY_PROBABILITY = 0.05
# An R-hat above this suggests that the chains are in different modes.
SEPARATE_MODES_RHAT = 1.1


def warn_of_doubts(model: Model, run: Run) -> None:
    """Give the warnings about a run that the user gets as a Fit, and so can extend."""
    for doubt in doubts(model, run, advice_to_extend(run)):
        warn(doubt, ConvergenceWarning)


def doubts(model: Model, run: Run, advice: str) -> Iterator[str]:
    """Yield each warning about a run. `advice` says what to do if it has not converged."""
    if not run.diagnosis.converged:
        yield " ".join(["The fit has not converged.", *run.diagnosis.problems, advice])
    yield from range_doubts(model, run)
    yield from approximation_doubts(run)


def approximation_doubts(run: Run) -> Iterator[str]:
    if (audit := run.diagnosis.audit) and not audit.excess <= ALARM:
        yield (
            f"The approximate likelihood errs by {audit.excess:.0f} times its tolerance, so the "
            f'fit may differ from the exact one. Set {say:likelihood="exact"}, or allow a longer '
            f"{say:burnin}, in which the approximation is adjusted."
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
                + say.either('Widen it, or write G="auto".', shell="Widen it, or use -G auto.")
            )


def advice_to_extend(run: Run) -> str:
    """Say how to go on with a Fit that has not converged. The command line can only refit."""
    extend = f"call {say:fit = fit.extend()}"
    if not run.finished:
        shell = "To be able to resume a run, start it with --checkpoint FILE."
        return say.either(f"To finish it, {extend}.", shell=shell)
    return say.either(_advice(run, extend), shell=advice_to_refit(run))


def advice_to_refit(run: Run) -> str:
    """Say which setting would let a new run go further than this one."""
    if run.control.sample_size is not None:
        return _advice(run, f"fit again without {say:sample_size}")
    time = f" and {say:time_limit}" * (run.control.time_limit is not None)
    return _advice(run, f"fit again with a larger {say:max_sweeps}{time}")


def _advice(run: Run, cure: str) -> str:
    if run.control.sample_size is not None:
        fixed = f"Its number of draws was fixed by {say:sample_size}."
        return f"{fixed} To sample until the answer is precise, {cure}."
    limit = "its limit on sweeps" + " or its time limit" * (run.control.time_limit is not None)
    advice = f"It stopped at {limit}, after {run.sweeps:,} sweeps of each chain. To go on, {cure}."
    if (run.diagnosis.table["rhat"] > SEPARATE_MODES_RHAT).any():
        advice += (
            " If the chains still disagree, they are in different modes: do not rely on the "
            "result, and try more dimensions, which leave actors room to pass each other."
        )
    return advice
