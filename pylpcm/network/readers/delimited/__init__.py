"""Edge lists, matrices and vertex tables in delimited text."""

from pylpcm.network.draft import Draft
from pylpcm.network.readers.delimited.edge_list import edge_list_draft
from pylpcm.network.readers.delimited.layout import holds_matrix
from pylpcm.network.readers.delimited.matrix import matrix_draft
from pylpcm.network.readers.delimited.table import read_table
from pylpcm.network.readers.delimited.vertex_table import read_vertex_table
from pylpcm.network.readers.options import ReadOptions

__all__ = ["read_edge_list", "read_either", "read_matrix", "read_vertex_table"]


def read_edge_list(data: bytes, options: ReadOptions) -> Draft:
    return edge_list_draft(read_table(data, options), options)


def read_matrix(data: bytes, options: ReadOptions) -> Draft:
    return matrix_draft(read_table(data, options), options)


def read_either(data: bytes, options: ReadOptions) -> Draft:
    table = read_table(data, options)
    return (matrix_draft if holds_matrix(table, options) else edge_list_draft)(table, options)
