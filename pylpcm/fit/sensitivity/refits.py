"""Refit a model under other priors on gamma and on G, and report each posterior of G."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.doubts import LABELS, advice_to_extend, advice_to_refit, range_doubts
from pylpcm.fit.options import checked_control, checked_verbose, derived_seed
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section, chance
from pylpcm.fit.sensitivity.priors import AS_FITTED, G_variants, Variant, gamma_variants
from pylpcm.messages import say, warn
from pylpcm.model import CollapsedMixture, Model
from pylpcm.parallel import Backend
from pylpcm.sampler import Control, Run, available_kernels, run_chains
from pylpcm.sampler.engine.runner import progress_bar

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_MCSE = 0.02
# Keeps the refits' seeds apart from every other stream that comes from the fit's seed.
REFIT_STREAM = 0x73656E73
# A smaller probability would print as 0.00.
NEGLIGIBLE = 0.005
MOST_COLUMNS = 6
MARKS = {"converged": "", "imprecise": " ~", "unreliable": " ?"}
HEADINGS = {"gamma": "P(G) by the prior mean of gamma", "G": "P(G) by the prior on G"}


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Report):
    """The posterior of G under several priors, to print or plot. `Fit.sensitivity` makes one.

    table     a row for each prior and G. `varied` is "gamma" or "G", `prior` names the prior,
              `gamma` and `prior_probability` state it, and `fitted` marks the fit's own.
              `probability` and `mcse` are P(G), from a run with that `seed`; see `converged`
              and `status`.
    problems  the warnings about any of the fits, and what to do
    given_d   if the fit inferred d, its most probable value, at which all the rows hold it
    """

    table: pd.DataFrame
    problems: tuple[str, ...]
    given_d: int | None = None

    def plot(self, *, ax: Any = None) -> "Figure":
        """Draw P(G) under each prior. `ax` has an Axes for each of gamma and G that was varied."""
        from pylpcm.plots.sensitivity import plot_sensitivity  # loads matplotlib

        return plot_sensitivity(self.table, ax=ax)

    def _sections(self) -> list[Section]:
        sections = [_section(rows) for _, rows in self.table.groupby("varied", sort=False)]
        if self.given_d is not None:
            note = (
                f"Every line is P(G | d = {self.given_d}), at the most probable dimension, whereas "
                f"{say:posterior_G()} averages over d. Another prior may also change P(d)."
            )
            sections.append(Section("Dimension", notes=[note]))
        return sections + [Section("Doubts", notes=list(self.problems))] * bool(self.problems)


def sensitivity(
    fit: FitRecord, multiples: Any, G_priors: Any, control: Any, verbose: Any, backend: Backend
) -> Sensitivity:
    """Refit under each prior. Bad arguments are refused before any sampling.

    Importance reweighting of the fit's draws would be quicker, but says nothing of a G that its
    chains never reached, however much the new prior favours it. An inferred d is held at its most
    probable value, since weighing the dimensions anew would multiply the cost of every refit.
    """
    run, mixture = fit.run, fit.model.mixture
    if not fit.model.infers_G or not isinstance(mixture, CollapsedMixture):
        raise InputError(
            "This model does not infer G, so it has no P(G) that could move with the prior. "
            "Give G a range in the formula, as in euclidean(d=2, G=1:10)."
        )
    kernel = run.kernel if run.kernel in available_kernels() else None
    inherited: Any = {"threads": run.control.threads, "likelihood": run.control.likelihood}
    default = Control(mcse=max(DEFAULT_MCSE, fit.result.control.mcse), kernel=kernel, **inherited)
    control, verbose = checked_control(control, default), checked_verbose(verbose)
    variants = gamma_variants(mixture, multiples) + G_variants(mixture, G_priors)
    if not variants:
        raise InputError("gamma_multiples and G_priors are both empty. Give at least one prior.")

    control = replace(control, threads=backend.threads(control.threads))
    refit = partial(run_chains, control=control, verbose=backend.is_here and verbose)
    jobs = [
        partial(refit, _model(fit, variant), seed=_seed(run.seed, variant))
        for variant in variants
        if not variant.fitted
    ]
    with progress_bar(verbose, desc="refitting", total=len(jobs), unit=" fits") as bar:
        runs = iter(backend.results([partial(_without_actors, job) for job in jobs], bar.update))
    tables, problems = [], []
    for variant in variants:
        table, doubts = _outcome(fit, variant, run if variant.fitted else next(runs))
        tables.append(table)
        problems += doubts
    given_d = fit.model.d if fit.model.infers_d else None
    table = pd.concat(tables, ignore_index=True)
    result = Sensitivity(table, tuple(dict.fromkeys(problems)), given_d)
    if problems:
        warn("\n".join(result.problems), ConvergenceWarning)
    return result


def _model(fit: FitRecord, variant: Variant) -> Model:
    return (
        fit.model if variant.fitted else replace(fit.model, mixture=variant.mixture, d_range=None)
    )


def _without_actors(job: Callable[[], Run]) -> Run:
    """Make a run, and drop its draws of the actors, which the table has no use for."""
    run = job()
    Z, labels = run.draws.Z[:, :, :0].copy(), run.draws.labels[:, :, :0].copy()
    return replace(run, draws=replace(run.draws, Z=Z, labels=labels, effects={}))


def _outcome(fit: FitRecord, variant: Variant, run: Run) -> tuple[pd.DataFrame, list[str]]:
    """Return a prior's rows of the table, and its warnings."""
    model, mixture = _model(fit, variant), variant.mixture
    if variant.fitted:
        which, advice = "As fitted", advice_to_extend(fit.result)
    else:
        which = f"With {'gamma' if variant.varied == 'gamma' else 'the prior'} {variant.name}"
        advice = say.either(advice_to_refit(run), r="Fit under that prior with lpcm() instead.")
    diagnosis, posterior = run.diagnosis, run.diagnosis.posterior_G
    doubts = [f"{which}: {doubt}" for doubt in range_doubts(model, run)]
    if not diagnosis.converged:
        doubts.insert(0, f"{which}: {LABELS[diagnosis.status]}. {diagnosis.problems[0]} {advice}")
    columns = {
        "varied": variant.varied,
        "prior": variant.name,
        "fitted": variant.fitted,
        "gamma": mixture.gamma,
        "G": posterior.index.to_numpy(),
        "prior_probability": np.exp(mixture.log_prior_G[mixture.G_min :]),
        "probability": posterior["probability"].to_numpy(),
        "mcse": posterior["mcse"].to_numpy(),
        "converged": diagnosis.converged,
        "seed": run.seed,
        "status": diagnosis.status,
    }
    return pd.DataFrame(columns), doubts


def _seed(seed: int, variant: Variant) -> int:
    """Derive a seed from the prior's name, so that its result does not depend on the others."""
    key = zlib.crc32(f"{variant.varied} {variant.name}".encode(errors="replace"))
    return derived_seed(seed, (REFIT_STREAM, key))


def _section(rows: pd.DataFrame) -> Section:
    """Tabulate P(G) by prior. The most probable G get a column each, and the rest share one."""
    peak = rows.groupby("G")["probability"].max()
    shown = sorted(peak[peak >= NEGLIGIBLE].nlargest(MOST_COLUMNS).index)
    others = bool((peak.drop(shown) >= NEGLIGIBLE).any())
    table = [["G =", *map(str, shown), *["other"] * others, "mcse"]]
    for name, fit in rows.groupby("prior", sort=False):
        probability = fit.set_index("G")["probability"]
        values = [*probability[shown], *[probability.drop(shown).sum()] * others]
        error = fit["mcse"].max()
        cells = [chance(2)(value) for value in values]
        cells.append("-" if np.isnan(error) else f"{max(error, 0.001):.3f}")
        marks = " *" if fit["fitted"].all() and name != AS_FITTED else ""
        table.append([f"{name}{marks}{MARKS[fit['status'].iloc[0]]}", *cells])
    notes = ["mcse is the largest Monte Carlo error in the line."]
    if AS_FITTED not in set(rows["prior"]):
        notes[0] += " * As fitted."
    if (rows["status"] == "imprecise").any():
        notes.append("~ Imprecise: use this line within its error.")
    if (rows["status"] == "unreliable").any():
        notes.append("? UNRELIABLE, NOT converged: do not rely on this line.")
    return Section(HEADINGS[rows["varied"].iloc[0]], table=table, notes=notes)
