"""Lists of ties, nominations, matrices and vertex tables in delimited text."""

import re
from dataclasses import replace

from pylpcm.network.draft import Draft
from pylpcm.network.options import listed
from pylpcm.network.readers.delimited import adjacency
from pylpcm.network.readers.delimited.edge_list import edge_list_draft, holds_sheet
from pylpcm.network.readers.delimited.layout import holds_matrix
from pylpcm.network.readers.delimited.matrix import matrix_draft
from pylpcm.network.readers.delimited.table import (
    own_table,
    split_table,
    text_of_table,
    without_title,
)
from pylpcm.network.readers.delimited.vertex_table import read_vertex_table
from pylpcm.network.readers.options import ReadOptions

__all__ = ["read_edge_list", "read_either", "read_matrix", "read_text", "read_vertex_table"]

OWN_START = b'"from","to","type"'
# R quotes every name, and so not a missing one.
MISSING_IN_R = re.compile(r'"[,; ]NA(?:[,; ]|$)', re.MULTILINE)


def read_text(data: bytes, options: ReadOptions) -> Draft:
    """Read a table in the layout that the options name, or else in the one that it has."""
    if options.layout in (None, "edgelist") and (table := own_table(data, OWN_START, options)):
        exact = replace(options.literal(), header=True, weight=options.weight or False)
        return edge_list_draft(table, exact)
    text = text_of_table(data, options)
    if options.layout in (None, "adjlist") and (listing := adjacency.without_colons(text)):
        text, options = listing, replace(options, layout="adjlist", header=False)
    if options.guesses_codes and "NA" in text and '"NA"' not in text and MISSING_IN_R.search(text):
        options = replace(options, missing=[*listed(options.missing), "NA"])
    table, is_open = split_table(text, options), options.layout is None and options.ends is None
    if options.layout in ("nominations", "adjlist") or (is_open and adjacency.is_ragged(table)):
        table, has_header = adjacency.from_header(table, options)
        is_sheet = has_header and options.layout is None and len(table.rows[0]) == table.width
        if not is_sheet:
            layout = options.layout or "adjlist"
            return edge_list_draft(table, replace(options, layout=layout, header=has_header))
    table = without_title(table, options)
    if is_open and holds_sheet(table, options):
        return edge_list_draft(table, replace(options, header=True), is_sheet=True)
    is_open = is_open and not options.weight
    if options.layout == "matrix" or (is_open and holds_matrix(table, options)):
        return matrix_draft(table, options)
    return edge_list_draft(table, options)


def read_edge_list(data: bytes, options: ReadOptions) -> Draft:
    return read_text(data, replace(options, layout="edgelist"))


def read_matrix(data: bytes, options: ReadOptions) -> Draft:
    return read_text(data, replace(options, layout="matrix"))


read_either = read_text
