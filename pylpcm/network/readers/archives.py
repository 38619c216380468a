"""The network's file, and any table of its actors, in a zip or tar archive."""

import io
import re
import tarfile
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

from pylpcm.errors import InputError
from pylpcm.messages import examples
from pylpcm.network.readers import excel, unpacking
from pylpcm.network.readers.formats import FORMATS
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.headings import has_word

NO_DATA = re.compile(
    r"(^|/)(\.[^/]|__MACOSX|readme|licen[cs]e|meta\.|gprops\.)|\.(md|pdf|html?|png|jpe?g|docx?)$",
    re.I,
)
TIES = (*excel.NETWORK_SHEETS, "edge", "edgelist", "out")
ACTORS = (*excel.VERTEX_SHEETS, "node", "nodelist", "vertex", "attributes")


def network_member(
    data: bytes, path: Path, options: ReadOptions
) -> tuple[bytes, Path, ReadOptions]:
    """Return the contents and name of the network's file, and the options that are left for it."""
    if (names := _members(data)) is None:
        return data, path, options
    suffixes = {".net", *(suffix for entry in FORMATS.values() for suffix in entry.suffixes)}
    others = [name for name in names if not _is_called(name, ACTORS)] or names
    likely = [name for name in others if PurePosixPath(name).suffix.lower() in suffixes]
    likely = likely or [name for name in others if _is_called(name, TIES)] or others
    wanted = [
        x for x in names if options.select in (x, PurePosixPath(x).name, PurePosixPath(x).stem)
    ]
    if wanted or len(likely) != 1:
        likely = wanted if len(wanted) == 1 else [names[options.choose(names, "file")]]
        options = replace(options, select=None)
    return _read(data, likely[0]), Path(likely[0]), options


def lists_actors(data: bytes, network: Path) -> bool:
    """Test whether the archive has one table of actors, beside a network that is a table too."""
    tables = [name for name in _members(data) or () if _is_called(name, ACTORS)]
    is_table = network.suffix.lower() in (".csv", ".tsv", ".txt")
    return is_table and len(tables) == 1 and Path(tables[0]) != network


def vertex_member(data: bytes, path: Path) -> tuple[bytes, Path]:
    if (names := _members(data)) is None:
        return data, path
    likely = [name for name in names if _is_called(name, ACTORS)] or names
    if len(likely) != 1:
        raise InputError(
            f"Cannot tell which file in the archive lists the actors: {examples(names, 10)}. "
            "Unpack it, and name that file."
        )
    return _read(data, likely[0]), Path(likely[0])


def _is_called(name: str, words: tuple[str, ...]) -> bool:
    return has_word(PurePosixPath(name).stem, words)


def _is_tar(data: bytes) -> bool:
    return data[257:262] == b"ustar"


def _members(data: bytes) -> list[str] | None:
    """List the files that may hold data, or return None if this is no archive."""
    if _is_tar(data):
        with unpacking.damage_explained(), tarfile.open(fileobj=io.BytesIO(data)) as archive:
            names = [member.name for member in archive if member.isfile()]
    elif data.startswith(excel.ZIP):
        names = unpacking.check_zip(data)
        if {excel.WORKBOOK, "[Content_Types].xml", "mimetype"} & set(names):  # an office's file
            return None
    else:
        return None
    return [name for name in names if not name.endswith("/") and not NO_DATA.search(name)]


def _read(data: bytes, name: str) -> bytes:
    with unpacking.damage_explained():
        if _is_tar(data):
            with tarfile.open(fileobj=io.BytesIO(data)) as tar:
                return unpacking.unpacked(unpacking.read_packed(tar.extractfile(name), len(data)))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.getinfo(name).flag_bits & 1:
                raise InputError("The archive has a password. Unpack it first.")
            with archive.open(name) as file:
                return unpacking.unpacked(unpacking.read_packed(file, len(data)))
