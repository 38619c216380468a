"""What a fit's summary says."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pylpcm.fit.doubts import range_doubts
from pylpcm.fit.report import Section, to_html, to_text
from pylpcm.model import CollapsedMixture, LatentnetMixture, Model
from pylpcm.network.messages import count
from pylpcm.sampler import Run

# Anything less would print as 0.000.
NEGLIGIBLE = 0.0005


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """A report to print, or to show in a notebook. Its attributes hold the numbers unrounded.

    coefficients  mean, sd and central 95% interval
    clusters      sizes given the most probable G; None without clusters or enough draws
    diagnostics   mean, sd, mcse, ess and rhat of each monitored quantity
    problems      why the fit has not converged, and what to do
    """

    coefficients: pd.DataFrame
    clusters: pd.DataFrame | None
    diagnostics: pd.DataFrame
    problems: tuple[str, ...]
    _sections: tuple[Section, ...]

    def __repr__(self) -> str:
        return to_text(self._sections)

    def _repr_html_(self) -> str:
        return to_html(self._sections)


def summarise(
    model: Model,
    run: Run,
    G: int,
    coefficients: pd.DataFrame,
    clusters: pd.DataFrame | str | None,
) -> Summary:
    """`clusters` is the table of their sizes, or the reason why there is none."""
    diagnosis = run.diagnosis
    sections = [_model(model, diagnosis.converged)]
    if model.infers_G:
        sections.append(_posterior_G(diagnosis.posterior_G, G, range_doubts(model, run)))
    if clusters is not None:
        sections.append(_clusters(clusters, G))
    if len(coefficients):
        sections.append(Section("Coefficients", table=_table(coefficients)))
    sections += [_sampling(run), _diagnostics(run)]
    return Summary(
        coefficients,
        clusters if isinstance(clusters, pd.DataFrame) else None,
        diagnosis.table.copy(),
        tuple(diagnosis.problems),
        tuple(sections),
    )


def _model(model: Model, converged: bool) -> Section:
    mixture = model.mixture
    prior = _collapsed(mixture) if isinstance(mixture, CollapsedMixture) else _latentnet(mixture)
    prior += [
        f"{c.name}: normal, mean {c.mean:.4g}, variance {c.var:.4g}" for c in model.coefficients
    ]
    facts = {
        "Formula": [model.formula],
        "Network": [model.network.describe(), model.network.direction_note],
        "Prior": prior,
    }
    kind = "Latent position cluster model" if mixture.G_max else "Latent position model"
    return Section(kind if converged else f"{kind} (NOT converged: see Diagnostics)", facts)


def _collapsed(mixture: CollapsedMixture) -> list[str]:
    def hyper(name: str, mean: float, sd: float) -> str:
        return f"{name}={mean:.4g}" + (f" (sd {sd:.3g})" if sd else "")

    gamma = hyper("gamma", mixture.gamma, mixture.gamma_sd)
    kappa = hyper("kappa", mixture.kappa, mixture.kappa_sd)
    return [
        f"collapsed: alpha={mixture.alpha:.4g}, delta={mixture.delta:.4g}, {kappa}, {gamma}",
        f"G: {_prior_on_G(mixture)}",
    ]


def _prior_on_G(mixture: CollapsedMixture) -> str:
    low, high = mixture.G_min, mixture.G_max
    if low == high:
        return f"fixed at {low}"
    log_prior = mixture.log_prior_G[low:]
    steps = np.diff(log_prior)
    if np.allclose(steps, 0):
        return f"uniform from {low} to {high}"
    # Under a Poisson, (g + 1) P(g + 1) / P(g) is the rate for every g.
    log_rates = steps + np.log(np.arange(low, high) + 1)
    if np.allclose(log_rates, log_rates[0]):
        return f"Poisson({np.exp(log_rates[0]):.4g}), cut to {low}:{high}"
    weights = [f"{weight:.3g}" for weight in np.exp(log_prior[:10])] + ["..."] * (high - low >= 10)
    return f"from {low} to {high} with probabilities {', '.join(weights)}"


def _latentnet(mixture: LatentnetMixture) -> list[str]:
    settings = f"latentnet's: Z_var={mixture.Z_var:.4g}, Z_var_df={mixture.Z_var_df:.4g}"
    if not mixture.G:
        return [settings]
    settings += f", Z_mean_var={mixture.Z_mean_var:.4g}, Z_pK={mixture.Z_pK:.4g}"
    return [settings, f"G: fixed at {mixture.G}"]


def _posterior_G(posterior: pd.DataFrame, G: int, doubts: Iterable[str]) -> Section:
    weighty = posterior[["probability", "occupied"]].max(axis=1) >= NEGLIGIBLE
    span = posterior.index[weighty | (posterior.index == G)]
    shown = posterior.loc[span[0] : span[-1]]
    formats = {"probability": _fixed(3), "mcse": _error, "occupied": _fixed(3)}
    notes = [f"Every other G has a probability below {NEGLIGIBLE}."] * (len(shown) < len(posterior))
    notes.append("mcse is the Monte Carlo error; occupied counts only non-empty clusters.")
    heading = f"Number of clusters: most probably {G}"
    return Section(heading, table=_table(shown.rename_axis("G"), formats), notes=[*notes, *doubts])


def _clusters(clusters: pd.DataFrame | str, G: int) -> Section:
    heading = f"Clusters given G = {G}"
    if isinstance(clusters, str):
        return Section(heading, notes=[clusters])
    formats = {"actors": _fixed(0), "mean_size": _fixed(1)}
    return Section(heading, table=_table(clusters, formats))


def _sampling(run: Run) -> Section:
    chains, draws = run.draws.lpY.shape
    rates = (f"{move}={rate:.1%}" for move, rate in run.acceptance.items())
    facts = {
        "Run": [
            f"{count(chains, 'chain')} of {count(run.sweeps, 'sweep')} "
            f"after a burn-in of {run.burnin:,}",
            f"{count(chains * draws, 'draw')} in all, {count(run.interval, 'sweep')} apart",
        ],
        "Seed": [str(run.seed)],
        "Kernel": [run.kernel],
        "Acceptance": [", ".join(rates) or "none recorded"],
    }
    return Section("Sampling", facts)


def _diagnostics(run: Run) -> Section:
    diagnosis = run.diagnosis
    formats = {"mcse": _error, "ess": _fixed(0), "rhat": _fixed(3)}
    return Section(
        f"Diagnostics: {'converged' if diagnosis.converged else 'NOT converged'}",
        table=_table(diagnosis.table, formats),
        notes=list(diagnosis.problems),
    )


def _table(
    frame: pd.DataFrame, formats: dict[str, Callable[[float], str]] | None = None
) -> list[list[str]]:
    writers = [(formats or {}).get(column, _fixed(3)) for column in frame.columns]
    rows = [[str(frame.index.name or ""), *map(str, frame.columns)]]
    for name, *values in frame.itertuples():
        cells = ("-" if pd.isna(v) else write(v) for write, v in zip(writers, values, strict=True))
        rows.append([str(name), *cells])
    return rows


def _fixed(decimals: int) -> Callable[[float], str]:
    return f"{{:z,.{decimals}f}}".format


def _error(value: float) -> str:
    """A small error must not read as none."""
    return "<0.001" if 0 < value < 0.001 else f"{value:.3f}"
