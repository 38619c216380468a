"""The commands that give a fit's results."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pylpcm import Fit, compare_fits
from pylpcm.errors import InputError
from pylpcm.fit.export.plain_data import loo_data, partition_data
from pylpcm.fit.reports.check import ModelCheck
from pylpcm.messages import say
from pylpcm.model import checks
from pylpcm.posterior.gof_panels import Panel
from pylpcm.posterior.structure import STATISTICS
from pylpcm.rpackage.fits import found
from pylpcm.rpackage.to_r import Table
from pylpcm.sampler.stopping.diagnosis import LOG_LIKELIHOOD, OCCUPIED, watched_series

# R's PDF device lacks these signs.
IN_ASCII = str.maketrans({"−": "-", "–": "-", "∞": "Inf", "≤": "<="})


def dotted(parts: Mapping[str, Any]) -> dict[str, Any]:
    """Convert the keys' underscores to R's dots."""
    return {name.replace("_", "."): part for name, part in parts.items()}


def summary_of(fit: Fit, **options: Any) -> dict[str, Any]:
    summary = fit.summary(**options)
    names = ("coefficients", "variances", "clusters", "diagnostics", "modes")
    tables = {name: getattr(summary, name) for name in names}
    for name in ("variances", "diagnostics"):
        tables[name] = tables[name].rename(index={x: say(x) for x in fit._run.draws.effects})
    return {name: None if table is None else Table(table) for name, table in tables.items()} | {
        "bic": summary.bic and dotted(vars(summary.bic)),
        "status": summary.status,
        "problems": np.array(summary.problems, object),
        "check": _check(summary.check),
        "text": repr(summary),
    }


def _check(check: ModelCheck) -> dict[str, Any]:
    return {
        "table": Table(check.table),
        "problems": np.array(check.problems, object),
        "passed": check.passed,
        "formula": check.formula,
        "family": check.family,
        "text": repr(check),
    }


def _partition_summary(fit: Fit, fused: Any) -> dict[str, Any]:
    summary = fit.partition_summary(fused=fused)
    actors = Table(summary.actors.rename(columns=say))
    return dotted(partition_data(summary)) | {"actors": actors, "text": repr(summary)}


def _loo(fit: Fit, draws: Any = None) -> dict[str, Any]:
    loo = fit.loo(draws)
    pointwise = loo.pointwise.reset_index().rename(columns=say)
    return dotted(loo_data(loo)) | {
        "problems": np.array(loo.problems, object),
        "pointwise": Table(pointwise, row_names=False),
        "text": repr(loo),
    }


def _compare_fits(fits: list[Any], names: Any, loo: Any) -> dict[str, Any]:
    named = dict(zip(np.atleast_1d(names), map(found, fits), strict=True))
    comparison = compare_fits(named, loo=loo)
    scalars = {name: say(name) for fit in named.values() for name in fit._run.draws.effects}
    return {
        "table": Table(comparison.table.rename(columns=say)),
        "coefficients": comparison.coefficients.rename(index=scalars),
        "sd": comparison.sd.rename(index=scalars),
        "problems": np.array(comparison.problems, object),
        "text": repr(comparison),
    }


def estimate_of(fit: Fit, type: Any, G: Any = None, d: Any = None) -> dict[str, Any]:
    return dotted(getattr(fit, checks.one_of("mkl", "mle", "pmode", "pmean")("type", type))(G, d=d))


def _draws(fit: Fit, G: Any = None, d: Any = None) -> dict[str, Any]:
    whole = fit._record.at(d, G).sample
    sample = whole if G is None else whole.given(G)
    draws = dotted({name: getattr(sample, name) for name in sample._names})
    return {"draws": draws, "actors": fit.network.names, "coefficients": fit.coef().index}


def _chains(fit: Fit, burnin: bool = False) -> dict[str, Any]:
    model, run = fit._record.model, fit._record.run
    if (draws := run.burnin_draws if burnin else run.draws) is None:
        raise InputError(
            f"This fit kept no burn-in. Fit it with {say:control_ergmm(store_burnin=True)}."
        )
    series = ({"G": draws.G} if model.infers_G else {}) | watched_series(model, draws)
    if "gamma" in model.mixture.label_free(draws.hyper):
        series["gamma"] = draws.hyper["gamma"]
    names = {OCCUPIED: "occupied", LOG_LIKELIHOOD: "lpY"} | {x: say(x) for x in run.draws.effects}
    chains = [
        pd.DataFrame({names.get(name, name): v[chain] for name, v in series.items()}, dtype=float)
        for chain in range(len(run.chains))
    ]
    start, thin = (1, 1) if burnin else (run.burnin + run.interval, run.interval)
    return {"chains": chains, "start": start, "thin": thin}


def _predict(
    fit: Fit, type: Any, G: Any = None, d: Any = None, pairs: Any = None, interval: Any = None
) -> Any:
    type = int(type) if isinstance(type, float) and type.is_integer() else type
    expected = fit.predict(type, G=G, d=d, pairs=pairs, interval=interval)
    if pairs is None and interval is None:
        return expected
    return Table(expected.reset_index().rename(columns=say), row_names=False)


def _simulate(fit: Fit, **options: Any) -> list[Any]:
    networks = fit.simulate(**options)
    return networks if isinstance(networks, list) else [networks]


def _gof(fit: Fit, **options: Any) -> dict[str, Any]:
    check = fit.gof(**options)
    return {
        "tables": {name: Table(table) for name, table in check.tables.items()},
        "simulated": check.simulated,
        "panels": {
            scale: {name: _panel(panel) for name, panel in check._panels(scale == "odds").items()}
            for scale in ("counts", "odds")
        },
        "axes": {name: (STATISTICS[name].by, STATISTICS[name].of) for name in check.tables},
        "status": check.status,
        "conclusion": check.conclusion,
        "missed": {
            name: table.index.isin(check.failures.get(name, []))
            for name, table in check.tables.items()
        },
        "text": repr(check),
    }


def _panel(panel: Panel) -> dict[str, Any]:
    texts = {
        name: np.array([text.translate(IN_ASCII) for text in getattr(panel, name)], object)
        for name in ("levels", "tick_labels")
    }
    return dotted(panel._asdict() | texts)


def _sensitivity(fit: Fit, gamma_multiples: Any, verbose: Any = None) -> Table:
    multiples = np.atleast_1d(gamma_multiples).tolist()
    refits = fit.sensitivity(gamma_multiples=multiples, verbose=verbose)
    return Table(refits.table.rename(columns=say), row_names=False)


def _posterior_d(fit: Fit) -> Table:
    table = fit.posterior_d().reset_index()
    return Table(table.rename(columns=lambda name: name.replace("_", ".")), row_names=False)


def _write(
    fit: Fit, path: Any, format: Any, G: Any = None, d: Any = None, attributes: Any = None
) -> None:
    writers = {"csv": fit.to_csv, "xlsx": fit.to_excel, "graphml": fit.to_graphml}
    if checks.one_of(*writers, "html")("format", format) != "html":
        writers[format](path, G, d=d)
    elif G is None and d is None:
        fit.to_html(path, attributes=attributes)
    else:
        raise InputError("The page has a switch for G. Leave G and d out.")


COMMANDS: dict[str, Callable[..., Any]] = {
    "summary": summary_of,
    "estimate": estimate_of,
    "draws": _draws,
    "chains": _chains,
    "predict": _predict,
    "simulate": _simulate,
    "gof": _gof,
    "check": lambda fit: _check(fit.check()),
    "loo": _loo,
    "compare_fits": _compare_fits,
    "sensitivity": _sensitivity,
    "write": _write,
    "save": lambda fit, path: fit.save(path),
    "status": lambda fit: fit.status,
    "posterior_G": lambda fit, d: Table(fit.posterior_G(d=d).reset_index(), row_names=False),
    "posterior_d": _posterior_d,
    "posterior_dG": lambda fit: fit.posterior_dG(),
    "positions": lambda fit, **options: fit.positions(**options),
    "modes": lambda fit, d=None: Table(fit.modes(d=d).reset_index(), row_names=False),
    "memberships": lambda fit, **options: fit.memberships(**options),
    "clusters": lambda fit, **options: fit.clusters(**options),
    "partition": lambda fit, fused: fit.partition(fused=fused),
    "partition_summary": _partition_summary,
    "coclustering": lambda fit: fit.coclustering(),
    "random_effects": lambda fit: fit.random_effects(),
    "bic": lambda fit, **options: dotted(vars(fit.bic(**options))),
}
