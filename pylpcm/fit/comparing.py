"""Set several fits side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.doubts import LABELS
from pylpcm.fit.estimates import means
from pylpcm.fit.fit import Fit
from pylpcm.fit.prediction.comparable import why_incomparable
from pylpcm.fit.prediction.loo import leave_one_out
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.check import check_model
from pylpcm.fit.reports.paper import format_table, significant
from pylpcm.fit.reports.render import Format, Report, Section, chance, fixed
from pylpcm.model import checks
from pylpcm.posterior.sizes import has_too_many_dyads

SCORES = ["elpd", "se", "difference", "difference_se", "p_loo", "bad_k"]
MOST_SHOWN_COEFFICIENTS = 40


@dataclass(frozen=True, eq=False, repr=False)
class FitComparison(Report):
    """The result of `compare_fits`, to print.

    table         a row for each fit, in the order given: its `formula`, `family`, `status`, most
                  probable `G` with its `probability`, and `failed` checks. Then from `Fit.loo`,
                  `elpd`, `se`, the `difference` from the best with its `difference_se`, `p_loo`,
                  and the number of pairs with a `bad_k`. Those are NaN if they do not compare.
    coefficients  posterior means, with a column for each fit; the family's parameters and the
                  variances come last. NaN where a fit lacks one.
    sd            their posterior standard deviations
    problems      why the scores are in doubt, or do not compare
    """

    table: pd.DataFrame
    coefficients: pd.DataFrame
    sd: pd.DataFrame
    problems: tuple[str, ...]

    @property
    def best(self) -> str:
        """The name of the fit with the highest `elpd`."""
        if self.table["elpd"].isna().all():
            raise InputError(" ".join(["These fits have no scores.", *self.problems]))
        return str(self.table["elpd"].idxmax())

    def to_markdown(self, digits: int = 2) -> str:
        """Write the fits side by side as a table in GitHub's Markdown."""
        return format_table(self, "markdown", digits=digits)

    def to_latex(self, digits: int = 2) -> str:
        """Write the fits side by side as a table in LaTeX that needs no package."""
        return format_table(self, "latex", digits=digits)

    def _for_a_paper(self, digits: int) -> Section:
        rows, notes = self._side_by_side(significant(digits), significant(digits), None)
        statuses = self.table["status"].items()
        notes += [
            f"The fit {name} is {status}." for name, status in statuses if status != "converged"
        ]
        return Section(table=rows, notes=[" ".join([*notes, *self.problems])])

    def _sections(self) -> list[Section]:
        table = self.table
        facts = {
            str(name): [
                f"{row['formula']}, {row['family']}",
                f"{LABELS[row['status']]}; "
                + (f"it misses: {row['failed']}" if row["failed"] else "no misfit found"),
            ]
            for name, row in table.iterrows()
        }
        rows, notes = self._side_by_side("{:z.3g}".format, "{:.2g}".format, MOST_SHOWN_COEFFICIENTS)
        doubts = [Section("Doubts", notes=list(self.problems))] * bool(self.problems)
        return [Section("Fits", facts), Section("Side by side", table=rows, notes=notes), *doubts]

    def _side_by_side(
        self, mean: Format, sd: Format, most: int | None
    ) -> tuple[list[list[str]], list[str]]:
        table, shown = self.table, self.coefficients.index[:most]
        rows = [["", *map(str, table.index)]]
        if table["G"].any():
            G = table["G"].where(table["G"] > 0)
            rows.append(["G (probability)", *_pairs(G, table["probability"], fixed(0), chance(2))])
        for name in shown:
            rows.append([name, *_pairs(self.coefficients.loc[name], self.sd.loc[name], mean, sd)])
        notes = ["Coefficients are posterior means, with standard deviations in brackets."]
        if hidden := len(self.coefficients) - len(shown):
            notes.append(f"{hidden:,} more are in the attribute coefficients.")
        if table["elpd"].notna().all():
            for name, error in ("elpd", "se"), ("difference", "difference_se"):
                rows.append(
                    [f"{name} (se)", *_pairs(table[name], table[error], fixed(1), fixed(1))]
                )
            notes.append(
                "elpd is the log probability of each pair when it is left out: higher is better. "
                "A difference within two of its standard errors is no evidence."
            )
        return rows, notes


def compare_fits(*fits: Any, loo: bool = True, **named: Fit) -> FitComparison:
    """Set fits side by side: their G, coefficients, failed checks and leave-one-out scores.

    Give the fits one by one, as a list, as a dict from names to them, or by keyword. Scores are
    shown only if all describe the same values by densities of one kind. `loo=False` skips them.
    """
    records = _named(fits, named)
    table = pd.DataFrame(
        [_row(fit) for fit in records.values()], pd.Index(list(records), name="fit")
    )
    table[SCORES], problems = np.nan, []
    models = {name: fit.model for name, fit in records.items()}
    if checks.flag("loo", loo) and (obstacle := why_incomparable(models)):
        problems.append(obstacle)
    elif loo and any(map(has_too_many_dyads, models.values())):
        problems.append("The network has too many dyads for leave-one-out scores.")
    elif loo:
        results = {name: leave_one_out(fit, lead=f"{name}: ") for name, fit in records.items()}
        # A pair that one fit's offsets rule out is certain there, and scores 0.
        scores = pd.concat(
            {name: r.pointwise["elpd"] for name, r in results.items()}, axis=1
        ).fillna(0)
        differences = scores.sub(scores[scores.sum().idxmax()], axis=0)
        for name, result in results.items():
            gaps = differences[name]
            error = gaps.std(ddof=0) * np.sqrt(len(gaps))
            table.loc[name, SCORES] = [
                result.elpd,
                result.se,
                gaps.sum(),
                error,
                result.p_loo,
                result.n_bad,
            ]
            problems += [f"{name}: {problem}" for problem in result.problems]
        if len({len(result.pointwise) for result in results.values()}) > 1:
            problems.append(
                "A fit whose offsets rule out some pairs has fewer to predict, and so gains."
            )
    draws = {name: _scalars(fit) for name, fit in records.items()}
    coefficients = [c.name for model in models.values() for c in model.coefficients]
    order = list(
        dict.fromkeys([*coefficients, *(name for frame in draws.values() for name in frame)])
    )
    means, sd = (
        pd.DataFrame(
            {name: frame.agg(how) for name, frame in draws.items()},
            pd.Index(order, name="coefficient"),
        )
        for how in ("mean", "std")
    )
    return FitComparison(table, means, sd, tuple(problems))


def _named(fits: tuple[Any, ...], named: dict[str, Fit]) -> dict[str, FitRecord]:
    only = fits[0] if len(fits) == 1 else None
    if isinstance(only, Mapping):
        fits, named = (), {str(name): fit for name, fit in only.items()} | named
    elif isinstance(only, list | tuple):
        fits = tuple(only)
    every = {f"fit {number}": fit for number, fit in enumerate(fits, 1)} | named
    for name, fit in every.items():
        if not isinstance(fit, Fit):
            raise InputError(f"{name!r} must be a fit, not {checks.describe(fit)}.")
    if len(every) < 2:
        raise InputError("There is nothing to compare. Give two fits or more.")
    return {name: fit._record for name, fit in every.items()}


def _row(fit: FitRecord) -> dict[str, Any]:
    passed = check_model(fit, in_passing=True).table["passed"]
    return {
        "formula": fit.model.formula,
        "family": fit.model.family.name,
        "status": fit.diagnosis.status,
        "G": fit.G,
        "probability": fit.diagnosis.posterior_G["probability"].max(),
        "failed": ", ".join(passed.index[~passed]),
    }


def _scalars(fit: FitRecord) -> pd.DataFrame:
    return pd.concat([means.coefficient_draws(fit), means.scale_draws(fit)], axis=1)


def _pairs(values: Any, errors: Any, first: Format, second: Format) -> list[str]:
    cells = zip(values, errors, strict=True)
    return ["-" if pd.isna(x) else f"{first(x)} ({second(error)})" for x, error in cells]
