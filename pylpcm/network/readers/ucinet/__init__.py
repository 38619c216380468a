"""UCINET's DL files. No library under a licence like ours reads them."""

from pylpcm.network.draft import Draft
from pylpcm.network.readers import words
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.ucinet.header import read_header
from pylpcm.network.readers.ucinet.lists import list_draft
from pylpcm.network.readers.ucinet.matrices import matrix_draft


def read_dl(data: bytes, options: ReadOptions) -> Draft:
    between = ";" if options.decimal == "," else ",;"
    header, body, first = read_header(decode(data, options.encoding), options.comments)
    comments = "" if any(header.embedded) else options.comments
    lines = list(words.lines_of(body, between, comments, first))
    chosen = options.choose(header.relations, "relation")
    return (list_draft if "list" in header.format else matrix_draft)(header, lines, chosen, options)
