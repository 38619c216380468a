"""Runs the checks within their budget, and warns of grave misfit."""

from collections.abc import Iterable
from dataclasses import replace

from pylpcm.errors import ModelWarning
from pylpcm.fit.checks.clusters import cluster_findings
from pylpcm.fit.checks.cures import LATER
from pylpcm.fit.checks.dispersion import dispersion_findings
from pylpcm.fit.checks.finding import Finding
from pylpcm.fit.checks.leaks import leak_findings
from pylpcm.fit.checks.predictive import predictive_findings
from pylpcm.fit.checks.prior import prior_findings
from pylpcm.fit.record import FitRecord
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.posterior.thinning import can_thin
from pylpcm.sampler import Run
from pylpcm.sampler.stopping import budget

MOST_SIMULATIONS, FEWEST_SIMULATIONS = 40, 8
# Work is in the sampler's units. Simulating may take a share of the run's, or a moment in any case.
WORK_OF_A_DRAWN_DYAD, WORK_OF_A_THINNED_TIE, WORK_OF_A_SIMULATION = 200, 3000, 3e6
SHARE_OF_THE_RUN, LEAST_WORK = 0.05, 5e8
# A shorter run's draws may still show its start, so they give no warning.
FEWEST_DRAWS_TO_WARN = 100
# While one of these fails, the simulated networks say little about what else the model lacks.
DISTORTING = ("covariates", "prior")


def all_findings(fit: FitRecord, in_passing: bool) -> tuple[list[Finding], bool]:
    """Return the findings, and whether they include those that need simulations."""
    model, run = fit.model, fit.run
    affordable = _affordable_simulations(model, run)
    simulates = affordable >= FEWEST_SIMULATIONS or not in_passing
    key = simulates, say.either("Python", "R", "shell")
    if key not in fit.checks:
        number = min(max(affordable, FEWEST_SIMULATIONS), MOST_SIMULATIONS)
        direct = direct_findings(model, run)
        simulated = predictive_findings(model, run, number) if simulates else []
        if any(finding.name in DISTORTING and not finding.passed for finding in direct):
            simulated = [replace(finding, cure=LATER) for finding in simulated]
        if any(finding.cure.family for finding in direct):  # and no second family is named
            simulated = [replace(f, cure=LATER) if f.cure.family else f for f in simulated]
        fit.checks[key] = _one_each([*direct, *simulated])
    return fit.checks[key], simulates


def direct_findings(model: Model, run: Run) -> list[Finding]:
    """Run the checks that need no simulation. Only these can find grave misfit."""
    return [
        *leak_findings(model),
        *prior_findings(model, run),
        *dispersion_findings(model, run.draws),
        *cluster_findings(model, run.draws),
    ]


def warn_of_misfit(model: Model, run: Run) -> None:
    has_settled = run.draws.lpY.size >= FEWEST_DRAWS_TO_WARN and run.burnin > 0
    warn_of_grave(direct_findings(model, run) if has_settled else leak_findings(model))


def warn_of_grave(findings: Iterable[Finding], lead: str = "") -> None:
    for finding in findings:
        if finding.is_grave:
            warn(lead + finding.problem, ModelWarning)


def _affordable_simulations(model: Model, run: Run) -> int:
    responses = model.responses
    work = WORK_OF_A_DRAWN_DYAD * (responses.n_observed + len(responses.unobserved))
    if responses.is_large and can_thin(model):
        work = WORK_OF_A_THINNED_TIE * (responses.n + len(responses.pairs))
    sweeps = (run.burnin + run.sweeps) * len(run.draws.lpY)
    spent = sweeps * budget.work_of_a_sweep(model, run.mesh, run.approximate)
    return int(max(SHARE_OF_THE_RUN * spent, LEAST_WORK) / (work + WORK_OF_A_SIMULATION))


def _one_each(findings: list[Finding]) -> list[Finding]:
    """Keep one finding of each name: the first that failed, or else the last."""
    kept: dict[str, Finding] = {}
    for finding in findings:
        if kept.setdefault(finding.name, finding).passed:
            kept[finding.name] = finding
    return list(kept.values())
