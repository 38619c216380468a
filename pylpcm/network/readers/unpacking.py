"""A file's bytes, unpacked and within the limit."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x28\xb5\x2f\xfd": zstd.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst")
BLOCK = 2**22
DAMAGE = (
    *(OSError, EOFError, ValueError, NotImplementedError),
    *(zlib.error, lzma.LZMAError, zstd.ZstdError, zipfile.BadZipFile, tarfile.TarError),
)
# A file that unpacks to this many times its size is all repetition, and cannot be a network.
LARGEST_RATIO, ANY_RATIO_UP_TO = 1000, 2**25


def read_bytes(path: Path) -> bytes:
    if path.is_char_device() or path.is_block_device():  # some never end
        raise ValueError("it is a device")
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        return _within_limit(file, limits.MOST_UNPACKED_BYTES)


def unpacked(data: bytes) -> bytes:
    for mark, opener in OPENERS.items():
        if data.startswith(mark):
            with damage_explained(), opener(io.BytesIO(data)) as file:
                return read_packed(file, len(data))
    return data


def read_packed(file: Any, packed_size: int) -> bytes:
    most = max(ANY_RATIO_UP_TO, LARGEST_RATIO * packed_size)
    return _within_limit(file, min(limits.MOST_UNPACKED_BYTES, most))


def check_zip(data: bytes) -> list[str]:
    """Check that a ZIP file's stated size is within the limit, and return its members' names."""
    with damage_explained(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def _within_limit(file: Any, most: int) -> bytes:
    blocks: list[bytes] = []
    total = 0
    while block := file.read(BLOCK):
        blocks.append(block)
        _check_size(total := total + len(block), most)
    return b"".join(blocks)


def _check_size(size: int, most: int | None = None) -> None:
    most = most or limits.MOST_UNPACKED_BYTES
    if size > most:
        if most < limits.MOST_UNPACKED_BYTES:
            raise InputError(
                f"It unpacks to over {LARGEST_RATIO:,} times its size. If that is right, unpack "
                "it yourself first."
            )
        in_memory = f", or load them yourself and use {say:as_network}"
        raise InputError(
            f"It holds more than the limit of {limits.size(most)}. Give the ties as an edge list "
            f"with only the columns that you need{say.either(in_memory, shell='')}."
        )
    limits.check_memory(size, "Reading it", "Allow the process more memory.")


@contextmanager
def damage_explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(f"It is cut off or damaged ({error}). Copy it again.") from None
