"""Goodness of fit: the observed network's statistics among those of simulated ones."""

import re
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.checks.predictive import POINTS_FOR_DISPERSION
from pylpcm.fit.options import checked_seed
from pylpcm.fit.prediction.simulation import MOST_SIMULATIONS
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section, bounded, fixed, tabulate
from pylpcm.messages import count, did_you_mean, say
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Array
from pylpcm.posterior.dispersion import for_simulation, is_fractional
from pylpcm.posterior.gof_panels import Panel, panel_of
from pylpcm.posterior.simulation import draw_responses
from pylpcm.posterior.structure import (
    DISTANCE_SOURCES,
    FURTHER,
    STATISTICS,
    USUAL,
    Structure,
    usual_threshold,
)
from pylpcm.posterior.thinning import can_thin

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL_SIMULATIONS, FEWEST_SIMULATIONS = 100, 20
# The total work allowed for simulating a large network, unless nsim is given.
TIES_TO_SIMULATE, DYADS_TO_VISIT = 20_000_000, 2_000_000_000
# A statistic is missed only by so many standard deviations, each of at least this in a tally.
LEAST_SCORE, LEAST_SD, FEWEST_TO_JUDGE = 4, 1, 19


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Report):
    """The result of `Fit.gof`, to print or plot. Both dicts are keyed by statistic.

    tables      `observed`, the simulations' `min`, `2.5%`, `mean`, `97.5%` and `max`, and `p`:
                the two-sided Monte Carlo p-value of the observed value
    simulated   a row for each simulated network
    status      that of the fit
    failures    for each statistic that the model misses, the levels at which it does so
    """

    tables: dict[str, pd.DataFrame]
    simulated: dict[str, pd.DataFrame]
    notes: tuple[str, ...]
    status: str = "converged"
    failures: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def conclusion(self) -> str:
        """Which statistics the model misses, in a sentence or two."""
        if len(next(iter(self.simulated.values()))) < FEWEST_TO_JUDGE:
            return f"It takes {FEWEST_TO_JUDGE} simulations to judge the fit."
        if not self.failures:
            return "The model reproduces every statistic below."
        advice = say.either("check()", r="lpcm_check()")
        return (
            f"The model misses {len(self.failures)} of {count(len(self.tables), 'statistic')}: "
            f"{', '.join(self.failures)}. A star marks where. For the commoner faults, {advice} "
            "says what to try. For others, try more dimensions."
        )

    def plot(self, *, logodds: bool = False, ax: Any = None) -> "Figure":
        """Draw the observed counts over the simulations' boxes. `ax` has an Axes for each table.

        Wide ranges are binned. Counts of unlike sizes, as in the triad census, are standardised.
        `logodds` shows each count's share on the log-odds scale instead.
        """
        from pylpcm.plots.gof import plot_gof  # loads matplotlib

        panels = self._panels(checks.flag("logodds", logodds))
        # Axes for all but the `FURTHER` statistics are enough, as scripts give that many.
        others = {name: panel for name, panel in panels.items() if name not in FURTHER}
        if ax is not None and np.size(ax) == len(others):
            panels = others
        return plot_gof(list(panels.values()), unreliable=self.status == "unreliable", ax=ax)

    def _panels(self, logodds: bool) -> dict[str, Panel]:
        return {
            name: panel_of(
                name, table["observed"], self.simulated[name], self.failures.get(name, []), logodds
            )
            for name, table in self.tables.items()
        }

    def _sections(self) -> list[Section]:
        sections = [Section("Goodness of fit", notes=[self.conclusion, *self.notes])]
        for name, table in self.tables.items():
            shown = table[["observed", "min", "mean", "max", "p"]].rename_axis(None)
            shown = shown.round({"observed": 2, "min": 2})
            # Windows's code page, in which redirected output is written, lacks this sign.
            shown = shown.rename(index=lambda level: str(level).replace("≤", "<="))
            tail = partial(bounded, draws=len(self.simulated[name]), decimals=2)
            formats: Any = {"mean": fixed(1), "p": tail}
            cells = tabulate(shown, lambda x: f"{round(x, 2):,.10g}", formats, missing="nan")
            heading = f"{STATISTICS[name].of} by {STATISTICS[name].by.lower()} ({name})"
            if missed := self.failures.get(name):
                marks = ["", *("*" * (level in missed) for level in table.index)]
                cells = [[*row, mark] for row, mark in zip(cells, marks, strict=True)]
                heading += ": MISSED"
            sections.append(Section(heading, table=cells))
        return sections


def goodness_of_fit(
    fit: FitRecord, nsim: Any, wanted: Any, G: int | None, threshold: Any, seed: Any
) -> GoodnessOfFit:
    """Measure the `wanted` statistics on the network and on `nsim` posterior simulations."""
    nsim = None if nsim is None else checks.whole("nsim", nsim, 1, MOST_SIMULATIONS)
    rng = np.random.default_rng(checked_seed(seed))
    model, source = fit.model, fit.pool(G).random_point
    responses, names = model.responses, _chosen(model, wanted)
    threshold = usual_threshold(model) if threshold is None else checks.real("threshold", threshold)
    drawn = for_simulation(model, fit.pool().spread_points(POINTS_FOR_DISPERSION))
    simulations = nsim or _usual_simulations(model)
    structure = Structure(model, responses, threshold)
    rows = {name: [STATISTICS[name].measure(structure)] for name in names}
    for _ in range(simulations):
        structure = Structure(model, draw_responses(drawn, source(rng), rng), threshold)
        for name in names:
            rows[name].append(STATISTICS[name].measure(structure))

    counts = {name: _stacked(name, rows[name]) for name in names}
    notes = [f"{count(simulations, 'network')} were simulated from the posterior."]
    if nsim is None and simulations < USUAL_SIMULATIONS:
        notes.append(
            f"That is fewer than the usual {USUAL_SIMULATIONS} because the network is large. "
            "Give nsim for more."
        )
    if responses.is_large and "distance" in names:
        notes.append(
            f"Distances are from the same {DISTANCE_SOURCES} random actors in every network, "
            "to all others."
        )
    if drawn is not model:
        notes.append(
            "Fractional values were drawn with the model's means, and with its variances times "
            "Pearson's dispersion."
        )
    if not drawn.family.is_binary:
        notes.append(f"A tie is a value above {threshold:.4g}.")
    if hidden := len(responses.unobserved):
        notes.append(f"Every network lacks the same {count(hidden, 'unobserved dyad')}.")
    return GoodnessOfFit(
        {name: _table(frame.iloc[0], frame.iloc[1:]) for name, frame in counts.items()},
        {name: frame.iloc[1:].rename_axis("simulation") for name, frame in counts.items()},
        tuple(notes),
        fit.diagnosis.status,
        _failures(counts),
    )


def _failures(counts: dict[str, pd.DataFrame]) -> dict[str, list[Any]]:
    """Find the statistics in which the observed network, the first row, stands out, and where.

    Its score must exceed every simulation's, so that a statistic's many counts raise no more
    false alarms than one would.
    """
    if len(next(iter(counts.values()))) <= FEWEST_TO_JUDGE:
        return {}
    scores = {name: _largest_scores(name, frame) for name, frame in counts.items()}
    failures = {}
    for name in (name for name in counts if scores[name][0] > max(LEAST_SCORE, *scores[name][1:])):
        observed, simulated = counts[name].iloc[0], counts[name].iloc[1:]
        beyond = np.maximum(observed - simulated.max(), simulated.min() - observed)
        is_marked = beyond > 0 if (beyond > 0).any() else beyond == beyond.max()
        failures[name] = list(counts[name].columns[is_marked])
    return failures


def _largest_scores(name: str, counts: pd.DataFrame) -> Array:
    """Return each network's largest standard score among the others, running totals included."""
    values, others = counts.to_numpy(float), len(counts) - 1
    if name not in ("model", "triadcensus"):
        values = np.c_[values, values[:, ::-1].cumsum(axis=1)]
    gaps = values - values.mean(axis=0)
    squares = np.square(gaps).sum(axis=0) - np.square(gaps) * (1 + 1 / others)
    least = 1e-9 * (1 + abs(values).max(axis=0)) if name == "model" else LEAST_SD
    sd = np.maximum(np.sqrt(np.maximum(squares, 0) / (others - 1)), least)
    return (abs(gaps) * (1 + 1 / others) / sd).max(axis=1)


def _usual_simulations(model: Model) -> int:
    responses = model.responses
    if not responses.is_large:
        return USUAL_SIMULATIONS
    affordable = TIES_TO_SIMULATE // (responses.n + len(responses.pairs))
    if not can_thin(model):
        affordable = min(affordable, DYADS_TO_VISIT // max(responses.n_observed, 1))
    return min(max(affordable, FEWEST_SIMULATIONS), USUAL_SIMULATIONS)


def _chosen(model: Model, wanted: Any) -> list[str]:
    responses = model.responses
    direction = "directed" if responses.directed else "undirected"
    kind = "bipartite" if responses.first_mode else direction
    if wanted is None:
        is_valued = not model.family.is_binary or is_fractional(model)
        further = ["mutual"] * (kind == "directed") + ["strength"] * is_valued
        return [*USUAL[kind], *["values"] * is_valued, *further]
    names = re.findall(r"[^\s~+]+", wanted) if isinstance(wanted, str) else wanted
    is_listed = isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)
    if not is_listed or not names:
        expected = 'a list of statistics, or text such as "~ degree + distance"'
        raise checks.refusal("GOF", expected, wanted)
    suited = [name for name, statistic in STATISTICS.items() if kind in statistic.kinds]
    suited = [name for name in suited if name != "model" or model.coefficients]
    chosen = []
    for name in names:
        # As in R, a name may be abbreviated.
        matches = [known for known in STATISTICS if known.startswith(name)]
        matches = [known for known in matches if known not in FURTHER] or matches
        name = matches[0] if len(matches) == 1 else name
        if name not in suited:
            unsuited = f"does not suit this {kind} network's model."
            why = unsuited if name in STATISTICS else f"is unknown.{did_you_mean(name, suited)}"
            raise InputError(f"The statistic {name!r} {why} Choose from {', '.join(suited)}.")
        chosen.append(name)
    return list(dict.fromkeys(chosen))


def _stacked(name: str, rows: list[pd.Series]) -> pd.DataFrame:
    """Stack the networks' counts, a row for each, with 0 for a level that a network lacks."""
    levels = list(dict.fromkeys(level for row in rows for level in row.index))
    if not isinstance(levels[0], str):
        levels.sort()
    index = pd.Index(np.array(levels, object) if name == "distance" else levels, name=name)
    return pd.DataFrame(
        [row.reindex(index, fill_value=0).to_numpy() for row in rows], columns=index
    )


def _table(observed: pd.Series, simulated: pd.DataFrame) -> pd.DataFrame:
    sides = simulated.le(observed).mean(), simulated.ge(observed).mean()
    return pd.DataFrame(
        {
            "observed": observed,
            "min": simulated.min(),
            "2.5%": simulated.quantile(0.025),
            "mean": simulated.mean(),
            "97.5%": simulated.quantile(0.975),
            "max": simulated.max(),
            "p": np.minimum(2 * np.minimum(*sides), 1),
        }
    )
