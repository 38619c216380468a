"""A study's results on disk: one JSON file for each, so that a kill can lose none that arrived."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pylpcm import files
from pylpcm.errors import InputError
from pylpcm.model import checks
from pylpcm.studies.result import Result

FORMAT = 1
SUFFIX = ".result.json"
ARRAYS = ("positions", "memberships")


class Key(NamedTuple):
    """The names and seed that identify a result in a study."""

    network: str
    method: str
    seed: int


@dataclass(frozen=True)
class Record:
    """A result, its place in the study's order, and the settings that produced it."""

    key: Key
    place: tuple[int, ...]
    settings: dict[str, str]
    result: Result


class Journal:
    """The folder of one study. It holds data only, so reading it runs no code."""

    def __init__(self, directory: Any, *, create: bool) -> None:
        if not isinstance(directory, str | os.PathLike):
            raise checks.refusal("directory", "the path of a folder", directory)
        self.path = Path(directory)
        try:
            if create:
                self.path.mkdir(parents=True, exist_ok=True)
                # Check that the folder is writable before any fit runs.
                tempfile.TemporaryFile(dir=self.path).close()
            os.scandir(self.path).close()
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot use {self.path} as a study's folder: {error}. Name another."
            ) from None

    def __iter__(self) -> Iterator[Record]:
        for path in sorted(self.path.glob(f"*{SUFFIX}")):
            try:
                record = _decode(json.loads(path.read_bytes()))
            except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
                raise InputError(
                    f"{path} is damaged, or from another version of pylpcm ({error!r}). "
                    "Delete it, and the study will fit that one again."
                ) from None
            yield record

    def add(self, record: Record) -> None:
        """Write the record's file, whole or not at all."""
        name = hashlib.sha256(json.dumps(record.key).encode()).hexdigest()[:24]
        text = json.dumps(_encode(record), default=lambda array: array.tolist())
        files.write(self.path / f"{name}{SUFFIX}", text.encode("ascii"))


def _encode(record: Record) -> dict[str, Any]:
    return {"format": FORMAT} | vars(record) | {"result": vars(record.result)}


def _decode(stored: dict[str, Any]) -> Record:
    if stored["format"] != FORMAT:
        raise ValueError(f"format {stored['format']}")
    result = stored["result"]
    for name in ("scores", "failures"):
        result[name] = {int(G): value for G, value in result[name].items()}
    for name in ARRAYS:
        result[name] = {int(G): np.array(rows, dtype=float) for G, rows in result[name].items()}
    result["warnings"] = tuple(result["warnings"])
    key, place = Key(*stored["key"]), tuple(stored["place"])
    return Record(key, place, dict(stored["settings"]), Result(**result))
