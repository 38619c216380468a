"""Takes networks and pandas' tables apart into arrays and lists, and rebuilds them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pylpcm import limits
from pylpcm.network import Network

NETWORK_FIELDS = (
    "vertices ties tie_attributes unobserved directed bipartite direction_note loops rows"
)


def parts_of(value: Any) -> tuple[str, dict[str, Any]] | None:
    if isinstance(value, Network):
        return "Network", {name: getattr(value, f"_{name}") for name in NETWORK_FIELDS.split()}
    if isinstance(value, pd.DataFrame):
        columns = tuple(column.array for _, column in value.items())
        return "table", {"index": value.index, "headings": value.columns, "columns": columns}
    if isinstance(value, pd.RangeIndex):
        return "range", {key: getattr(value, key) for key in ("start", "stop", "step", "name")}
    if isinstance(value, pd.Index):
        return "index", {"values": value.to_flat_index().array, "name": value.name}
    if isinstance(value, pd.Categorical):
        return "factor", {key: getattr(value, key) for key in ("codes", "categories", "ordered")}
    if isinstance(value, pd.api.extensions.ExtensionArray):
        dtype = getattr(value.dtype, "numpy_dtype", None) if _is_numpy(value) else value.dtype
        if isinstance(dtype, np.dtype) and not dtype.hasobject:
            return "column", {"values": np.asarray(value), "dtype": None}
        return "column", {"values": tuple(value), "dtype": str(dtype)}
    return None


def _is_numpy(values: Any) -> bool:
    return type(values) is pd.arrays.NumpyExtensionArray


def _column(values: Any, dtype: str | None) -> pd.Series:
    if dtype is None:
        return pd.Series(values)
    column = pd.Series(np.fromiter(values, object, len(values)), dtype=object)
    if dtype == "str" and pd.api.types.pandas_dtype(dtype).kind == "U":
        return column  # before pandas 3, "str" would turn a gap into "nan"
    try:
        return column.astype(pd.api.types.pandas_dtype(dtype))
    except (TypeError, ValueError, ImportError):  # a type that this installation lacks
        return column


def _range(start: int, stop: int, step: int, name: Any) -> pd.RangeIndex:
    index = pd.RangeIndex(start, stop, step, name=name)
    limits.check_memory(8 * len(index), "One of its tables", "It may be damaged.")
    return index


def _table(index: pd.Index, headings: pd.Index, columns: tuple[pd.Series, ...]) -> pd.DataFrame:
    table = pd.DataFrame(dict(enumerate(columns)), index=None if columns else index)
    return table.set_axis(index, axis=0).set_axis(headings, axis=1)


BUILDERS: dict[str, Callable[..., Any]] = {
    "table": _table,
    "range": _range,
    "index": lambda values, name: pd.Index(values, values.dtype, tupleize_cols=False).rename(name),
    "factor": lambda **parts: pd.Series(pd.Categorical.from_codes(**parts)),
    "column": _column,
}
