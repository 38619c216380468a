"""R's .RData and .rds files, through rdata."""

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
from pylpcm.network.draft import Draft, actor_names
from pylpcm.network.frames import from_frame
from pylpcm.network.matrices import from_matrix
from pylpcm.network.r_networks import from_r_parts
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions

WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
STARTS = (*WORKSPACE, b"X\n\0\0\0")


@dataclass(frozen=True)
class RNetwork:
    slots: dict[str, Any]


def read_r_data(data: bytes, options: ReadOptions) -> Draft:
    objects = {name: x for name, x in _objects(data, options).items() if _is_candidate(x)}
    if not objects:
        raise InputError(
            "The file holds no network object, matrix or data frame. In R, save one of those by "
            "itself. Write an igraph object as GraphML."
        )
    chosen = list(objects.values())[options.choose(list(objects), "usable object")]
    if isinstance(chosen, RNetwork):
        with reading("an R network"):
            parts = _parts(chosen.slots)
        return from_r_parts(parts)
    if isinstance(chosen, pd.DataFrame):
        return _with_text_names(from_frame(_plain(chosen), options.bipartite))
    if isinstance(chosen, SimpleNamespace):
        with reading("a sparse matrix"):
            cells = sparse.csc_array((chosen.x, chosen.i, chosen.p), tuple(chosen.Dim))
            cells.check_format()
        return from_matrix(cells, options.bipartite, *chosen.Dimnames)
    if _lists_ties(np.asarray(chosen), options):
        ties = pd.DataFrame(np.asarray(chosen), columns=["from", "to"])
        return _with_text_names(from_frame(ties, options.bipartite))
    if hasattr(chosen, "dims"):  # rdata's form of a matrix with dimnames
        labels = [
            chosen[axis].values.tolist() if axis in chosen.coords else None for axis in chosen.dims
        ]
        return from_matrix(chosen.values, options.bipartite, *labels)
    return from_matrix(chosen, options.bipartite)


def read_r_table(data: bytes, options: ReadOptions) -> pd.DataFrame:
    """Read the file's one data frame as a vertex table."""
    tables = [x for x in _objects(data, options).values() if isinstance(x, pd.DataFrame)]
    named = [table for table in tables if "name" in table] or tables
    if len(named) != 1:
        raise InputError("The file must hold one data frame of actors, with a column 'name'.")
    return _plain(named[0])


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
                converter = conversion.SimpleConverter(
                    classes, default_encoding=options.encoding or "utf-8"
                )
                objects[name] = _with_shape(converter.convert(replace(parsed, object=value)), value)
        except InputError:
            if len(found) == 1 or name == options.select:
                raise
    return objects


def _with_shape(converted: Any, source: Any) -> Any:
    """Restore the shape of a matrix of text, which rdata flattens."""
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
        return "dgCMatrix" in np.asarray(getattr(value, "class", ()))
    return isinstance(value, RNetwork) or getattr(value, "ndim", 0) == 2


def _lists_ties(matrix: Any, options: ReadOptions) -> bool:
    if matrix.shape[1] != 2 or matrix.dtype.kind in "OU":
        return matrix.shape[1] == 2
    return len(matrix) > 2 and not options.bipartite and bool((matrix > 1).any())


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop R's default row numbers, and make the headings text."""
    is_numbered = frame.index.equals(pd.RangeIndex(1, len(frame) + 1))
    return (frame.reset_index(drop=True) if is_numbered else frame).rename(columns=str)


def _with_text_names(draft: Draft) -> Draft:
    if not draft.named:
        return draft
    names = actor_names(map(_text, draft.vertices.index), "the data frame")
    return replace(draft, vertices=draft.vertices.set_axis(names))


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
