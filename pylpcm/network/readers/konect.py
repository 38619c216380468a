"""KONECT's edge lists, whose first line gives the kind of network."""

from dataclasses import replace

import numpy as np

from pylpcm.errors import InputError
from pylpcm.network.draft import Direction, Draft
from pylpcm.network.readers.delimited.edge_list import edge_list_draft
from pylpcm.network.readers.delimited.table import read_table
from pylpcm.network.readers.options import ReadOptions

STARTS = (b"% sym ", b"% asym ", b"% bip ")


def read_konect(data: bytes, options: ReadOptions) -> Draft:
    """Read a KONECT file. It numbers both modes from 1, so the second's names get a "b" prefix."""
    table, kind = read_table(data, options), data.split(maxsplit=2)[1]
    if kind == b"bip":
        if min(map(len, table.rows)) < 2:
            raise InputError("A line has one cell, but a tie needs two actors. Correct it.")
        table = replace(table, rows=[[a, f"b{b}", *rest] for a, b, *rest in table.rows])
    draft = edge_list_draft(table, replace(options, header=False, ends=(1, 2)))
    modes = ~np.asarray(draft.vertices.index.str.startswith("b")) if kind == b"bip" else None
    direction = Direction(kind == b"asym", "its first line says so")
    return replace(draft, direction=direction, first_mode=modes)
