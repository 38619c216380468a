"""Python values to the wire format that `embedded` describes, and back."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.model.checks import describe
from pylpcm.network import Network
from pylpcm.rbridge.networks import network_from_parts, network_parts

Wire = tuple[str, list[Any], dict[str, Any]] | None

NETWORK_CLASS: Wire = ("character", ["pylpcm_network"], {})
LARGEST_INTEGER = 2**31 - 1
LARGEST_EXACT_DOUBLE = 2**53


def encode(value: Any) -> Wire:
    """Convert a Python value to a wire value.

    A mapping becomes a named list, and a sequence a vector if its elements are of one kind.
    """
    if value is None:
        return None
    if isinstance(value, Network):
        return _named_list(network_parts(value), {"class": NETWORK_CLASS})
    if isinstance(value, Mapping):
        return _named_list(value, {})
    if isinstance(value, pd.Series | pd.Index):
        if isinstance(value.dtype, pd.CategoricalDtype):
            return _factor(pd.Categorical(value))
        return _vector(value.tolist(), value.dtype.kind)
    if isinstance(value, pd.DataFrame | np.ndarray):
        array = np.asarray(value)
        kind, elements, _ = _vector(array.ravel(order="F").tolist(), array.dtype.kind)
        return kind, elements, {"dim": encode(array.shape)} if array.ndim > 1 else {}
    if isinstance(value, list | tuple | range):
        return _vector(list(value))
    if _is_missing(value) or _kind(value) != "list":
        return _vector([value])
    raise InputError(
        f"Cannot hand {describe(value)} to R. Use numbers, text, arrays, lists, dicts or networks."
    )


def decode(wire: Wire, *, scalars: bool = True) -> Any:
    """Convert a wire value to Python.

    A named list becomes a dict, and a vector an array, or with one element a scalar.
    """
    if wire is None:
        return None
    kind, elements, attributes = wire
    if kind == "list":
        is_network = attributes.get("class") == NETWORK_CLASS
        items = [decode(element, scalars=scalars and not is_network) for element in elements]
        if "names" not in attributes:
            return items
        named = dict(zip(attributes["names"][1], items, strict=True))
        return network_from_parts(named) if is_network else named
    if "levels" in attributes:
        codes = [-1 if code is None else code - 1 for code in elements]
        ordered = "ordered" in attributes["class"][1]
        return pd.Categorical.from_codes(codes, pd.Index(attributes["levels"][1]), ordered=ordered)
    if scalars and len(elements) == 1 and "dim" not in attributes:
        return elements[0]
    complete = None not in elements
    dtype = {"logical": bool, "integer": np.int64}.get(kind, object) if complete else object
    array = np.array(elements, dtype=float if kind == "double" else dtype)
    return array.reshape(attributes["dim"][1], order="F") if "dim" in attributes else array


def _named_list(items: Mapping[Any, Any], attributes: dict[str, Wire]) -> Wire:
    names = _vector([str(name) for name in items], "U")
    return "list", [encode(item) for item in items.values()], {"names": names, **attributes}


def _factor(values: Any) -> Wire:
    if not all(isinstance(level, str) for level in values.categories):
        return _vector(list(values))
    attributes = {
        "levels": _vector(list(values.categories), "U"),
        "class": encode(["ordered", "factor"] if values.ordered else "factor"),
    }
    return "integer", [None if code < 0 else int(code) + 1 for code in values.codes], attributes


def _vector(values: list[Any], dtype_kind: str = "b") -> tuple[str, list[Any], dict[str, Any]]:
    """Encode values as one R vector. `dtype_kind` decides its type only if all are missing."""
    values = [None if _is_missing(value) else value for value in values]
    kinds = {_kind(value) for value in values if value is not None}
    if not kinds:
        types = {"b": "logical", "i": "integer", "u": "integer", "f": "double"}
        return types.get(dtype_kind, "character"), values, {}
    kind = (
        "double" if kinds == {"integer", "double"} else kinds.pop() if len(kinds) == 1 else "list"
    )
    if kind == "list":
        return kind, [encode(np.nan if value is None else value) for value in values], {}
    plain = {"logical": bool, "integer": int, "double": float, "character": str}[kind]
    return kind, [None if value is None else plain(value) for value in values], {}


def _is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or (isinstance(value, Real) and value != value)


def _kind(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "logical"
    if isinstance(value, str):
        if "\0" in value or value.encode(errors="replace").decode() != value:
            raise InputError(f"R cannot hold the text {value!r}. Remove its unprintable character.")
        return "character"
    if isinstance(value, Integral):
        if abs(int(value)) > LARGEST_EXACT_DOUBLE:
            raise InputError(f"R cannot hold the number {value} exactly. Convert it to text.")
        return "integer" if abs(int(value)) <= LARGEST_INTEGER else "double"
    return "double" if isinstance(value, Real) else "list"
