"""The container: a ZIP file of one JSON document and the arrays that it names."""

import json
import math
import zipfile
from collections.abc import Callable
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.storage.schema import FORMAT

DOCUMENT = "pylpcm.json"
# A ZIP file starts with a header of this length, and then its first member's name.
NAME_AT = 30

Arrays = dict[str, NDArray[Any]]


def write(file: IO[bytes], document: dict[str, Any], arrays: Arrays) -> None:
    """Write the ZIP file, undated so that a fit always gives the same bytes.

    It is not compressed, since draws hardly shrink.
    """
    with zipfile.ZipFile(file, "w") as archive:
        text = json.dumps({"format": FORMAT, **document}, allow_nan=False)
        archive.writestr(zipfile.ZipInfo(DOCUMENT), text)
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                npy.write_array(member, array, (1, 0), allow_pickle=False)


def read(file: IO[bytes]) -> tuple[dict[str, Any], Callable[[str], NDArray[Any]]]:
    """Return the document and a reader of its arrays. A damaged file may raise any error."""
    start, ours = file.read(NAME_AT + len(DOCUMENT)), DOCUMENT.encode()
    try:
        archive = zipfile.ZipFile(file)
        archive.getinfo(DOCUMENT)
    except (zipfile.BadZipFile, KeyError):
        if start.endswith(ours) or (
            len(start) < NAME_AT + len(ours) and b"PK".startswith(start[:2])
        ):
            raise
        raise InputError(
            f"It is not a fit that pylpcm saved. For a network, use {say:read_network}."
        ) from None
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_memory(2 * unpacked, "Loading it", "Use a machine with more memory.")
    document = json.loads(archive.read(DOCUMENT))
    if document["format"] > FORMAT:
        raise InputError(
            f"It is in format {document['format']}, from pylpcm {document['version']!s:.20}, "
            f"and this version reads up to format {FORMAT}. Upgrade pylpcm."
        )
    return document, lambda name: _array(archive, name)


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        npy.read_magic(member)
        shape, _, dtype = npy.read_array_header_1_0(member)
        # NumPy would allocate what the header claims.
        if member.tell() + math.prod(shape) * dtype.itemsize != archive.getinfo(name).file_size:
            raise ValueError(f"{name} has the wrong length")
    with archive.open(name) as member:
        return npy.read_array(member, allow_pickle=False)
