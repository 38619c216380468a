"""Parse the arguments of `compare` from the command line's text."""

import json
import re
from collections.abc import Iterable
from typing import Any

from pylpcm.errors import InputError


def parse_G(text: str) -> list[int]:
    """Parse ranges and numbers, so that '1:3,6' gives 1, 2, 3 and 6."""
    values: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"([0-9]{1,3})(?::([0-9]{1,3}))?", part.strip())
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise InputError(
                f"-G must be a range such as 1:5, a list such as 2,4,6 or a number, not {text!r}."
            )
        values += range(int(found[1]), int(found[2] or found[1]) + 1)
    return values


def parse_options(texts: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Parse each PEER.NAME=VALUE. A value is JSON or R's TRUE or FALSE, or else it is text."""
    options: dict[str, dict[str, Any]] = {}
    for text in texts:
        if not (found := re.fullmatch(r"(\w+)\.([\w.]+)=(.+)", text)):
            raise InputError(f"--option must look like latentnet.burnin=20000, not {text!r}.")
        peer, name, value = found.groups()
        try:
            value = json.loads(value.lower() if value.upper() in ("TRUE", "FALSE") else value)
        except (ValueError, RecursionError):
            value = str(value)
        options.setdefault(peer, {})[name] = value
    return options
