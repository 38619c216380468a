"""Write a fit or a checkpoint to a file, and read it back."""

import os
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from pylpcm._version import __version__
from pylpcm.errors import InputError, StorageWarning
from pylpcm.files import PathLike, as_path, replacing
from pylpcm.messages import say, warn
from pylpcm.model import Model
from pylpcm.posterior.sample import References
from pylpcm.sampler import Progress
from pylpcm.sampler.dimensions import Ladder
from pylpcm.storage import archive, consistency
from pylpcm.storage.migrations import migrate
from pylpcm.storage.values import Decoder, Encoder

# The document's keys for the fields of `Stored`.
PARTS = ("model", "run", "references", "reported", "origin")


@dataclass(frozen=True, eq=False)
class Stored:
    """A file's contents. In a fit `run` is a Run, and in a checkpoint `origin` is its start.

    If the dimension is inferred, `run` is a Ladder in both.
    """

    model: Model
    run: Progress | Ladder
    references: References | None = None
    reported: tuple[str, ...] = ()
    origin: dict[str, Any] | None = None


def write(path: PathLike, stored: Stored) -> None:
    with replacing(path) as file:
        dump(file, stored)


def dump(file: IO[bytes], stored: Stored) -> None:
    encode = Encoder()
    document = dict(zip(PARTS, map(encode, vars(stored).values()), strict=True))
    archive.write(file, {"version": __version__, **document}, encode.arrays)
    if encode.as_text:
        warn(
            f"The network holds objects of type {', '.join(sorted(encode.as_text))}, "
            "of which only the text was stored. To keep them whole, "
            + say.either("pickle the fit.", r="keep the network too.", shell="keep its file too."),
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
        model = decode(document["model"])
        decode.migrate = partial(migrate, document["format"], model)
        stored = Stored(model, *(decode(document[name]) for name in PARTS[1:]))
        consistency.check(stored.model, stored.run)
    except InputError:
        raise
    except Exception as error:  # damage can show as almost anything
        raise InputError(
            f"It is cut off or damaged ({str(error)[:100] or type(error).__name__}). "
            "Copy it again from where it was saved, or fit again."
        ) from error
    return stored
