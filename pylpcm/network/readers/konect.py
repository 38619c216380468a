"""KONECT's edge lists, whose first line gives the kind of network, and its second the size."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.network.draft import Direction, Draft
from pylpcm.network.readers.delimited.edge_list import edge_list_draft
from pylpcm.network.readers.delimited.table import split_table, text_of_table
from pylpcm.network.readers.options import ReadOptions

START = re.compile(rb"(?:\xef\xbb\xbf)?\s*% (sym|asym|bip)[ \t]")
SIZE = re.compile(r"\s*%.*\n\s*%[ \t]*[0-9]+[ \t]+([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t]*$", re.M)
NUMBER = re.compile(r"(b?)([1-9][0-9]{0,8})")


def read_konect(data: bytes, options: ReadOptions) -> Draft:
    """Read a KONECT file. It numbers both modes from 1, so the second's names get a "b" prefix."""
    text, kind = text_of_table(data, options), data.split(b"%", 1)[1].split(maxsplit=1)[0]
    table = split_table(text, options)
    if kind == b"bip":
        if min(map(len, table.rows)) < 2:
            raise InputError("A line has one cell, but a tie needs two actors. Correct it.")
        table = replace(table, rows=[[a, f"b{b}", *rest] for a, b, *rest in table.rows])
    draft = edge_list_draft(table, replace(options.literal(), header=False, ends=(1, 2)))
    if size := SIZE.match(text):
        sizes = {"": int(size[1]), "b": int(size[2]) if kind == b"bip" else 0}
        draft = _with_isolates(draft, sizes)
    modes = ~np.asarray(draft.vertices.index.str.startswith("b")) if kind == b"bip" else None
    direction = Direction(kind == b"asym", "its first line says so")
    return replace(draft, direction=direction, first_mode=modes)


def _with_isolates(draft: Draft, sizes: dict[str, int]) -> Draft:
    """Add the numbers that have no tie. `sizes` has each mode's, by the prefix of its names."""
    names = draft.vertices.index
    numbers = map(NUMBER.fullmatch, names)
    if len(names) >= sum(sizes.values()) or not all(
        x and int(x[2]) <= sizes[x[1]] for x in numbers
    ):
        return draft
    limits.check_actors(sum(sizes.values()))
    everyone = pd.Index([f"{stem}{k + 1}" for stem, size in sizes.items() for k in range(size)])
    place = everyone.get_indexer(names)
    return replace(
        draft,
        vertices=pd.DataFrame(index=everyone),
        ties=place[draft.ties],
        unobserved=place[draft.unobserved],
        listed=None,
    )
