"""Matrix Market files, through SciPy."""

import io
import re
from typing import Any

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say, warn
from pylpcm.network.draft import Draft
from pylpcm.network.matrices import from_matrix
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions

BANNER = re.compile(r"^[ \t]*%%?MatrixMarket(.*)", re.I | re.M)
# SciPy reads a number as far as it can, so that 1,5 would be 1.
NOT_A_NUMBER = re.compile(
    r"(?<!\S)(?![+-]?(?:(?:\d+\.?|\d*\.\d+)(?:e[+-]?\d+)?|nan)(?!\S))\S+", re.I | re.A
)


def read_matrix_market(data: bytes, options: ReadOptions) -> Draft:
    from scipy.io import mminfo, mmread  # slow to import

    text = decode(data, options.encoding)
    if not (banner := BANNER.search(text)):
        raise InputError("A Matrix Market file starts with '%%MatrixMarket matrix'. Add that line.")
    lines = (line.strip() for line in text[banner.end() :].split("\n"))
    rows = [line for line in lines if line and not line.startswith(("%", *options.comments))]
    body = "\n".join(rows).replace(options.decimal or ".", ".")
    if bad := NOT_A_NUMBER.search(body):
        raise InputError(
            f"{bad[0][:60]!r} is not a number. For decimal commas, pass {say:decimal=','}."
        )
    counts = 2 if "array" in banner[1].lower() else 3
    if not rows or len(rows[0].split()) != counts:
        raise InputError(
            f"The size line is missing: below the comments, a line must give the numbers of rows"
            f"{', columns and entries' if counts == 3 else ' and columns'}. Add it, or take the % "
            "from its start."
        )
    clean = f"%%MatrixMarket{banner[1].lower()}\n{body}\n".encode()
    with reading("Matrix Market"):
        height, width, entries, layout, field, symmetry = mminfo(io.BytesIO(clean))
        limits.check_actors(max(height, width))
        if min(height, width) < 1 or (symmetry != "general" and height != width):
            raise ValueError(f"a {symmetry} matrix cannot be {height} x {width}")
        if layout == "array" and symmetry != "general":
            entries = height * (height + (-1 if symmetry == "skew-symmetric" else 1)) // 2
        # SciPy would allocate what the header claims.
        if entries != len(rows) - 1:
            raise ValueError(f"its header counts {entries:,} entries, and {len(rows) - 1:,} follow")
        cells = 1 if layout == "array" else 2 if field == "pattern" else 3
        if any(len(row.split()) != cells for row in rows[1:]):
            raise ValueError(f"each line of a {field} matrix's entries has {cells} numbers")
        if field == "integer" and re.search("[.ena]", body, re.I):
            raise ValueError("an integer matrix has a value that is not whole")
        matrix: Any = mmread(io.BytesIO(clean))
    if layout != "array":
        stated = matrix.nnz
        matrix.sum_duplicates()
        if matrix.nnz < stated:
            warn("Some cells are listed more than once, and their values were added up.")
    return from_matrix(matrix, options.bipartite)
