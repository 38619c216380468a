"""Gather what `Fit.mcmc_diagnostics` draws."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.fit.doubts import VERDICTS
from pylpcm.fit.record import FitRecord
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import examples, say
from pylpcm.model import checks
from pylpcm.plots.diagnostics import Mixing, plot_diagnostics
from pylpcm.posterior.autocorrelation import autocorrelation
from pylpcm.sampler.stopping.diagnosis import (
    LARGEST_RHAT,
    LOG_LIKELIHOOD,
    OCCUPIED,
    SMALLEST_ESS,
    Diagnosis,
    watched_series,
)
from pylpcm.sampler.stopping.statistics import FEWEST_DRAWS, describe_rhat

MOST_ROWS = 12


def mcmc_diagnostics(fit: FitRecord, ax: Any, which: Any, burnin: Any) -> Figure:
    run, diagnosis = fit.run, fit.run.diagnosis
    draws = run.burnin_draws if checks.flag("burnin", burnin) else run.draws
    if draws is None:
        raise InputError(
            f"This fit kept no burn-in. Fit it with {say:control_ergmm(store_burnin=True)}."
        )
    series = watched_series(fit.model, draws)
    quantities = [
        Mixing(
            name.capitalize() if name in (OCCUPIED, LOG_LIKELIHOOD) else name,
            series[name],
            autocorrelation(series[name]),
            *(("burn-in", False) if burnin else _verdict(name, series[name], diagnosis)),
        )
        for name in _chosen(which, diagnosis)
    ]
    unreliable = diagnosis.status == "unreliable"
    if burnin:
        return plot_diagnostics(quantities, interval=None, unreliable=unreliable, ax=ax)
    problems = () if diagnosis.converged else (VERDICTS[diagnosis.status], *diagnosis.problems)
    return plot_diagnostics(
        quantities, interval=run.interval, problems=problems, unreliable=unreliable, ax=ax
    )


def _chosen(which: Any, diagnosis: Diagnosis) -> list[str]:
    ess = diagnosis.table["ess"]
    if which is None:
        worst = ess.fillna(0).nsmallest(MOST_ROWS).index
        return [name for name in ess.index if name in worst]
    names = list(which) if is_vector(which) else [which]
    if not names or not all(isinstance(name, str) and name in ess.index for name in names):
        raise InputError(f"which must list some of {examples(ess.index, 12)}.")
    return names


def _verdict(name: str, values: NDArray[Any], diagnosis: Diagnosis) -> tuple[str, bool]:
    """Return the caption for a monitored quantity, and whether it fails the diagnostics."""
    if values.shape[1] < FEWEST_DRAWS:
        return "too few draws to judge", True
    if np.ptp(values) == 0:
        doubted = any(name in problem for problem in diagnosis.problems)
        return "never moves" + ": may be stuck" * doubted, doubted
    rhat, ess = (diagnosis.table[measure][name] for measure in ("rhat", "ess"))
    high, low = bool(rhat > LARGEST_RHAT), bool(ess < SMALLEST_ESS)
    shown = "undefined" if np.isnan(rhat) else describe_rhat(rhat)
    marks = f" (> {LARGEST_RHAT})" * high, f" (< {SMALLEST_ESS})" * low
    return f"R-hat {shown}{marks[0]},  ESS {ess:,.0f}{marks[1]}", high or low
