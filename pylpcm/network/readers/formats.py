"""Which reader a file gets. A new format is a function that returns a Draft, and a line here."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, say
from pylpcm.network.draft import Draft
from pylpcm.network.readers import delimited, excel, graph_files, konect, r_data
from pylpcm.network.readers.matrix_market import read_matrix_market
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.pajek import read_pajek
from pylpcm.network.readers.ucinet import read_dl
from pylpcm.network.readers.unpacking import PACKED_SUFFIXES

Reader = Callable[[bytes, ReadOptions], Draft]
SEARCHED_BYTES = 2**16


class Format(NamedTuple):
    """A format's reader, and how to recognise its files.

    `mark` matches the start of a line near the top, and takes precedence over the suffix.
    """

    read: Reader
    suffixes: tuple[str, ...] = ()
    mark: bytes | None = None
    holds_several: bool = False


FORMATS = {
    "edgelist": Format(delimited.read_edge_list, (".edgelist", ".edges")),
    "matrix": Format(delimited.read_matrix),
    "graphml": Format(
        graph_files.read_graphml, (".graphml",), rb"(<[^\n]{0,999})?<graphml\b", True
    ),
    "gml": Format(graph_files.read_gml, (".gml",), rb"graph\s{0,99}\[(?![^\]\n]{0,99}=)"),
    "pajek": Format(read_pajek, (".paj",), rb"\*vertices[ \t]+\d", True),
    "dl": Format(read_dl, (".dl",), rb"dl[\s,]{1,99}(n[rcm]?[ \t]*=|n[rc]? \d|format\b)", True),
    "mtx": Format(read_matrix_market, (".mtx",), rb"%%?MatrixMarket"),
    "rdata": Format(r_data.read_r_data, (".rdata", ".rda", ".rds"), None, True),
}


def check_name(name: Any) -> None:
    if name is not None and name not in list(FORMATS):
        raise InputError(f"{say:format} must be one of {examples(FORMATS, 20)}, not {quote(name)}.")


def read_draft(data: bytes, path: Path, name: str | None, options: ReadOptions) -> Draft:
    if excel.is_workbook(data):
        name = name if name in ("edgelist", "matrix") else None
        data, options = _sheet(data, options, excel.NETWORK_SHEETS)
    name = "rdata" if data.startswith(r_data.STARTS) else name or _recognise(data, path, options)
    if options.ends is not None and (name := name or "edgelist") != "edgelist":
        raise InputError(f"{say:ends} is for an edge list in text or xlsx. Leave it out.")
    if options.select is not None and not (name and FORMATS[name].holds_several):
        raise InputError(f"This file holds one network. Leave {say:select} out.")
    if name in (None, "edgelist") and data.startswith(konect.STARTS):
        return konect.read_konect(data, options)
    return (FORMATS[name].read if name else delimited.read_either)(data, options)


def read_vertices(data: bytes, path: Path, options: ReadOptions, draft: Draft) -> pd.DataFrame:
    """Read a table of actors, or take the actors from a file that holds a network."""
    if excel.is_workbook(data):
        data, options = _sheet(data, options, excel.VERTEX_SHEETS)
    name = _recognise(data, path, options)
    if name == "rdata":
        return r_data.read_r_table(data, options)
    if name and FORMATS[name].mark:
        return FORMATS[name].read(data, options).vertices.rename_axis("name")
    return delimited.read_vertex_table(data, options, draft)


def _sheet(data: bytes, options: ReadOptions, likely: tuple[str, ...]) -> tuple[bytes, ReadOptions]:
    text = excel.as_text(data, options, likely)
    return text.encode(), replace(options, sep="\t", encoding="utf-8", select=None)


def _recognise(data: bytes, path: Path, options: ReadOptions) -> str | None:
    if data.startswith(r_data.STARTS):
        return "rdata"
    # Drop byte-order marks and the zero bytes of UTF-16 and UTF-32, so that the marks match.
    top = (
        data[:SEARCHED_BYTES]
        .replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xff\xfe")
        .replace(b"\r", b"\n")
    )
    for name, entry in FORMATS.items() if options.sep is None else ():
        if entry.mark and re.search(rb"^[ \t]*" + entry.mark, top, re.I | re.M):
            return name
    suffix = (path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path).suffix
    return next((name for name, entry in FORMATS.items() if suffix.lower() in entry.suffixes), None)
