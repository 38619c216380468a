"""Convert pylpcm's results to plain R values."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.network import Network
from pylpcm.rbridge.networks import network_parts
from pylpcm.rpackage.parcels import Parcel, parcel

KINDS = {"boolean": "logical", "integer": "integer", "empty": "logical"}
NUMBERS = ("floating", "mixed-integer-float")


class Table:
    """A DataFrame that is to become an R data frame. A bare one becomes a matrix."""

    def __init__(self, frame: pd.DataFrame, *, row_names: bool = True) -> None:
        self.frame, self.row_names = frame, row_names


def to_r(value: Any) -> Parcel:
    if value is None:
        return None
    if isinstance(value, bytes):
        return parcel("raw", value)
    if isinstance(value, Network):
        return _named(network_parts(value) | {"names": value.names.map(str)}, "lpcm_parts")
    if isinstance(value, Table):
        return _table(value)
    if isinstance(value, Mapping):
        return _named(value)
    if isinstance(value, list):
        return parcel("list", map(to_r, value))
    if isinstance(value, pd.DataFrame):
        dimnames = parcel("list", map(_text, value.axes))
        return _vector(value.to_numpy().ravel("F"), dim=to_r(value.shape), dimnames=dimnames)
    if isinstance(value, pd.Series):
        return _vector(value, names=None if _is_bare(value.index) else _text(value.index))
    array = value if isinstance(value, np.ndarray) else pd.Series(value).to_numpy()
    return _vector(array.ravel("F"), dim=to_r(array.shape) if array.ndim > 1 else None)


def _is_bare(index: pd.Index) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _named(items: Mapping[Any, Any], kind: str | None = None) -> Parcel:
    attributes = {"names": _text(items), "class": _text([kind]) if kind else None}
    return parcel("list", map(to_r, items.values()), **attributes)


def _table(table: Table) -> Parcel:
    frame = table.frame
    rows = _text(frame.index) if table.row_names else to_r(np.arange(1, len(frame) + 1))
    attributes = {"names": _text(frame), "row.names": rows, "class": _text(["data.frame"])}
    return parcel("list", (_vector(column) for _, column in frame.items()), **attributes)


def _text(labels: Any) -> Parcel:
    return parcel("character", map(str, labels))


def _vector(values: Any, **attributes: Parcel) -> Parcel:
    if isinstance(values.dtype, pd.CategoricalDtype):
        factor = pd.Categorical(values)
        classes = _text(["ordered"] * bool(factor.ordered) + ["factor"])
        attributes |= {"levels": _text(factor.categories), "class": classes}
        return parcel(
            "integer", np.where(factor.codes < 0, np.nan, factor.codes + 1.0), **attributes
        )
    inferred = pd.api.types.infer_dtype(values)
    kind = "double" if inferred in NUMBERS else KINDS.get(inferred, "character")
    if kind == "integer" and (pd.Series(values).dropna().abs() > np.iinfo(np.intc).max).any():
        kind = "double"
    return parcel(kind, np.asarray(values), **attributes)
