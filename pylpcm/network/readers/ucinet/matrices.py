"""The data of a DL file as a whole matrix or half of one. Line ends mean nothing in it."""

import numpy as np

from pylpcm.errors import InputError
from pylpcm.network.draft import Draft
from pylpcm.network.matrices import from_matrix
from pylpcm.network.readers import words
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.ucinet.header import MISSING, Header, in_case_of
from pylpcm.network.readers.words import Line


def matrix_draft(header: Header, lines: list[Line], chosen: int, options: ReadOptions) -> Draft:
    (height, width), is_half = header.shape, header.format != "fullmatrix"
    if header.two_mode and (is_half or not header.diagonal):
        raise InputError("A two-mode matrix has no diagonal and no halves. Correct the DL header.")
    values = height * (height + 1) // 2 if is_half else height * width
    values -= 0 if header.diagonal else height
    each = values + header.embedded[0] * height + header.embedded[1] * width
    cells = [word for line in lines for word in line.words if word != "!"]
    if len(cells) != each * len(header.relations) or not cells:
        raise InputError(
            f"The DL header calls for {each * len(header.relations):,} values and labels, but the "
            f"data have {len(cells):,}. Check n=, nm=, format= and diagonal=."
        )
    cells = cells[chosen * each : (chosen + 1) * each]
    rows, columns, filled = header.rows, header.columns, _filled(header)
    if header.embedded[1]:
        columns, cells = cells[:width], cells[width:]
    if header.embedded[0]:
        starts = np.cumsum(np.r_[0, filled.sum(axis=1)[:-1] + 1]).tolist()
        rows, labelled = [cells[start] for start in starts], set(starts)
        cells = [cell for k, cell in enumerate(cells) if k not in labelled]
    matrix = np.zeros(header.shape)
    matrix[filled] = words.numbers(cells, options.decimal)
    matrix[matrix == MISSING] = np.nan
    if is_half:
        matrix = np.where(filled, matrix, matrix.T)
    if header.is_square and rows and columns:
        columns = in_case_of(rows, columns)
    two_mode = header.two_mode or bool(rows and columns and set(rows).isdisjoint(columns))
    if rows is None and columns is None:
        rows = [str(k + 1) for k in range(height)]
        before = height if two_mode or options.bipartite is True else 0
        columns = [str(before + k + 1) for k in range(width)]
    return from_matrix(matrix, two_mode or options.bipartite, rows, columns)


def _filled(header: Header) -> np.ndarray:
    i, j = np.arange(header.shape[0])[:, None], np.arange(header.shape[1])
    halves = {"lowerhalf": i >= j, "upperhalf": i <= j}
    return halves.get(header.format, np.True_) & ((i != j) | header.diagonal)
