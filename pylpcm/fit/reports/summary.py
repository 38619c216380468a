"""Build the summary of a fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.doubts import (
    LABELS,
    advice_to_extend,
    approximation_doubts,
    range_of_d_doubts,
    range_of_G_doubts,
)
from pylpcm.fit.estimates import means
from pylpcm.fit.estimates.points import ESTIMATES, UNBOUNDED, empty_clusters
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.check import ModelCheck, check_model
from pylpcm.fit.reports.model import describe_model
from pylpcm.fit.reports.paper import format_table, significant
from pylpcm.fit.reports.render import Report, Section, bounded, chance, fixed, tabulate
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import count, say
from pylpcm.model import checks
from pylpcm.posterior import estimates
from pylpcm.posterior.bic import BIC, bic, sample_size
from pylpcm.sampler import Run
from pylpcm.sampler.approximation.audit import Audit
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.stopping.statistics import describe_rhat

# Beyond this the MKL estimate takes seconds, and the summary has it only on request.
MOST_ACTORS_FOR_MKL = 300
# A smaller probability would print as 0.000.
NEGLIGIBLE = 0.0005
QUANTILES = (0.025, 0.975)


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Report):
    """A report to print, or to show in a notebook. Its attributes hold the numbers unrounded.

    coefficients   mean, sd, quantiles, `tail` (twice the probability of the less likely sign),
                   and each point estimate that was asked for
    variances      the same for each random effect's variance, and for the family's parameters
    bic            the BIC given the most probable G; None if it was not computed
    clusters       sizes given the most probable G; None without clusters or enough draws
    diagnostics    mean, sd, mcse, ess and rhat of each monitored quantity
    modes          the table of `Fit.modes`, which is printed if several modes matter
    status         "converged", "imprecise" or "unreliable", as in `Fit.status`
    problems       why the fit has not converged; the printed report adds what to do
    approximation  the likelihood's error on exactly computed rows; None if the fit is exact
    check          the result of `Fit.check`, whose verdict ends the report
    """

    coefficients: pd.DataFrame
    variances: pd.DataFrame
    bic: BIC | None
    clusters: pd.DataFrame | None
    diagnostics: pd.DataFrame
    problems: tuple[str, ...]
    approximation: Audit | None
    status: str
    modes: pd.DataFrame
    _parts: tuple[Section, ...]
    check: ModelCheck

    def _sections(self) -> tuple[Section, ...]:
        return *self._parts, self.check._verdict

    def to_markdown(self, digits: int = 2) -> str:
        """Write the coefficients and variances as a table in GitHub's Markdown."""
        return format_table(self, "markdown", digits=digits)

    def to_latex(self, digits: int = 2) -> str:
        """Write the coefficients and variances as a table in LaTeX that needs no package."""
        return format_table(self, "latex", digits=digits)

    def _for_a_paper(self, digits: int) -> Section:
        rows = pd.concat([self.coefficients, self.variances.rename(index=say)])
        ends, number = [x for x in map(str, rows) if x.endswith("%")], significant(digits)
        tails = _tails(self.coefficients, self.diagnostics) + [""] * len(self.variances)
        table = [["", "Mean", "SD", *ends, "Tail"]]
        for (name, row), tail in zip(rows.iterrows(), tails, strict=True):
            table.append([str(name), *(number(row[x]) for x in ("mean", "sd", *ends)), tail])
        notes = ["Tail is twice the posterior probability of the less likely sign."]
        notes += [f"The fit is {self.status}."] * (self.status != "converged")
        return Section(table=table, notes=[" ".join(notes)])


def summarise(
    fit: FitRecord, point_est: Any = (), quantiles: Any = QUANTILES, bic_eff_obs: Any = None
) -> Summary:
    """Summarise a fit. By default no point estimate is computed, since that can be slow."""
    model, run, diagnosis = fit.model, fit.run, fit.diagnosis
    kinds, quantiles = _kinds(fit, point_est), checks.several("quantiles", quantiles, _probability)
    sections = [describe_model(model, diagnosis.status, run.approximate)]
    if fit.ladder:
        sections.append(
            _posterior_d(fit.ladder, fit.posterior_d, range_of_d_doubts(model, fit.ladder))
        )
    if model.infers_G:
        doubts = range_of_G_doubts(model, fit.result)
        sections.append(_posterior_G(diagnosis.posterior_G, fit.G, doubts))
    sections += _modes(fit.at())
    clusters = None
    if model.mixture.G_max:
        clusters, section = _clusters(fit.at())
        sections.append(section)

    names = [coefficient.name for coefficient in model.coefficients]
    beta = means.coefficient_draws(fit).to_numpy()
    coefficients = estimates.coefficient_table(beta, names, quantiles)
    notes = ["tail is twice the probability of the less likely sign."]
    if centres := [f"{c.name} at {c.centre:.6g}" for c in model.coefficients if c.centre]:
        notes.append(
            f"The intercept is that with the covariates at their means: {', '.join(centres)}."
        )
    for kind in kinds:
        point = getattr(fit.estimates(None), kind)
        coefficients[kind] = point["beta"]
        if kind == "mle":
            coefficients["mle_se"] = point["beta_se"]
            notes += [UNBOUNDED] * fit.estimates(None).is_unbounded(point)
    if len(coefficients):
        shown = coefficients.assign(tail=_tails(coefficients, diagnosis.table))
        table = tabulate(shown, _significant, {"tail": str})
        sections.append(Section("Coefficients", table=table, notes=notes))
    scales = means.scale_draws(fit)
    variances = estimates.interval_table(scales.to_numpy(float), list(scales.columns), quantiles)
    variances = variances.rename_axis("variance")
    if len(variances):
        heading = "parameter" if model.family.parameters else "variance"
        table = tabulate(variances.rename(index=say).rename_axis(heading), _significant, {})
        own = "Variances and the family's" if model.random_effects else "The family's"
        sections.append(
            Section(f"{own} parameters" if model.family.parameters else "Variances", table=table)
        )
    criterion = None
    if "mkl" in kinds and bic_eff_obs is not None:
        criterion = bic(fit.estimates(None), sample_size(model, bic_eff_obs))
        sections.append(_bic(criterion))
    return Summary(
        coefficients,
        variances,
        criterion,
        clusters,
        diagnosis.table.copy(),
        tuple(diagnosis.problems),
        diagnosis.audit,
        diagnosis.status,
        fit.modes.copy(),
        (*sections, _sampling(fit), *_approximation(run), _diagnostics(fit)),
        check_model(fit, in_passing=True),
    )


def _tails(coefficients: pd.DataFrame, diagnostics: pd.DataFrame) -> list[str]:
    draws = diagnostics["ess"].groupby(level=0).first().reindex(coefficients.index).fillna(1)
    return [bounded(*pair) for pair in zip(coefficients["tail"], draws, strict=True)]


def _kinds(fit: FitRecord, point_est: Any) -> list[str]:
    """Choose the point estimates to show beside the posterior means."""
    if point_est is None:
        model = fit.model
        has_ties = len(model.responses.pairs) > 0
        is_usual = not model.infers_G and has_ties and model.network.n <= MOST_ACTORS_FOR_MKL
        return [*["mkl"] * is_usual, *fit.reported]
    names = list(point_est) if is_vector(point_est) else [point_est]
    chosen = [checks.one_of(*ESTIMATES)("point_est", name) for name in names]
    return [kind for kind in ESTIMATES if kind in chosen and kind != "pmean"]


def _probability(name: str, value: Any) -> float:
    if not 0 <= (number := checks.as_number(value)) <= 1:
        raise checks.refusal(name, "a number from 0 to 1", value)
    return number


def _bic(result: BIC) -> Section:
    parts = {"overall": result.overall, "ties": result.Y, "positions": result.Z}
    parts |= {name: getattr(result, name) for name in ("sender", "receiver", "sociality")}
    table = [[name, f"{value:,.2f}"] for name, value in parts.items() if value]
    notes = [empty_clusters(result)] * (result.clusters < result.G)
    heading = f"BIC given G = {result.G}" if result.G else "BIC"
    return Section(heading, table=[["part", "BIC"], *table], notes=notes)


def _posterior_d(ladder: Ladder, of_d: pd.DataFrame, doubts: Iterable[str]) -> Section:
    names = {"log_evidence": "log evidence", "log_evidence_mcse": "its mcse"}
    shown = of_d.loc[list(ladder.reached)]
    formats = {"probability": chance(3), "mcse": _error}
    table, notes = tabulate(shown.rename(columns=names), fixed(1), formats), []
    two = shown.nlargest(2, "probability")
    if len(two) == 2 and two["probability"].max() - two["probability"].min() < two["mcse"].sum():
        notes.append(f"Its lead over d = {two.index[1]} is within the Monte Carlo error.")
    if ladder.d < ladder.reached[-1] and shown["log_evidence"].iloc[-1] > -1:
        notes.append("More dimensions fit the ties about as well, and the prior favours fewer.")
    if len(shown) < len(of_d) and not ladder.beyond():
        notes.append("Every other d was too improbable to sample.")
    notes.append("P(G), coefficients and predictions are averaged over d.")
    return Section(f"Dimension: most probably {ladder.d}", table=table, notes=[*notes, *doubts])


def _posterior_G(posterior: pd.DataFrame, G: int, doubts: Iterable[str]) -> Section:
    weighty = posterior[["probability", "occupied"]].max(axis=1) >= NEGLIGIBLE
    span = posterior.index[weighty | (posterior.index == G)]
    shown = posterior.loc[span[0] : span[-1]]
    table = tabulate(shown.rename_axis("G"), chance(3), {"mcse": _error})
    notes = [f"Every other G has a probability below {NEGLIGIBLE}."] * (len(shown) < len(posterior))
    notes.append("mcse is the Monte Carlo error; occupied counts only non-empty clusters.")
    return Section(f"Number of clusters: most probably {G}", table=table, notes=[*notes, *doubts])


def _modes(fit: FitRecord) -> list[Section]:
    if (shown := fit.sample._shown_mode(fit.G)) is None:
        return []
    modes = fit.modes if fit.model.infers_G else fit.modes.drop(columns="G")
    formats = {"weight": chance(3), "mcse": _error, "G": fixed(0)}
    table = tabulate(modes.rename(columns={"lpY": "log-likelihood"}), fixed(1), formats)
    given = f" given G = {fit.G}" * fit.model.infers_G
    other = f"{say:mode={2 if shown == 1 else 1}}"
    notes = [
        "The actors can be arranged in several ways, and an average of those would fit none. "
        f"So positions, the clusters' centres and their plots use only mode {shown}, the most "
        f"probable{given}. P(G), memberships, coefficients and predictions use all draws.",
        say.either(
            f"To see another mode, give {other} to positions() or plot().",
            r=f"To see another mode, give {other} to lpcm_positions() or plot().",
            shell="To see another mode, keep the fit with --save and open it in Python or R.",
        ),
    ]
    return [Section(f"Modes of the layout: {len(modes)}", table=table, notes=notes)]


def _clusters(fit: FitRecord) -> tuple[pd.DataFrame | None, Section]:
    """Tabulate the clusters' sizes, or say why there are too few draws to do so."""
    heading = f"Clusters{fit.describe_given(fit.G)}"
    try:
        sizes = estimates.cluster_table(means.memberships(fit))
    except InputError as too_few_draws:
        return None, Section(heading, notes=[str(too_few_draws)])
    return sizes, Section(heading, table=tabulate(sizes, fixed(1), {"actors": fixed(0)}))


def _sampling(fit: FitRecord) -> Section:
    run = fit.run
    chains, draws = run.draws.lpY.shape
    rates = (f"{move}={rate:.1%}" for move, rate in run.acceptance.items())
    facts = {
        "Run": [
            f"{count(chains, 'chain')} of {count(run.sweeps, 'sweep')} "
            f"after a burn-in of {run.burnin:,}",
            f"{count(chains * draws, 'draw')} in all, {count(run.interval, 'sweep')} apart",
        ],
        "Seed": [str(fit.result.seed)],
        "Kernel": [run.kernel],
        "Acceptance": [", ".join(rates) or "none recorded"],
    }
    if fit.ladder:
        facts["Run"].append(f"given d = {fit.model.d}, one of {count(len(fit.runs), 'dimension')}")
        facts["Run"].append(f"{count(fit.ladder.spent, 'sweep')} in passages between those")
    return Section("Sampling", facts)


def _approximation(run: Run) -> list[Section]:
    if (audit := run.diagnosis.audit) is None:
        return []
    facts = {
        "Checked on": [f"{audit.rows:,} actors' rows of dyads, computed exactly"],
        "Error in a row's log-likelihood": [
            f"{audit.typical:.2g} (root mean square), at most {audit.largest:.2g}"
        ],
        "As a share of its sampling noise": [f"{audit.noise:.2%}"],
        "Shift of an intercept": [f"{audit.bias:z.2f} standard errors"],
    }
    return [Section("Approximate likelihood", facts, notes=list(approximation_doubts(run)))]


def _diagnostics(fit: FitRecord) -> Section:
    run, diagnosis = fit.run, fit.diagnosis
    formats = {"mcse": _error, "ess": fixed(0), "rhat": describe_rhat}
    heading = f"Diagnostics: {LABELS[diagnosis.status]}"
    rows = diagnosis.table.rename(index={name: say(name) for name in run.draws.effects})
    notes = [] if diagnosis.converged else [*diagnosis.problems, advice_to_extend(fit.result)]
    notes = [f"The table is for d = {fit.model.d}."] * fit.model.infers_d + notes
    return Section(heading, table=tabulate(rows, _significant, formats), notes=notes)


def _significant(value: float) -> str:
    """Write three decimals, or two significant digits of a value too small for those."""
    return f"{value:.2g}" if 0 < abs(value) < 0.01 else fixed(3)(value)


def _error(value: float) -> str:
    """Write a Monte Carlo error so that a small one does not read as zero."""
    return "<0.001" if 0 < value < 0.001 else f"{value:.3f}"
