"""Networks from files."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.build import build, check_options, with_loops
from pylpcm.network.network import Network
from pylpcm.network.options import LAYOUTS, TieOptions
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.vertex_tables import lists_reinterpreted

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
    missing: Any = None,
    name_sep: str | None = None,
    weight: str | int | bool | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    respondents: Any = None,
    nonrespondents: Any = None,
) -> Network:
    """Read a table of ties or nominations or a matrix (text, xlsx, Stata or SPSS), or a Pajek, GML,
    GraphML, GEXF, UCINET DL, Matrix Market or R data file. Any may be packed, or in an archive.

    Names stay text. The keyword options are worked out from the file; where it is ambiguous,
    the error names the option that settles it.

    Parameters
    ----------
    path
        The file.
    directed, bipartite, vertices, loops
        As in `as_network`. `vertices` may also be the path of a table with a `name` column.
    format
        A table's layout, as in `as_network`, or "pajek", "gml", "graphml", "gexf", "dl", "mtx",
        "rdata", "stata" or "spss".
    select
        The sheet, R object, relation or archive's member, in a file that has several: its name,
        or its number from 1.
    ends, missing, name_sep, weight, where, repeats, respondents, nonrespondents
        As in `as_network`.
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
    from pylpcm.network.readers import archives, excel, formats  # slow to import

    directed, bipartite = check_options(directed, bipartite)
    formats.check_name(format)
    options = ReadOptions(
        bipartite=bipartite,
        layout=format if format in LAYOUTS else None,
        ends=ends,
        missing=missing,
        name_sep=name_sep,
        weight=weight,
        header=header,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        comments=comments,
        skip=skip,
        blank=blank,
        select=select,
    )
    ties = TieOptions(
        where=where, repeats=repeats, respondents=respondents, nonrespondents=nonrespondents
    )
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"{say:read_network} takes a path, not an object of type {type(path).__name__}. "
            f"For data in memory, use {say:as_network}."
        )
    with _contents(path) as whole:
        data, name, own = archives.network_member(whole, Path(path), options)
        has_actors = archives.lists_actors(whole, name) or (not select and excel.lists_actors(data))
        vertices = path if vertices is None and has_actors else vertices
        own = replace(own, has_vertices=vertices is not None)
        draft = formats.read_draft(data, name, format, own)
        if vertices is None:
            return build(with_loops(draft, loops), directed, bipartite, None, ties)
    if isinstance(vertices, str | os.PathLike):
        with _contents(vertices) as whole:
            of_actors = replace(options, sep=None, skip=0, select=None, ends=None)
            member = archives.vertex_member(whole, Path(vertices))
            vertices = formats.read_vertices(*member, of_actors, draft)
    if lists_reinterpreted(draft, vertices):
        draft = formats.read_draft(data, name, format, own.literal())
    return build(with_loops(draft, loops), directed, bipartite, vertices, ties)


@contextmanager
def _contents(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """Yield the file's unpacked bytes. An error raised within the block gets the file's name."""
    from pylpcm.network.readers import r_data, unpacking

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
    from pylpcm.network.readers import unpacking

    try:
        return unpacking.read_bytes(Path(path).expanduser())
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read it: {reason}. Check the path.") from error
