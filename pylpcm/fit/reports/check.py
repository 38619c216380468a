"""Report the checks of a model: a table, a verdict, and the model to try next."""

from dataclasses import dataclass

import pandas as pd

from pylpcm.fit.checks.finding import Finding
from pylpcm.fit.checks.running import all_findings
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section
from pylpcm.messages import say
from pylpcm.model import Model


@dataclass(frozen=True, eq=False, repr=False)
class ModelCheck(Report):
    """The result of `Fit.check`, to print.

    table     a row for each check that applies: its `statistic`, the `observed` value, the range
              from `low` to `high` that the model allows, and whether it `passed`
    problems  a text for each failure, which ends in the change to make or says that we offer none
    formula, family
              the model to try next, with all the terms and the family that the problems name;
              None if they name none
    """

    table: pd.DataFrame
    problems: tuple[str, ...]
    formula: str | None
    family: str | None
    _verdict: Section

    @property
    def passed(self) -> bool:
        return not self.problems

    def _sections(self) -> list[Section]:
        rows = [["", "observed", "model's range", ""]]
        for name, _, observed, low, high, passed in self.table.itertuples():
            cells = f"{observed:.3g}", f"{low:.3g} to {high:.3g}", "passed" if passed else "FAILED"
            rows.append([str(name), *cells])
        legend = [f"{name}: {statistic}" for name, statistic in self.table["statistic"].items()]
        return [self._verdict, *[Section("Checks", table=rows, notes=legend)] * (len(rows) > 1)]


def check_model(fit: FitRecord, in_passing: bool = False) -> ModelCheck:
    """Run every check. `in_passing` spares simulations that would add much to the run's time."""
    findings, is_whole = all_findings(fit, in_passing)
    table = pd.DataFrame(
        [(f.statistic, f.observed, f.low, f.high, f.passed) for f in findings],
        pd.Index([finding.name for finding in findings], name="check"),
        ["statistic", "observed", "low", "high", "passed"],
    ).astype({"observed": float, "low": float, "high": float, "passed": bool})
    failed = sorted((f for f in findings if not f.passed), key=lambda f: not f.is_grave)
    formula, family = _next_model(fit.model, failed)
    notes = [finding.problem for finding in failed]
    if formula and len(failed) > 1:
        changed = f" with {say:family={family!r}}".replace("'", '"') * (
            family != fit.model.family.name
        )
        notes.append(f"In all, try {formula}{changed}.")
    if any(finding.is_grave for finding in failed):
        heading = "MISFIT, which can overturn the answer"
    elif failed:
        heading = f"it misses the {_listed([finding.name for finding in failed])}"
    else:
        heading = "no misfit found"
        notes = [
            f"It passes on {_listed(list(table.index))}."
            if findings
            else "There is nothing to check."
        ]
    if not is_whole:
        call = say.either("Call check()", r="Call lpcm_check()", shell="Make a longer run")
        notes.append(
            f"Networks were not simulated, as that would be slow beside so short a run. "
            f"{call} for those checks."
        )
    if fit.diagnosis.status == "unreliable":
        notes.append("The fit is unreliable, and so are these checks.")
    verdict = Section(f"Fit of the model: {heading}", notes=notes)
    return ModelCheck(table, tuple(f.problem for f in failed), formula, family, verdict)


def _next_model(model: Model, failed: list[Finding]) -> tuple[str | None, str | None]:
    """Put the cures together. Only a hurdle family takes `mutual`, so that one comes first."""
    families = [finding.cure.family for finding in failed if finding.cure.family]
    family = max(families, key=lambda name: name.startswith("hurdle"), default=model.family.name)
    terms = list(dict.fromkeys(term for finding in failed for term in finding.cure.terms))
    if not family.startswith("hurdle") and families:
        terms = [term for term in terms if term != "mutual"]
    if not (terms or families):
        return None, None
    # A comment would swallow whatever followed it on its line.
    start = model.formula.strip() + "\n" * ("#" in model.formula.strip().rpartition("\n")[2])
    return " + ".join([start, *terms]), family


def _listed(names: list[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)
