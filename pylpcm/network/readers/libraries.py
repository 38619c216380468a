"""What the readers that rest on a library share."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from pylpcm.errors import InputError


@contextmanager
def reading(what: str) -> Iterator[None]:
    """Turn whatever a library raises on a bad file into an InputError.

    Its warnings are ignored: they concern styles and types that a network does not use.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"This cannot be read as {what}: {reason}. Put that right, or save it again from the "
            "program that made it."
        ) from None
