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
from pylpcm.network.options import LAYOUTS
from pylpcm.network.readers import delimited, excel, graph_files, konect, r_data, surveys
from pylpcm.network.readers.gexf import read_gexf
from pylpcm.network.readers.graphml import read_graphml
from pylpcm.network.readers.matrix_market import read_matrix_market
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.pajek import read_pajek
from pylpcm.network.readers.ucinet import read_dl
from pylpcm.network.readers.unpacking import PACKED_SUFFIXES

Reader = Callable[[bytes, ReadOptions], Draft]
SEARCHED_BYTES = 2**16
XML = rb"(<[^\n]{0,999})?<(\w{1,20}:)?%s\b"


class Format(NamedTuple):
    """A format's reader, and how to recognise its files.

    `mark` matches the start of a line near the top, and takes precedence over the suffix.
    """

    read: Reader
    suffixes: tuple[str, ...] = ()
    mark: bytes | None = None
    holds_several: bool = False
    is_table: bool = False


FORMATS = {
    "edgelist": Format(delimited.read_text, (".edgelist", ".edges"), is_table=True),
    "matrix": Format(delimited.read_text, is_table=True),
    "nominations": Format(delimited.read_text, is_table=True),
    "adjlist": Format(delimited.read_text, (".adjlist",), is_table=True),
    "graphml": Format(read_graphml, (".graphml",), XML % b"graphml", True),
    "gexf": Format(read_gexf, (".gexf",), XML % b"gexf"),
    "gml": Format(graph_files.read_gml, (".gml",), rb"graph\s{0,99}\[(?![^\]\n]{0,99}=)"),
    "pajek": Format(read_pajek, (".paj",), rb"\*vertices[ \t]+\d", True),
    "dl": Format(read_dl, (".dl",), rb"dl[\s,]{1,99}(n[rcm]?[ \t]*=|n[rc]? \d|format\b)", True),
    "mtx": Format(read_matrix_market, (".mtx",), rb"%%?MatrixMarket"),
    "rdata": Format(r_data.read_r_data, (".rdata", ".rda", ".rds"), None, True, True),
    "stata": Format(surveys.read_survey, (".dta",), is_table=True),
    "spss": Format(surveys.read_survey, (".sav", ".zsav"), is_table=True),
}


def check_name(name: Any) -> None:
    if name is not None and name not in list(FORMATS):
        raise InputError(f"{say:format} must be one of {examples(FORMATS, 20)}, not {quote(name)}.")


def read_draft(data: bytes, path: Path, name: str | None, options: ReadOptions) -> Draft:
    if excel.is_workbook(data):
        name, path = options.layout, Path()
        data, options = _sheet(data, options, excel.NETWORK_SHEETS)
    name = _binary_format(data) or name or _recognise(data, path, options)
    entry = FORMATS[name or "edgelist"]
    if not entry.is_table:
        options.refuse_unused(f"a {name} file")
    if options.select is not None and not entry.holds_several:
        cure = f" To keep one layer of a table, use {say:where=}." * entry.is_table
        raise InputError(f"This file holds one network. Leave {say:select} out.{cure}")
    if name in (None, "edgelist") and konect.START.match(data):
        return konect.read_konect(data, options)
    return entry.read(data, replace(options, layout=name) if name in LAYOUTS else options)


def read_vertices(data: bytes, path: Path, options: ReadOptions, draft: Draft) -> pd.DataFrame:
    """Read a table of actors, or take the actors from a file that holds a network."""
    if excel.is_workbook(data):
        data, options = _sheet(data, options, excel.VERTEX_SHEETS)
    name = _binary_format(data) or _recognise(data, path, options)
    if name == "rdata":
        return r_data.read_r_table(data, options)
    if name in ("stata", "spss"):
        return surveys.read_survey_actors(data, options, draft)
    if name and FORMATS[name].mark:
        return FORMATS[name].read(data, options).vertices.rename_axis("name")
    return delimited.read_vertex_table(data, options, draft)


def _sheet(data: bytes, options: ReadOptions, likely: tuple[str, ...]) -> tuple[bytes, ReadOptions]:
    text, sep = excel.as_text(data, options, likely)
    return text.encode(), replace(options, sep=sep, encoding="utf-8", select=None)


def _binary_format(data: bytes) -> str | None:
    return "rdata" if data.startswith(r_data.STARTS) else surveys.recognise(data)


def _recognise(data: bytes, path: Path, options: ReadOptions) -> str | None:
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
