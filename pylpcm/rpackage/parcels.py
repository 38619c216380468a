"""Pack R's vectors as bytes, since some versions of reticulate convert no NumPy object.

A parcel is None, or a dict of R's name for its `type`, its `data` and its `attributes`. A list's
data are parcels. Any other vector's are its bytes as R holds them; text is UTF-8 with a zero after
each element, and its `missing` places come apart.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.rbridge.values import Wire

Parcel = dict[str, Any] | None
NA_INTEGER = np.iinfo(np.intc).min
# R tells NA from other NaNs by these bits.
NA_REAL = np.array(0x7FF00000000007A2, np.uint64).view(float)


def parcel(kind: str, values: Any, **attributes: Parcel) -> Parcel:
    """Pack values as an R vector of type `kind`. None and NaN become NA."""
    made: dict[str, Any] = {"type": kind, "attributes": {k: a for k, a in attributes.items() if a}}
    if kind == "list":
        return made | {"data": list(values)}
    if kind == "raw":
        return made | {"data": bytearray(values)}
    array = values if isinstance(values, np.ndarray) else np.fromiter(values, object)
    missing = pd.isna(array)
    if kind == "character":
        texts = (str(text).replace("\0", "\\0") + "\0" for text in array)
        data = "".join(texts).encode(errors="backslashreplace")
        return made | {"data": bytearray(data), "missing": bytearray(missing.tobytes())}
    numbers = np.where(missing, 0, array).astype(float if kind == "double" else np.intc)
    numbers[missing] = NA_REAL if kind == "double" else NA_INTEGER
    return made | {"data": bytearray(numbers.tobytes())}


def elements(packed: dict[str, Any]) -> Any:
    """Unpack a parcel's data as a list of parcels, bytes or an array.

    NA is NaN among doubles, and otherwise None.
    """
    kind, data = packed["type"], packed["data"]
    if kind == "list":
        return list(data)
    if kind == "raw":
        return bytes(data)
    if kind == "character":
        texts = np.array(bytes(data).decode(errors="backslashreplace").split("\0")[:-1], object)
        return _with_gaps(texts, np.frombuffer(packed["missing"], bool))
    if kind == "double":
        numbers = np.frombuffer(data)
        return np.where(np.isnan(numbers), np.nan, numbers)  # NA itself raises a floating flag
    whole = np.frombuffer(data, np.intc)
    return _with_gaps(whole.astype(bool if kind == "logical" else np.int64), whole == NA_INTEGER)


def attributes_of(packed: dict[str, Any]) -> dict[str, Any]:
    return dict(packed["attributes"] or {})


def from_wire(wire: Wire) -> Parcel:
    if wire is None:
        return None
    kind, values, attributes = wire
    values = list(map(from_wire, values)) if kind == "list" else values
    return parcel(kind, values, **{name: from_wire(value) for name, value in attributes.items()})


def to_wire(packed: Parcel) -> Wire:
    if packed is None:
        return None
    values = elements(packed)
    values = list(map(to_wire, values)) if packed["type"] == "list" else values.tolist()
    attributes = {name: to_wire(value) for name, value in attributes_of(packed).items()}
    return packed["type"], values, attributes


def _with_gaps(values: NDArray[Any], missing: NDArray[np.bool_]) -> NDArray[Any]:
    return np.where(missing, np.array(None), values.astype(object)) if missing.any() else values
