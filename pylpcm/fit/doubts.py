"""The warnings that a finished run may deserve."""

from collections.abc import Iterator

from pylpcm.model import Model
from pylpcm.model.checks import MAX_G
from pylpcm.sampler import Run

# With this much probability at an end of G's range, more probably lies beyond it.
BITING_PROBABILITY = 0.05


def doubts(model: Model, run: Run) -> Iterator[str]:
    if not run.diagnosis.converged:
        yield " ".join(["The fit has not converged.", *run.diagnosis.problems, _advice(run)])
    yield from range_doubts(model, run)


def range_doubts(model: Model, run: Run) -> Iterator[str]:
    if not model.infers_G:
        return
    low, high = model.mixture.G_min, model.mixture.G_max
    probability = run.diagnosis.posterior_G["probability"]
    for G, end, has_room in (low, "bottom", low > 1), (high, "top", high < model.network.n):
        if has_room and G < MAX_G and probability[G] >= BITING_PROBABILITY:
            yield (
                f"G = {G}, the {end} of the range {low}:{high}, has probability "
                f"{probability[G]:.2f}, so the range may cut off part of the posterior. "
                'Widen it, or write G="auto".'
            )


def _advice(run: Run) -> str:
    if run.control.sample_size is not None:
        return "Leave sample_size out, so that sampling goes on until the answer is precise."
    longer = min(max(2, round(2 * run.diagnosis.shortfall)), 10) * run.sweeps
    interval = "" if run.control.interval is None else " and no interval"
    return (
        f"It stopped at its cap of {run.sweeps:,} sweeps a chain. Do not rely on it yet: "
        f"fit again with control_ergmm(max_sweeps={longer}){interval}."
    )
