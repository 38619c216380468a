"""What the draws say about G, and whether they can be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from pylpcm.model import Model
from pylpcm.sampler.approximation.audit import Audit
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping import statistics
from pylpcm.sampler.stopping.slowest_change import SlowestChange

LARGEST_RHAT = 1.01
# Beyond this R-hat, or with fewer effective draws than FEWEST_EFFECTIVE, no error can be believed.
GRAVE_RHAT = 1.05
SMALLEST_ESS = 400
FEWEST_EFFECTIVE = 50
SMALLEST_LAYOUT_ESS = 200
# It is the worst of many blends of pairs, so some excess is chance.
LARGEST_LAYOUT_RHAT = 1.2
# A pair's chance of sharing a cluster may err by this many times the goal for P(G).
ERRORS_OF_A_PAIR = 3
MOST_PROBLEMS = 5
OCCUPIED, LOG_LIKELIHOOD = "occupied clusters", "log-likelihood"
IN_WORDS = {f"{x}_var": f"variance of the {x} effects" for x in ("sender", "receiver", "sociality")}


class Failure(NamedTuple):
    """A check that fails, and would pass in a run `factor` times as long.

    It is grave if the chains disagree, or have said too little for their errors to be believed.
    """

    problem: str
    factor: float
    is_grave: bool


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The diagnostics of a sample, and its posterior of G.

    `problems` describe the checks that fail, and a run about `shortfall` times as long would pass
    them. They are saved with the fit, so they hold no code and no advice, which `fit.doubts` adds.
    `is_grave` says whether any is, and `audit` is the error of an approximate likelihood.
    """

    table: pd.DataFrame
    posterior_G: pd.DataFrame
    problems: tuple[str, ...]
    shortfall: float
    audit: Audit | None = None
    is_grave: bool = False

    @property
    def converged(self) -> bool:
        return not self.problems

    @property
    def status(self) -> Literal["converged", "imprecise", "unreliable"]:
        return "converged" if self.converged else "unreliable" if self.is_grave else "imprecise"


def diagnose(
    model: Model,
    draws: Draws,
    mcse: float,
    started_at: Sequence[int],
    audit: Audit | None = None,
) -> Diagnosis:
    """Estimate P(G) and run the checks. `started_at` is each chain's first number of clusters."""
    watched = watched_series(model, draws)
    table = _table(watched)
    # A number of clusters that was never visited could still be as likely as one effective draw.
    resolution = 1 / max(np.fmin.reduce([*table["ess"], draws.lpY.size]), FEWEST_EFFECTIVE)
    slow = SlowestChange(draws.Z)
    posterior_G = _posterior_G(model, draws, resolution, slow)
    if draws.lpY.shape[1] < statistics.FEWEST_DRAWS:
        failures = [Failure("There are too few draws in each chain to judge the run.", 4.0, True)]
    else:
        failures = [
            *_worst(_mixing_failures(table, watched)),
            *_precision_failures(posterior_G, mcse),
        ]
        if model.infers_G:
            failures += [*_slow_layout(draws, slow, mcse), *_stuck_count(model, draws, started_at)]
        partition = SlowestChange(draws.labels, np.equal)
        failures += _different_arrangements(slow, partition)
        if _is_short_of_clusters(model, draws):
            failures += _imprecise_partition(partition, mcse)
    failures.sort(key=lambda failure: not failure.is_grave)
    shortfall = max((failure.factor for failure in failures), default=1.0)
    problems = tuple(failure.problem for failure in failures)
    is_grave = any(failure.is_grave for failure in failures)
    return Diagnosis(table, posterior_G, problems, shortfall, audit, is_grave)


def watched_series(model: Model, draws: Draws) -> dict[str, np.ndarray]:
    """Return the (chain, draw) values of each quantity that must have mixed."""
    watched: dict[str, np.ndarray] = {OCCUPIED: draws.occupied} if model.infers_G else {}
    for index, coefficient in enumerate(model.coefficients):
        watched[coefficient.name] = draws.beta[..., index]
    watched |= {name: values for name, values in draws.effects.items() if values.ndim == 2}
    watched[LOG_LIKELIHOOD] = draws.lpY
    return watched


def _table(watched: dict[str, np.ndarray]) -> pd.DataFrame:
    measures = (np.mean, np.std, statistics.mcse, statistics.bulk_ess, statistics.rhat)
    table = pd.DataFrame(
        [[measure(series) for measure in measures] for series in watched.values()],
        index=pd.Index(list(watched), name="quantity"),
        columns=["mean", "sd", "mcse", "ess", "rhat"],
    )
    table.loc[table["sd"] == 0, "mcse"] = np.nan
    return table


def _posterior_G(
    model: Model, draws: Draws, resolution: float, slow: SlowestChange
) -> pd.DataFrame:
    """Estimate P(G), Rao-Blackwellised: average P(G | occupied clusters) over every sweep."""
    mixture = model.mixture
    occupancy = draws.occupancy.astype(float)
    occupancy /= occupancy.sum(axis=-1, keepdims=True)
    Gs = pd.RangeIndex(mixture.G_min, mixture.G_max + 1, name="G")
    probability, errors = np.ones(1), np.zeros(1)
    if model.infers_G:
        chances = np.moveaxis(occupancy @ mixture.G_given_occupied(model.network.n)[:, Gs], -1, 0)
        probability = chances.mean(axis=(1, 2))
        # No error exceeds the standard deviation, so most of a wide range needs no estimate.
        errors = np.array([slow.mcse_of(p) if p.std() > resolution else 0 for p in chances])
        errors = np.maximum(_at_worst(errors, probability), resolution)
    occupied = occupancy.mean(axis=(0, 1))[Gs]
    return pd.DataFrame({"probability": probability, "mcse": errors, "occupied": occupied}, Gs)


def _at_worst(errors: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Scale the errors to what they would be if each probability were three errors nearer a half.

    An error scales as the root of p (1 - p), so a run that has seen too little of a rare G also
    understates its error, and is the first to stop.
    """
    rarer = np.clip(np.minimum(probability, 1 - probability), 1e-12, None)
    worst = np.minimum(rarer + 3 * errors, 0.5)
    return errors * np.sqrt(worst * (1 - worst) / (rarer * (1 - rarer)))


def _mixing_failures(table: pd.DataFrame, watched: dict[str, np.ndarray]) -> Iterator[Failure]:
    for name, ess, rhat in zip(table.index, table["ess"], table["rhat"], strict=True):
        quantity = IN_WORDS.get(name, name)
        if rhat > LARGEST_RHAT:
            means = watched[name].mean(axis=1)
            shown = statistics.describe_rhat(rhat)
            who = "The chains" if len(means) > 1 else "The parts of the chain"
            is_grave = rhat > GRAVE_RHAT or ess < FEWEST_EFFECTIVE
            verb = "disagree" if is_grave else "differ slightly"
            problem = f"{who} {verb} on the {quantity} (R-hat {shown}, above {LARGEST_RHAT}"
            if len(means) > 1:
                problem += f"; their means run {_span(means)}"
            yield Failure(f"{problem}).", (rhat - 1) / (LARGEST_RHAT - 1), is_grave)
        elif ess < SMALLEST_ESS:
            problem = f"There are {ess:.0f} effective draws of the {quantity}"
            problem += f", fewer than {SMALLEST_ESS}."
            yield Failure(problem, SMALLEST_ESS / ess, ess < FEWEST_EFFECTIVE)


def _span(values: np.ndarray) -> str:
    """Write the values' range with enough decimals to tell its ends apart."""
    low, high = values.min(), values.max()
    decimals = next((k for k in range(2, 7) if f"{low:.{k}f}" != f"{high:.{k}f}"), 2)
    return f"from {low:.{decimals}f} to {high:.{decimals}f}"


def _worst(failures: Iterator[Failure]) -> list[Failure]:
    """Keep the worst few failures, since a model may have hundreds of coefficients."""
    found = list(failures)
    if len(found) <= MOST_PROBLEMS:
        return found
    found.sort(key=lambda failure: (not failure.is_grave, -failure.factor))
    others = f"{len(found) - MOST_PROBLEMS + 1} other quantities fail too."
    return [*found[: MOST_PROBLEMS - 1], Failure(others, 1.0, False)]


def _precision_failures(posterior_G: pd.DataFrame, mcse: float) -> Iterator[Failure]:
    errors = posterior_G.sort_values("probability", ascending=False)["mcse"]
    G, error = errors.idxmax(), errors.max()  # of equal errors, that of the likeliest G
    if error > mcse:
        problem = f"P(G = {G}) has a Monte Carlo error of {error:.2g}, above {mcse:g}."
        yield Failure(problem, (error / mcse) ** 2, False)


def _slow_layout(draws: Draws, slow: SlowestChange, mcse: float) -> Iterator[Failure]:
    """Fail if G depends on the layout, and the chains have seldom changed layout.

    A run that has seen too little of one layout understates its error, and so is the first to stop.
    """
    if abs(np.tensordot(slow.series, draws.occupancy, 2)).max() / slow.series.size <= mcse:
        return
    if (ess := slow.mcse**-2) < SMALLEST_LAYOUT_ESS:
        problem = (
            "The chains seldom move between arrangements of the actors that favour different G, "
            f"so P(G) is not settled ({ess:.0f} effective draws of the arrangement, fewer than "
            f"{SMALLEST_LAYOUT_ESS})."
        )
        yield Failure(problem, SMALLEST_LAYOUT_ESS / ess, ess < FEWEST_EFFECTIVE)


def _different_arrangements(layout: SlowestChange, partition: SlowestChange) -> Iterator[Failure]:
    """Fail if the chains' layouts or partitions differ, which the log-likelihood may not show."""
    arrangements = {
        "placed": ("the distances between actors", layout),
        "clustered": ("which actors share a cluster", partition),
    }
    for verb, (subject, change) in arrangements.items():
        if (rhat := statistics.rhat(change.series)) > LARGEST_LAYOUT_RHAT:
            problem = (
                f"The chains have {verb} the actors differently, or are still moving them: they "
                f"disagree on {subject} "
                f"(R-hat {statistics.describe_rhat(rhat)}, above {LARGEST_LAYOUT_RHAT})."
            )
            yield Failure(problem, (rhat - 1) / (LARGEST_LAYOUT_RHAT - 1), True)


def _is_short_of_clusters(model: Model, draws: Draws) -> bool:
    """Test whether most draws occupy every cluster that G allows, so that groups may share one."""
    most = model.mixture.G_max
    return most > 1 and bool((draws.occupied == most).mean() > 0.5)


def _imprecise_partition(partition: SlowestChange, mcse: float) -> Iterator[Failure]:
    """Fail if the chains have seldom changed their choice of who shares a cluster."""
    error, goal = partition.largest_error(), ERRORS_OF_A_PAIR * mcse
    if error > goal:
        problem = (
            "The chance that two actors share a cluster has a Monte Carlo error of up to "
            f"{error:.2g}, above {goal:g}."
        )
        yield Failure(problem, (error / goal) ** 2, False)


def _stuck_count(model: Model, draws: Draws, started_at: Sequence[int]) -> Iterator[Failure]:
    """Fail if the number of clusters never moves, unless chains came to it from both sides."""
    count = int(draws.occupied[0, 0])
    if (draws.occupied != count).any():
        return
    from_below = min(started_at) < count or count <= model.mixture.G_min
    from_above = max(started_at) > count or count == min(model.mixture.G_max, model.network.n)
    if not (from_below and from_above):
        side = "more" if from_below else "fewer"
        problem = (
            f"Every draw has {count} occupied clusters and no chain started with {side}, "
            "so the chains may be stuck there."
        )
        yield Failure(problem, 2.0, True)
