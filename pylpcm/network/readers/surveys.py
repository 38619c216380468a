"""Stata and SPSS files, through pyreadstat.

Its parser is compiled, and a damaged file can crash it, so it runs in a process of its own.
"""

import pickle
import re
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.network.draft import Draft
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.frames import from_frame, with_text_names
from pylpcm.network.tables.headings import LAYERS, has_word
from pylpcm.network.vertex_tables import indexed_by_actor

# Before Stata 13, a file starts with its version, its byte order and a 1.
STARTS = {"stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", "spss": rb"\$FL[23]"}
PROGRAM = """
import pickle, sys, pyreadstat
kind, source, target, encoding = sys.argv[1:]
read = pyreadstat.read_dta if kind == "stata" else pyreadstat.read_sav
table, about = read(source, encoding=encoding or None)
with open(target, "wb") as file:
    pickle.dump((table, about.variable_value_labels), file)
"""
SECONDS, BYTES_OF_A_SECOND = 60, 100_000

Labels = dict[str, dict[Any, str]]


def recognise(data: bytes) -> str | None:
    return next((name for name, start in STARTS.items() if re.match(start, data)), None)


def read_survey(data: bytes, options: ReadOptions) -> Draft:
    """Read a table of ties. Actors and values keep their codes, and categories get their labels."""
    table, labels = _table(data, options)
    layers = {name: own for name, own in labels.items() if has_word(name, LAYERS)}
    draft = with_text_names(from_frame(_labelled(table, layers), options))
    return replace(draft, vertices=_labelled(draft.vertices, labels))


def read_survey_actors(data: bytes, options: ReadOptions, draft: Draft) -> pd.DataFrame:
    table, labels = _table(data, options)
    table = indexed_by_actor(table, draft)
    return _labelled(table, labels).rename(index=str).rename_axis("name")


def _table(data: bytes, options: ReadOptions) -> tuple[pd.DataFrame, Labels]:
    if (kind := recognise(data)) is None:
        raise InputError("This is not a Stata or SPSS file. Save it again, as .dta, .sav or CSV.")
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "source"), Path(folder, "table")
        source.write_bytes(data)
        # -P keeps a user's own pandas.py, in the working folder, from being imported.
        command = [
            sys.executable,
            "-P",
            "-c",
            PROGRAM,
            kind,
            source,
            target,
            options.encoding or "",
        ]
        limit = SECONDS + len(data) / BYTES_OF_A_SECOND
        try:
            said = subprocess.run(
                list(map(str, command)), capture_output=True, timeout=limit
            ).stderr
        except subprocess.TimeoutExpired:
            said = b"reading it does not end"
        if not target.exists():
            reason = ["it is damaged", *said.decode(errors="replace").strip().splitlines()][-1]
            raise InputError(
                f"This cannot be read as {'Stata' if kind == 'stata' else 'SPSS'} data: "
                f"{reason[:200]}. Save it again from the program that made it, or as CSV."
            )
        table, labels = pickle.loads(target.read_bytes())
    return table.apply(_plain), labels


def _plain(column: pd.Series) -> pd.Series:
    """Restore what these programs lack: integers, and a missing value for text."""
    if pd.api.types.infer_dtype(column) == "string":
        return column.str.strip().replace("", None)
    column = column.infer_objects()
    is_whole = column.dtype.kind == "f" and ((column % 1 == 0) & (abs(column) < 2**53)).all()
    return column.astype("int64") if is_whole else column


def _labelled(table: pd.DataFrame, labels: Labels) -> pd.DataFrame:
    """Make a factor of each column in which every value has a label of its own."""
    factors = {}
    for name in labels.keys() & set(table.columns):
        own = labels[name]
        if set(table[name].dropna()) <= own.keys() and len(set(own.values())) == len(own):
            factors[name] = pd.Categorical(
                table[name].map(own), [own[code] for code in sorted(own)]
            )
    return table.assign(**factors)
