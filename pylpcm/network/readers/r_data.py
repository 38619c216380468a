"""R's .RData and .rds files, through rdata."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.network.draft import Draft
from pylpcm.network.matrices import from_layers, from_matrix
from pylpcm.network.r_networks import from_r_parts
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.frames import from_frame, with_text_names
from pylpcm.network.tables.headings import end_columns

WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
STARTS = (*WORKSPACE, b"X\n\0\0\0")
MATRIX_CLASS = re.compile(r"[dln](?:[gst][CRT]|ge|sy|tr)Matrix")
DEEPEST_LIST = 3


@dataclass(frozen=True)
class RNetwork:
    slots: dict[str, Any]


def read_r_data(data: bytes, options: ReadOptions) -> Draft:
    chosen = _chosen(_objects(data, options), options)
    if isinstance(chosen, RNetwork):
        options.refuse_unused("an R network")
        with reading("an R network"):
            parts = _parts(chosen.slots)
        return from_r_parts(parts)
    if isinstance(chosen, SimpleNamespace):
        with reading("a matrix of the Matrix package"):
            cells, labels = _cells_of(chosen), list(chosen.Dimnames)
    elif isinstance(chosen, pd.DataFrame):
        return with_text_names(from_frame(_plain(chosen), options))
    elif _lists_ties(np.asarray(chosen), options):
        ties = pd.DataFrame(np.asarray(chosen))
        ties = ties.set_axis(["from", "to"], axis=1) if ties.shape[1] == 2 else ties
        return with_text_names(from_frame(ties, options))
    elif hasattr(chosen, "dims"):  # rdata's form of an array with dimnames
        cells = chosen.values
        labels = [chosen[x].values.tolist() if x in chosen.coords else None for x in chosen.dims]
    else:
        cells, labels = chosen, [None] * chosen.ndim
    options.refuse_unused("a matrix", "missing")
    if cells.ndim == 3:
        return from_layers(cells, options.bipartite, labels, options.value_codes)
    return from_matrix(cells, options.bipartite, labels[0], labels[1], options.value_codes)


def read_r_table(data: bytes, options: ReadOptions) -> pd.DataFrame:
    """Read the file's one data frame as a vertex table."""
    objects = _objects(data, options)
    tables = [x for x in objects.values() if isinstance(x, pd.DataFrame)]
    tables = tables or [x for x in _within(objects).values() if isinstance(x, pd.DataFrame)]
    named = [table for table in tables if "name" in table] or tables
    if len(named) != 1:
        raise InputError("The file must hold one data frame of actors, with a column 'name'.")
    return _plain(named[0])


def _chosen(objects: dict[str, Any], options: ReadOptions) -> Any:
    """Return the selected object. By default it is the only one, or a list's only network."""
    outer, inner = (
        {name: x for name, x in found.items() if _is_candidate(x)}
        for found in (objects, _within(objects))
    )
    usable = outer | inner
    if not usable:
        raise InputError(
            "The file holds no network object, matrix or data frame. In R, save one of those by "
            "itself. Write an igraph object as GraphML."
        )
    likely = {name: x for name, x in outer.items() if getattr(x, "ndim", 2) == 2} or outer
    likely = likely or {name: x for name, x in inner.items() if _is_relational(x)}
    if options.select is not None:
        likely = {name: x for name, x in usable.items() if name.endswith(f"${options.select}")}
        likely = {} if options.select in usable else likely
    if len(likely) == 1:
        return next(iter(likely.values()))
    return list(usable.values())[options.choose(list(usable), "usable object")]


def _within(objects: dict[str, Any], depth: int = DEEPEST_LIST) -> dict[str, Any]:
    """Return the elements of the lists among the objects, named as in `study$Y`."""
    found: dict[str, Any] = {}
    for name, value in objects.items():
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value, 1)
            found |= {f"{name}${key}": element for key, element in items}
    return found | _within(found, depth - 1) if found and depth else found


def _is_relational(value: Any) -> bool:
    """Tell a network from the table of its actors, with which it often shares a list."""
    if isinstance(value, pd.DataFrame):
        return end_columns(list(value.columns)) is not None or value.shape[0] == value.shape[1]
    return not hasattr(value, "shape") or value.shape[0] == value.shape[1]


def _cells_of(matrix: SimpleNamespace) -> Any:
    """Convert a class such as dgCMatrix, whose letters give its type, structure and storage."""
    structure, storage = _class_of(matrix)[1], _class_of(matrix)[2]
    shape = int(matrix.Dim[0]), int(matrix.Dim[1])
    limits.check_actors(max(shape))
    stored = (
        matrix.x if hasattr(matrix, "x") else np.ones(len(matrix.j if storage == "R" else matrix.i))
    )
    values: Any = np.ma.filled(np.ma.asarray(stored, float), np.nan)
    if storage == "T":
        cells: Any = sparse.coo_array((values, (matrix.i, matrix.j)), shape)
    elif storage in "CR":
        kind, places = (
            (sparse.csc_array, matrix.i) if storage == "C" else (sparse.csr_array, matrix.j)
        )
        (cells := kind((values, places, matrix.p), shape)).check_format()
    else:
        full = values.reshape(shape, order="F")
        half = np.triu if structure != "g" and matrix.uplo[0] == "U" else np.tril
        cells = sparse.coo_array(full if structure == "g" else half(full))
    if structure == "s":  # only one triangle is stored
        cells = cells + sparse.triu(cells, 1).T + sparse.tril(cells, -1).T
    is_unit = structure == "t" and matrix.diag[0] == "U"
    return cells + sparse.eye_array(shape[0]) if is_unit else cells


def _class_of(value: SimpleNamespace) -> str:
    return "".join(map(str, np.ravel(getattr(value, "class", ()))))


def _objects(data: bytes, options: ReadOptions) -> dict[str, Any]:
    """Return the file's objects by name, skipping any in a workspace that cannot be converted."""
    from rdata import conversion, parser  # slow to import

    sequences = {
        name: partial(_sequence, make) if name.startswith(b"compact") else make
        for name, make in parser.DEFAULT_ALTREP_MAP.items()
    }
    is_workspace = data.startswith(WORKSPACE)
    with reading("R data"):
        parsed = parser.parse_data(data, altrep_constructor_dict=sequences)
        found = dict(_tagged(parsed.object)) if is_workspace else {"object": parsed.object}
    classes = {**conversion.DEFAULT_CLASS_MAP, "network": lambda slots, _: RNetwork(slots)}
    objects: dict[str, Any] = {}
    for name, value in found.items():
        try:
            with reading("R data"):
                _unname_axes(value)
                converter = conversion.SimpleConverter(
                    classes, default_encoding=options.encoding or "utf-8"
                )
                objects[name] = _with_shape(converter.convert(replace(parsed, object=value)), value)
        except InputError:
            if len(found) == 1 or name == options.select:
                raise
    return objects


def _unname_axes(source: Any) -> None:
    """Drop the names of an array's axes, which rdata needs to differ. Those of a table do not."""
    for symbol, value in _tagged(source.attributes):
        if symbol == "dimnames":
            value.attributes = None
    for element in source.value if isinstance(source.value, list) else ():
        if hasattr(element, "attributes"):
            _unname_axes(element)


def _with_shape(converted: Any, source: Any) -> Any:
    """Restore the shape of a matrix of text, which rdata flattens, in lists too."""
    source = source.referenced_object or source
    if isinstance(converted, dict | list) and isinstance(source.value, list):
        keys = list(converted) if isinstance(converted, dict) else range(len(converted))
        for key, element in (
            zip(keys, source.value, strict=False) if len(keys) == len(source.value) else ()
        ):
            converted[key] = _with_shape(converted[key], element)
    for symbol, value in _tagged(source.attributes):
        if symbol == "dim" and isinstance(converted, np.ndarray) and converted.ndim == 1:
            return converted.reshape(value.value, order="F")
    return converted


def _tagged(node: Any) -> Iterator[tuple[str, Any]]:
    """Yield the names and elements of one of R's pairlists."""
    while node is not None and node.tag is not None:
        symbol, (value, node) = node.tag.referenced_object or node.tag, node.value
        yield symbol.value.value.decode(errors="replace"), value


def _sequence(make: Any, state: Any) -> Any:
    """Expand a sequence such as 1:n, of which R stores only the ends, if memory allows."""
    limits.check_memory(8 * float(state.value[0]), "A sequence in it", "Save the network alone.")
    return make(state)


def _is_candidate(value: Any) -> bool:
    if isinstance(value, SimpleNamespace):  # rdata's form of an S4 object
        return bool(MATRIX_CLASS.fullmatch(_class_of(value)))
    return isinstance(value, RNetwork) or getattr(value, "ndim", 0) in (2, 3)


def _lists_ties(matrix: Any, options: ReadOptions) -> bool:
    if matrix.ndim == 3 or options.layout == "matrix":
        return False
    if options.layout or options.ends:
        return True
    if matrix.shape[1] != 2 or matrix.dtype.kind in "OU":
        return matrix.shape[1] == 2
    return len(matrix) > 2 and not options.bipartite and bool((matrix > 1).any())


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop R's default row numbers, and make the headings text."""
    is_numbered = frame.index.equals(pd.RangeIndex(1, len(frame) + 1))
    return (frame.reset_index(drop=True) if is_numbered else frame).rename(columns=str)


def _text(name: Any) -> str | None:
    if name is None:
        return None
    return str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)


def _parts(slots: dict[str, Any]) -> dict[str, Any]:
    about = {name: _cell(value) for name, value in slots["gal"].items()}
    if about.get("hyper"):
        raise ValueError("it is a hypergraph")
    edges = [edge for edge in slots["mel"] if edge]
    vertices, attributes = _columns(slots["val"]), _columns([edge["atl"] for edge in edges])
    n = len(slots["val"])
    names = vertices.pop("vertex.names", range(1, n + 1))
    ends = np.array(
        [(_cell(edge["outl"]), _cell(edge["inl"])) for edge in edges], np.int64
    ).reshape(-1, 2)
    if ((ends < 1) | (ends > n)).any():
        raise ValueError("an edge names an actor that is not there")
    vertices.pop("na", None)
    return {
        "names": np.array(list(map(_text, names)), object),
        "directed": [about["directed"]],
        "bipartite": [int(about.get("bipartite") or 0)],
        "loops": [about.get("loops")],
        "tails": ends[:, 0],
        "heads": ends[:, 1],
        "unobserved": np.array(attributes.pop("na", np.zeros(len(edges))), bool),
        "vertices": vertices,
        "edges": attributes,
    }


def _columns(records: list[Any]) -> dict[str, Any]:
    """Turn a list of attributes for each vertex or edge into a column for each attribute."""
    records = [record or {} for record in records]
    names = dict.fromkeys(name for record in records for name in record)
    return {
        str(name): np.fromiter((_cell(r.get(name)) for r in records), object, len(records))
        for name in names
    }


def _cell(value: Any) -> Any:
    if not hasattr(value, "ndim"):
        return value
    items = np.ma.asarray(value).tolist()  # a masked value becomes None
    return items[0] if value.shape == (1,) else items
