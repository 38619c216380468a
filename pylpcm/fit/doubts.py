"""The warnings about a run: non-convergence, a narrow range of G and approximation error."""

from collections.abc import Iterator

from pylpcm.errors import ConvergenceWarning
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.model.checks import MAX_G
from pylpcm.sampler import Run
from pylpcm.sampler.approximation.audit import ALARM
from pylpcm.sampler.warmup.stages import has_lone_find, missed_burnin

# With this much probability at an end of G's range, more probably lies beyond it.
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


def warn_of_doubts(model: Model, run: Run) -> None:
    """Give the warnings about a run that the user gets as a Fit, and so can extend."""
    for doubt in doubts(model, run, advice_to_extend(run)):
        warn(doubt, ConvergenceWarning)


def doubts(model: Model, run: Run, advice: str) -> Iterator[str]:
    """Yield each warning about a run. `advice` says what to do if it has not converged."""
    if not run.diagnosis.converged:
        yield " ".join([VERDICTS[run.diagnosis.status], *run.diagnosis.problems, advice])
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
        return f"{_how_to_use(run)} " + say.either(f"To finish it, {extend}.", shell=shell)
    return say.either(_advice(run, extend), shell=advice_to_refit(run))


def advice_to_refit(run: Run) -> str:
    """Say which setting would let a new run go further than this one."""
    if run.control.sample_size is not None:
        return _advice(run, f"fit again without {say:sample_size}")
    time = f" and {say:time_limit}" * (run.control.time_limit is not None)
    return _advice(run, f"fit again with a larger {say:max_sweeps}{time}")


def _how_to_use(run: Run) -> str:
    """Say what the fit is good for, and for an imprecise one how much longer it should run."""
    if run.diagnosis.status == "unreliable":
        return "Do not rely on its estimates or on their stated errors."
    use = "Its estimates can be used within their stated Monte Carlo errors."
    if run.diagnosis.shortfall <= 1:  # it fails only because it was cut off
        return use
    times = float(f"{max(run.diagnosis.shortfall, 1.1):.2g}")
    return f"{use} A run about {times:,.12g} times as long should reach the goal."


def _advice(run: Run, cure: str) -> str:
    use, is_unreliable = _how_to_use(run), run.diagnosis.status == "unreliable"
    if is_unreliable and missed_burnin(run):
        return f"{use} More draws cannot replace burn-in: fit again with a larger {say:time_limit}."
    if is_unreliable and has_lone_find(run):
        return (
            f"{use} More draws will seldom find another layout. Compare fits with other seeds, or "
            "try more dimensions, which leave actors room to pass each other."
        )
    if run.control.sample_size is not None:
        fixed = f"Its number of draws was fixed by {say:sample_size}."
        goal = "the chains agree" if is_unreliable else "the answer is precise"
        return f"{use} {fixed} To sample until {goal}, {cure}."
    limit = "its limit on sweeps" + " or its time limit" * (run.control.time_limit is not None)
    advice = f"It stopped at {limit}, after {run.sweeps:,} sweeps of each chain. To go on, {cure}."
    if is_unreliable:
        advice += (
            " If the chains still disagree, try more dimensions, which leave actors room to pass "
            "each other. If G is fixed or at the top of its range, allow more clusters."
        )
    return f"{use} {advice}"
