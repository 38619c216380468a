"""The commands that give tables: for a paper, for R's generics, and for other plotting packages."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pylpcm import Fit, compare_fits, format_table
from pylpcm.fit.estimates import means
from pylpcm.fit.estimates.variables import derived_variables
from pylpcm.fit.export.arviz import pointwise
from pylpcm.messages import say
from pylpcm.model.predictor import given_for, linear_predictor
from pylpcm.rpackage.drawing import scene_of
from pylpcm.rpackage.fits import found
from pylpcm.rpackage.to_r import Table


def _flat(frame: pd.DataFrame) -> Table:
    return Table(frame.reset_index(), row_names=False)


def _profile(fit: Fit, **options: Any) -> Table:
    table = fit.profile(**options)
    columns: Any = table.columns
    names = [name if part == "mean" else f"{name}.{part}" for name, part in columns]
    return _flat(table.set_axis(names, axis=1))


def _agreement(fit: Fit, interval: Any, other: Any = None, other_fit: Any = None) -> Any:
    result = fit.agreement(found(other_fit) if other_fit else other, interval=interval)
    numbers = {name: getattr(result, name) for name in ("ari", "low", "high", "vi", "table")}
    return numbers | {"actors": result.actors.map(str), "text": repr(result)}


def _new_actors(fit: Fit, vertices: Any, **options: Any) -> dict[str, Any]:
    result = fit.predict_actors(vertices, **options)
    return {"memberships": result.memberships, "ties": _flat(result.ties), "text": repr(result)}


def _formatted(style: Any, digits: Any, fit: Any = None, frame: Any = None, **fits: Any) -> str:
    if fits:
        named = zip(np.atleast_1d(fits["names"]), map(found, fits["fits"]), strict=True)
        return format_table(compare_fits(dict(named), loo=fits["loo"]), style, digits=digits)
    if frame is not None and any(str(name).endswith(".low") for name in frame):  # a profile
        ends = {f"{name}.{end}": (name, end) for name in frame for end in ("low", "high")}
        labels = [
            ends.get(name, (name, "mean" if f"{name}.low" in frame else "")) for name in frame
        ]
        frame = frame.set_axis(pd.MultiIndex.from_tuples(labels), axis=1)
    return format_table(fit if frame is None else frame, style, digits=digits)


def _frames(fit: Fit, G: Any = None, d: Any = None, mode: Any = None) -> dict[str, Table]:
    """Return the actors and the ties, with the coordinates of the default picture."""
    record, network = fit._record.shown(d, G), fit.network
    Z = scene_of(fit, G=G, d=d, mode=mode)["positions"].to_numpy()
    x, y = np.pad(Z, ((0, 0), (0, 1))).T[:2]
    results = {name: compute() for name, compute in derived_variables(record, G).items()}
    placed = means.layout(record, G, mode)["placed"].to_numpy()
    actors = pd.DataFrame({"name": network.names, "x": x, "y": y, "placed": placed, **results})
    (i, j), edges = network.ties.T, network.edges
    ends = {"x": x[i], "y": y[i], "xend": x[j], "yend": y[j], "placed": placed[i] & placed[j]}
    return {
        "actors": _beside(actors, network.vertices.reset_index(drop=True)),
        "ties": _beside(edges.iloc[:, :2].assign(**ends), edges.iloc[:, 2:]),
    }


def _beside(own: pd.DataFrame, attributes: pd.DataFrame) -> Table:
    return Table(own.join(attributes, rsuffix=".attribute"), row_names=False)


def _residuals(fit: Fit, pearson: bool) -> pd.DataFrame:
    model, expected = fit._record.model, fit.predict()
    everyone = np.arange(model.network.n)
    gaps = model.responses.at(*model.responses.ordered(everyone[:, None], everyone)) - expected
    if not pearson:
        return gaps
    # The predictive variance is the mean of the draws' variances plus the variance of their means.
    draws, squares = fit._record.pool().spread_points(200), np.full(gaps.shape, np.nan)
    for i, j in model.responses.blocks():
        eta, given = linear_predictor(model, draws, i, j), given_for(model, draws, i, j)
        spread = model.family.mean(eta, given).var(axis=0)
        squares[i, j] = model.family.variance(eta, given).mean(axis=0) + spread
    return gaps / np.sqrt(squares if model.network.directed else np.fmax(squares, squares.T))


def _log_likelihood(fit: Fit) -> dict[str, Any]:
    """Return it at the MKL estimate, with the number of parameters that are free there."""
    model = fit._record.model
    n, d, effects = model.network.n, model.d, len(model.random_effects)
    motions = d * (d - 1) // 2 + d * model.space.can_shift
    return {"value": float(fit.mkl().lpY), "df": model.n_effects - effects + n * d - motions}


def _scalars(fit: Fit) -> pd.DataFrame:
    variances = means.scale_draws(fit._record).rename(columns=say)
    return pd.concat([means.coefficient_draws(fit._record), variances], axis=1)


COMMANDS: dict[str, Callable[..., Any]] = {
    "profile": _profile,
    "tie_chances": lambda fit, **options: _flat(fit.tie_chances(**options)),
    "agreement": _agreement,
    "new_actors": _new_actors,
    "format": _formatted,
    "layout": lambda fit, **options: Table(fit.layout(**options)),
    "frames": _frames,
    "residuals": _residuals,
    "log_likelihood": _log_likelihood,
    "scalars": _scalars,
    "nobs": lambda fit: fit._record.model.responses.n_observed,
    "pointwise": lambda fit: np.swapaxes(pointwise(fit._record)[1]["y"], 0, 1),
}
