"""GML, through networkx, and the names of the actors in any file of a graph."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network.draft import Draft
from pylpcm.network.graphs import from_networkx
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.words import named_actors

GML_START = re.compile(r"^[ \t]*graph\s{0,99}\[", re.M)
# What networkx would misread outside quotes: 007 as 7, 1e-05 as 1 and a key, and NaN.
GML_WORD = re.compile(
    r'"[^"]*"|\b(label|name)[ \t]+(\d+)(?=[\s\]])|(?<=\s)([+-]?\d+)([eE][+-]?\d+)|\b(NaN|Inf)\b'
)
# Numbers that a program gave, where the names are an attribute.
SERIAL_NUMBER = re.compile(r"n?\d+")


def read_gml(data: bytes, options: ReadOptions) -> Draft:
    import networkx as nx  # slow to import

    text = decode(data, options.encoding)
    if not (start := GML_START.search(text)):
        raise InputError("A GML file needs a line that starts with 'graph ['. Add it.")
    # Only a multigraph may repeat a tie, as files often do.
    above = "\n" * text.count("\n", 0, start.end())
    text = f"{above}graph [ multigraph 1 {GML_WORD.sub(_unambiguous, text[start.end() :])}"
    lines = [line.rstrip() or " " for line in text.split("\n")]
    with reading("GML"):
        graph = nx.parse_gml(lines, label=None)
    return with_names(from_networkx(graph, "the file"), ("label", "name"))


def _unambiguous(match: re.Match[str]) -> str:
    key, digits, whole, exponent, special = match.groups()
    if special:
        return special.upper()
    return f'{key} "{digits}"' if key else f"{whole}.0{exponent}" if whole else match[0]


def with_names(draft: Draft, headings: tuple[str, ...]) -> Draft:
    """Name the actors by the nodes' ids, or by an attribute if the ids are serial numbers."""
    keys, table = list(map(str, draft.vertices.index)), draft.vertices
    heading = next((h for h in headings if h in table and table[h].notna().any()), None)
    labels: list[Any] = keys
    if heading:
        given = zip(table[heading], table[heading].isna(), keys, strict=True)
        labels = [key if missing or label == "" else str(label) for label, missing, key in given]
        if labels == keys or all(map(SERIAL_NUMBER.fullmatch, keys)):
            table = table.drop(columns=heading)
        else:
            labels = keys
    actors = named_actors(labels, keys)
    table = table.drop(columns=actors.columns, errors="ignore").set_axis(actors.index)
    return replace(draft, vertices=pd.concat([actors, table], axis=1))
