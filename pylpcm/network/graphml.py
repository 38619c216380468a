"""GraphML, written line by line. A tree of its elements would take kilobytes for each tie."""

import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, repeat
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from pylpcm.network.network import Pairs
from pylpcm.network.spreadsheets import plain_cells, plain_rows, xml_safe

OPENING = (
    "<?xml version='1.0' encoding='utf-8'?>",
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
)
# A truth value is an int too, so it comes first.
TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}


def graphml(
    names: Iterable[str],
    pairs: Pairs,
    directed: bool,
    notes: Mapping[str, Any],
    actors: pd.DataFrame,
    ties: pd.DataFrame,
) -> bytes:
    """Write a graph as GraphML.

    `actors` has a row for each name and `ties` one for each pair. `notes` are the attributes of the
    graph itself.
    """
    tables = {"graph": pd.DataFrame([notes]), "node": actors, "edge": ties}
    keys: list[str] = []
    taken: set[str] = set()
    data = {}
    for scope, table in tables.items():
        ids = []
        for heading, column in table.items():
            key = xml_safe(str(heading))
            while key in taken:  # an actor's and a tie's attribute may share a name
                key += f"_{scope}"
            taken.add(key)
            ids.append(quoteattr(key))
            if kind := _type_of(column):
                name = quoteattr(str(heading))
                keys.append(
                    f'<key id={ids[-1]} for="{scope}" attr.name={name} attr.type="{kind}"/>'
                )
        data[scope] = _data(ids, table)
    quoted = [quoteattr(xml_safe(name)) for name in names]
    lines = chain(
        OPENING,
        keys,
        [f'<graph edgedefault="{"directed" if directed else "undirected"}">', *data["graph"]],
        (f"<node id={name}>{own}</node>" for name, own in zip(quoted, data["node"], strict=True)),
        (
            f"<edge source={quoted[i]} target={quoted[j]}>{own}</edge>"
            for i, j, own in zip(pairs[:, 0], pairs[:, 1], data["edge"], strict=True)
        ),
        ["</graph>", "</graphml>"],
    )
    file = io.BytesIO()
    # Readers drop a bare byte-order mark.
    file.writelines(f"{line}\n".replace("\ufeff", "&#65279;").encode() for line in lines)
    return file.getvalue()


def _type_of(column: pd.Series) -> str | None:
    """Return the GraphML type that holds all of a column's values, or None if all are missing."""
    present = set(map(type, plain_cells(column))) - {type(None)}
    kinds = {next(TYPES[known] for known in TYPES if issubclass(kind, known)) for kind in present}
    if len(kinds) > 1:
        return "double" if kinds == {"long", "double"} else "string"
    return kinds.pop() if kinds else None


def _data(ids: list[str], table: pd.DataFrame) -> Iterator[str]:
    """Yield each row's <data> elements, leaving out missing values."""
    if not ids:
        return repeat("", len(table))
    return (
        "".join(
            f"<data key={key}>{_text(value)}</data>"
            for key, value in zip(ids, row, strict=True)
            if value is not None
        )
        for row in islice(plain_rows(table), 1, None)
    )


def _text(value: Any) -> str:
    if isinstance(value, str):
        return escape(xml_safe(value), {"\r": "&#13;"})
    return str(value).lower() if isinstance(value, bool) else str(value)
