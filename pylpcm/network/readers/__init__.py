"""Networks from files. A new format is a function that returns a Draft, and a line in FORMATS."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pylpcm.errors import InputError
from pylpcm.network.build import build, check_options, with_loops
from pylpcm.network.draft import Draft
from pylpcm.network.messages import examples, quote
from pylpcm.network.network import Network
from pylpcm.network.readers import delimited
from pylpcm.network.readers.options import ReadOptions


class Format(NamedTuple):
    read: Callable[[bytes, ReadOptions], Draft]
    suffixes: tuple[str, ...] = ()


FORMATS = {
    "edgelist": Format(delimited.read_edge_list, (".edgelist", ".edges")),
    "matrix": Format(delimited.read_matrix),
}


def read_network(
    path: str | os.PathLike[str],
    directed: bool | None = None,
    bipartite: bool | int | None = None,
    vertices: Any = None,
    *,
    loops: bool | None = None,
    format: str | None = None,
    header: bool | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    comments: str = "#%",
    skip: int = 0,
    blank: Literal["zero", "unobserved"] | None = None,
) -> Network:
    """Read an edge list or an adjacency matrix from a delimited text file.

    Names stay text. The keyword options are worked out from the file; where it is ambiguous,
    the error names the option that settles it.

    Parameters
    ----------
    path
        The file.
    directed, bipartite, vertices, loops
        As in `as_network`. `vertices` may also be the path of a table with a `name` column.
    format
        "edgelist" or "matrix".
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
    options = ReadOptions(bipartite, header, sep, decimal, encoding, comments, skip, blank)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read_network takes a path, not an object of type {type(path).__name__}. "
            "For data in memory, use as_network."
        )
    read = _reader(Path(path), format)
    with _contents(path) as data:
        draft = read(data, options)
    if isinstance(vertices, str | os.PathLike):
        with _contents(vertices) as data:
            vertices = delimited.read_vertex_table(data, options, draft)
    return build(with_loops(draft, loops), directed, bipartite, vertices)


def _reader(path: Path, name: str | None) -> Callable[[bytes, ReadOptions], Draft]:
    if name is None:
        suffix = path.suffix.lower()
        known = (entry.read for entry in FORMATS.values() if suffix in entry.suffixes)
        return next(known, delimited.read_either)
    if name not in list(FORMATS):
        raise InputError(f"format must be one of {examples(FORMATS, 20)}, not {quote(name)}.")
    return FORMATS[name].read


@contextmanager
def _contents(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """The file's bytes. An error raised while they are in use gets the file's name."""
    try:
        file = Path(path).expanduser()
        if file.is_char_device() or file.is_block_device():  # some never end
            raise ValueError("it is a device")
        data = file.read_bytes()
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {os.fspath(path)}: {reason}. Check the path.") from error
    try:
        yield data
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
