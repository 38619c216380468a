"""The numbers and texts that the page's script draws."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning
from pylpcm.fit.estimates.variables import derived_variables
from pylpcm.fit.figures.scenes import Options, scene
from pylpcm.fit.record import FitRecord
from pylpcm.network.options import text_of
from pylpcm.plots import marks
from pylpcm.plots.page import with_tray
from pylpcm.posterior.sample import MIN_DRAWS

# The switch offers each G that is at least this probable, up to so many.
LEAST_PROBABILITY, MOST_VIEWS = 0.01, 8
MOST_TIES = 200_000
GIVEN_G = ("cluster", "certainty")


def contents(fit: FitRecord, attributes: list[Any]) -> dict[str, Any]:
    network, model = fit.model.network, fit.model
    own = derived_variables(fit, None)
    results = [name for name in own if name not in GIVEN_G]
    variables = [network.vertices[name] for name in attributes]
    variables += [pd.Series(own[name](), name=_titled(name, attributes)) for name in results]
    ties = model.responses.pairs
    shown = np.random.default_rng(0).permutation(ties[ties[:, 0] != ties[:, 1]])[:MOST_TIES]
    return {
        "names": [text_of(name) for name in network.names],
        "firstMode": network.bipartite or network.n,
        "ties": shown.ravel().tolist(),
        "allTies": int(np.sum(ties[:, 0] != ties[:, 1])),
        "variables": [_variable(values) for values in variables],
        "views": [_view(fit, G) for G in _offered(fit)] if model.d else [],
        "G": fit.G,
        "posteriors": [
            *[_posterior("G", fit.diagnosis.posterior_G)] * model.infers_G,
            *[_posterior("d", fit.posterior_d)] * model.infers_d,
        ],
    }


def _titled(name: str, attributes: list[Any]) -> str:
    is_effect = name in ("sender", "receiver", "sociality", "total")
    return name + " effect" * is_effect + " (from the fit)" * (name in attributes)


def _offered(fit: FitRecord) -> list[int]:
    probability = fit.diagnosis.posterior_G["probability"].nlargest(MOST_VIEWS)
    likely = map(int, probability.index[probability >= LEAST_PROBABILITY])
    return sorted(
        {fit.G, *(G for G in likely if np.sum(fit.at(G=G).run.draws.G == G) >= MIN_DRAWS)}
    )


def _view(fit: FitRecord, G: int) -> dict[str, Any]:
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", ConvergenceWarning)
        given = fit.shown(None, G)
        drawn = scene(given, "positions", Options(G=G))
    apart = drawn.get("apart", np.zeros(fit.model.network.n, bool))
    xy, tray = with_tray(drawn["positions"].to_numpy(), apart)
    view = {
        "G": G,
        "probability": float(fit.diagnosis.posterior_G["probability"][G]),
        "title": drawn["title"].replace("\n", ". ") + ".",
        "notes": drawn["notes"]
        + ["So few draws have this G that its map is rough."] * bool(doubts),
        "x": _rounded(xy[:, 0]),
        "y": _rounded(xy[:, 1]),
        "flat": drawn["positions"].shape[1] == 1,
        "apart": np.flatnonzero(apart).tolist(),
        "tray": tray and {"corners": tray.corners.tolist(), "caption": tray.caption},
        "circles": [],
        "variables": [],
    }
    if G:
        shares = drawn["memberships"].to_numpy()
        clusters = pd.Categorical(shares.argmax(axis=1) + 1)
        cluster = _variable(pd.Series(clusters, name="cluster"))
        colours = {entry["label"]: entry["colour"] for entry in cluster["key"]}
        circles = zip(drawn["centres"].tolist(), drawn["radii"].tolist(), strict=True)
        view["circles"] = [
            {"x": at[0], "y": at[:2][-1], "radius": r, "colour": colours.get(str(g), marks.OTHER)}
            for g, (at, r) in enumerate(circles, 1)
            if np.isfinite(r)
        ]
        certainty = pd.Series(shares.max(axis=1), name="probability of that cluster")
        view["variables"] = [cluster, _variable(certainty)]
    return view


def _variable(values: pd.Series) -> dict[str, Any]:
    """Return each actor's colour and text as places in lists of the distinct ones, and the key."""
    colours, key = marks.colours_of(values)
    texts = [f"{x:.4g}" if isinstance(x, float) and x % 1 > 0 else text_of(x) for x in values]
    return {
        "title": str(values.name),
        "colours": _coded(colours.tolist()),
        "texts": _coded(texts),
        "key": [{"label": entry.label, "colour": entry.colour} for entry in key.entries],
    }


def _coded(values: list[str]) -> dict[str, Any]:
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return {"codes": [places[value] for value in values], "levels": list(places)}


def _posterior(name: str, table: pd.DataFrame) -> dict[str, Any]:
    last = np.flatnonzero(table["probability"] >= 0.0005).max(initial=0)
    shown = table.iloc[: last + 2].fillna(0)
    columns = {column: shown[column].round(5).tolist() for column in ("probability", "mcse")}
    return {"name": name, "values": shown.index.tolist(), **columns}


def _rounded(x: Any) -> list[float]:
    return [float(f"{value:.5g}") for value in x.tolist()]
