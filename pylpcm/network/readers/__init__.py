"""Networks from files."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.build import build, check_options, with_loops
from pylpcm.network.network import Network
from pylpcm.network.readers import excel, formats, r_data, unpacking
from pylpcm.network.readers.options import ReadOptions

# Roughly the least memory, in bytes, that reading takes for each byte of a file.
BYTES_OF_TEXT, BYTES_OF_R_DATA = 25, 4


def read_network(
    path: str | os.PathLike[str],
    directed: bool | None = None,
    bipartite: bool | int | None = None,
    vertices: Any = None,
    *,
    loops: bool | None = None,
    format: str | None = None,
    select: str | int | None = None,
    ends: Sequence[str | int] | None = None,
    header: bool | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    comments: str = "#%",
    skip: int = 0,
    blank: Literal["zero", "unobserved"] | None = None,
) -> Network:
    """Read an edge list or a matrix (text or xlsx), or a Pajek, GML, GraphML, UCINET DL,
    Matrix Market or R data file. Any may be packed by gzip, bzip2 or xz.

    Names stay text. The keyword options are worked out from the file; where it is ambiguous,
    the error names the option that settles it.

    Parameters
    ----------
    path
        The file.
    directed, bipartite, vertices, loops
        As in `as_network`. `vertices` may also be the path of a table with a `name` column.
    format
        "edgelist", "matrix", "pajek", "gml", "graphml", "dl", "mtx" or "rdata".
    select
        The sheet, R object or relation, in a file that has several: its name, or number from 1.
    ends
        The columns of an edge list that hold a tie's two ends: headings, or numbers from 1.
    header
        Whether the first row holds headings or column labels.
    sep
        The character between cells. " " stands for any run of spaces and tabs.
    decimal
        The decimal mark, "." or ",".
    encoding
        The text encoding of files that have no byte-order mark.
    comments
        The characters that start a comment line; "" for none.
    skip
        The number of lines to ignore at the top of the file.
    blank
        What a matrix's blank cells mean: "zero" or "unobserved".
    """
    directed, bipartite = check_options(directed, bipartite)
    options = ReadOptions(
        bipartite, header, sep, decimal, encoding, comments, skip, blank, select, ends
    )
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"{say:read_network} takes a path, not an object of type {type(path).__name__}. "
            f"For data in memory, use {say:as_network}."
        )
    formats.check_name(format)
    with _contents(path) as data:
        draft = formats.read_draft(data, Path(path), format, options)
        if vertices is None and select is None and excel.lists_actors(data):
            vertices = path
        if vertices is None:
            return build(with_loops(draft, loops), directed, bipartite, None)
    if isinstance(vertices, str | os.PathLike):
        with _contents(vertices) as data:
            own = replace(options, sep=None, skip=0, select=None, ends=None)
            vertices = formats.read_vertices(data, Path(vertices), own, draft)
    return build(with_loops(draft, loops), directed, bipartite, vertices)


@contextmanager
def _contents(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """Yield the file's unpacked bytes. An error raised within the block gets the file's name."""
    collecting = gc.isenabled()
    gc.disable()  # or the collector would scan the rows again and again as they pile up
    try:
        data = unpacking.unpacked(_read(path))
        cure = "Leave out columns that you do not need, or allow the process more memory."
        swelling = BYTES_OF_R_DATA if data.startswith(r_data.STARTS) else BYTES_OF_TEXT
        limits.check_memory(swelling * len(data), "Reading it", cure)
        yield data
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
    except MemoryError:
        raise InputError(
            f"{os.fspath(path)}: Memory ran out in reading it. Allow the process more."
        ) from None
    finally:
        if collecting:
            gc.enable()


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        return unpacking.read_bytes(Path(path).expanduser())
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read it: {reason}. Check the path.") from error
