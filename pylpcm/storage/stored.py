"""What a file holds, and the way in and out."""

import os
from dataclasses import dataclass, fields
from typing import IO, Any

import pylpcm
from pylpcm.errors import InputError, StorageWarning
from pylpcm.files import PathLike, as_path, replacing
from pylpcm.model import Model
from pylpcm.network.messages import warn
from pylpcm.posterior.sample import References
from pylpcm.sampler import Progress
from pylpcm.storage import archive, consistency
from pylpcm.storage.values import Decoder, Encoder


@dataclass(frozen=True, eq=False)
class Stored:
    """`run` is a Run in a fit. `origin` is what a checkpoint's run started from."""

    model: Model
    run: Progress
    references: References | None = None
    reported: tuple[str, ...] = ()
    origin: dict[str, Any] | None = None


def write(path: PathLike, stored: Stored) -> None:
    with replacing(path) as file:
        dump(file, stored)


def dump(file: IO[bytes], stored: Stored) -> None:
    encode = Encoder()
    document = {name: encode(part) for name, part in vars(stored).items()}
    archive.write(file, {"version": pylpcm.__version__, **document}, encode.arrays)
    if encode.as_text:
        warn(
            f"The network holds objects of type {', '.join(sorted(encode.as_text))}, "
            "of which only the text was stored. To keep them whole, pickle the fit.",
            StorageWarning,
        )


def read(path: PathLike) -> Stored:
    source = as_path(path)
    try:
        if source.exists() and not source.is_file():  # a pipe or a device may never end
            raise OSError("it is not an ordinary file")
        with source.open("rb") as file:
            return parse(file)
    except OSError as error:
        problem = f"{error.strerror or error}. Check the path."
    except InputError as error:
        problem = str(error)
    raise InputError(f"Cannot load {os.fspath(path)!r}: {problem}")


def parse(file: IO[bytes]) -> Stored:
    try:
        document, read_array = archive.read(file)
        decode = Decoder(read_array)
        stored = Stored(**{f.name: decode(document[f.name]) for f in fields(Stored)})
        consistency.check(stored.model, stored.run)
    except InputError:
        raise
    except Exception as error:  # damage can show as almost anything
        raise InputError(
            f"It is cut off or damaged ({str(error)[:100] or type(error).__name__}). "
            "Copy it again from where it was saved, or fit again."
        ) from error
    return stored
