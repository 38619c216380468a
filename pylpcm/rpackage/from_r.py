"""Convert R's values to the objects that pylpcm takes."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pylpcm.formula.values import AsIs
from pylpcm.network import Network
from pylpcm.network.build import build
from pylpcm.network.graphs import from_graph
from pylpcm.network.r_networks import from_r_parts
from pylpcm.rpackage.parcels import Parcel, attributes_of, elements


def from_r(packed: Parcel, *, scalars: bool = True) -> Any:
    """Convert a parcel to Python. With `scalars`, a bare vector of one element is that element."""
    if packed is None:
        return None
    kind, values = packed["type"], elements(packed)
    about = {name: from_r(part, scalars=False) for name, part in attributes_of(packed).items()}
    classes = list(about.get("class", ()))
    if kind == "list":
        maker = next((MAKERS[name] for name in classes if name in MAKERS), None)
        items = [from_r(item, scalars=maker is None) for item in values]
        if "names" not in about or not items:
            return items or (pd.DataFrame() if maker is _frame else {})
        if maker is _frame:
            return _frame(items, about["names"], about.get("row.names"))
        named = dict(zip(about["names"], items, strict=True))
        return maker(named) if maker else named
    if "levels" in about:
        codes = np.where(pd.isna(values), 0, values).astype(int) - 1
        return pd.Categorical.from_codes(codes, about["levels"], ordered="ordered" in classes)
    if len(about.get("dim", ())) > 1:
        return _matrix(values.reshape(about["dim"], order="F"), about.get("dimnames"))
    if "AsIs" in classes and scalars:
        return AsIs(values)
    if kind == "raw" or not scalars:
        return values
    if len(values) == 1 and "lpcm_several" not in classes:
        return np.nan if values[0] is None else values.item()
    return pd.Series(values, about["names"]).infer_objects() if "names" in about else values


def _matrix(cells: Any, dimnames: Any) -> Any:
    if cells.ndim != 2 or not dimnames:
        return cells
    rows, columns = (None if labels is None else np.atleast_1d(labels) for labels in dimnames)
    return pd.DataFrame(cells, rows, columns)


def _frame(columns: list[Any], headings: Any, rows: Any) -> pd.DataFrame:
    table = pd.DataFrame({k: pd.Series(column).infer_objects() for k, column in enumerate(columns)})
    table = table.set_axis(pd.Index(headings), axis=1)
    return table if rows is None else table.set_axis(pd.Index(rows), axis=0)


def _sparse(parts: dict[str, Any]) -> Any:
    places = parts["i"] - 1, parts["j"] - 1
    return sparse.coo_array((parts["x"].astype(float), places), shape=tuple(parts["dim"]))


def _network(parts: dict[str, Any]) -> Network:
    draft = from_r_parts(parts)
    if parts.get("igraph") is not None:  # whose weights and modes follow the rules for graphs
        directed = draft.direction.directed
        draft = from_graph(draft.vertices, draft.ties, draft.tie_attributes, directed, "the graph")
    return build(draft, None, None, None)


MAKERS: dict[str, Any] = {
    "lpcm_columns": dict,
    "data.frame": _frame,
    "lpcm_sparse": _sparse,
    "lpcm_parts": _network,
}
