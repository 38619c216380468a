"""Values as JSON, with their arrays apart. Only the types that are named here can come back."""

import math
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.model.spaces import Space
from pylpcm.network import Network
from pylpcm.storage import tables
from pylpcm.storage.archive import Arrays
from pylpcm.storage.schema import RECORDS, STORED_NAMES

# What users' names and attributes may hold beside numbers and text. Subclasses come first.
WRITTEN_AS_TEXT: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Any]]] = {
    "NA": (type(pd.NA), str, lambda _: pd.NA),
    "NaT": (type(pd.NaT), str, lambda _: pd.NaT),
    "float": (float, repr, float),
    "complex": (complex, repr, complex),
    "decimal": (Decimal, str, Decimal),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "Timestamp": (pd.Timestamp, pd.Timestamp.isoformat, pd.Timestamp),
    "datetime": (datetime, datetime.isoformat, datetime.fromisoformat),
    "date": (date, date.isoformat, date.fromisoformat),
    "time": (time, time.isoformat, time.fromisoformat),
    "timedelta": (timedelta, lambda value: str(pd.Timedelta(value)), pd.Timedelta),
    "Space": (Space, lambda space: space.name, Space.__getitem__),
}
COLLECTIONS: dict[str, Any] = {"list": list, "set": set, "frozenset": frozenset}


class Encoder:
    """Turns values into JSON. It gathers their `arrays`, and the types kept only `as_text`."""

    def __init__(self) -> None:
        self.arrays: Arrays = {}
        self.as_text: set[str] = set()
        self._names: dict[int, str] = {}

    def __call__(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or type(value) in (bool, int, str):
            return value
        if isinstance(value, float) and math.isfinite(value):
            return value
        if isinstance(value, tuple):
            return list(map(self, value))
        kind, parts = self._parts(value)
        return {"type": kind, **parts}

    def _parts(self, value: Any) -> tuple[str, dict[str, Any]]:
        kind = type(value).__name__
        if isinstance(value, np.ndarray):
            if value.dtype.hasobject:
                return "objects", {"items": self(tuple(value.flat)), "shape": value.shape}
            # One array stays one, which is how a covariate knows that it is symmetric.
            name = self._names.setdefault(id(value), f"{len(self.arrays)}.npy")
            self.arrays[name] = value
            return "array", {"file": name}
        if isinstance(value, dict):
            return "dict", {"items": self(tuple(value.items()))}
        if COLLECTIONS.get(kind) is type(value):
            return kind, {"items": self(tuple(value))}
        if record := STORED_NAMES.get(type(value)):
            names = RECORDS[record].attributes.items()
            return record, {field: self(getattr(value, attribute)) for field, attribute in names}
        if found := tables.parts_of(value):
            return found[0], {name: self(part) for name, part in found[1].items()}
        for name, (known, write, _) in WRITTEN_AS_TEXT.items():
            if isinstance(value, known):
                return name, {"text": write(value)}
        if not isinstance(value, str):
            self.as_text.add(kind)
        return "text", {"text": str(value)}


class Decoder:
    """Turns JSON back into values. `migrate` first brings each record up to date."""

    def __init__(self, read_array: Callable[[str], NDArray[Any]]) -> None:
        self.migrate: Callable[[str, dict[str, Any]], tuple[str, Any]] = lambda *record: record
        self._builders: dict[str, Callable[..., Any]] = {
            "array": cache(lambda file: read_array(file)),
            "objects": lambda items, shape: np.fromiter(items, object, len(items)).reshape(shape),
            "dict": lambda items: dict(items),
            "text": lambda text: text,
            "Network": Network,
            **tables.BUILDERS,
        }

    def __call__(self, node: Any) -> Any:
        if isinstance(node, list):
            return tuple(map(self, node))
        if not isinstance(node, dict):
            return node
        parts = {key: self(part) for key, part in node.items() if key != "type"}
        kind, parts = self.migrate(node["type"], parts)
        if kind in WRITTEN_AS_TEXT:
            return WRITTEN_AS_TEXT[kind][2](parts["text"])
        if kind in COLLECTIONS:
            return COLLECTIONS[kind](parts["items"])
        if record := RECORDS.get(kind):
            return record.kind(**{record.attributes[field]: part for field, part in parts.items()})
        return self._builders[kind](**parts)
