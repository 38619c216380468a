"""What can go wrong on the far side of the bridge."""

from pylpcm.errors import PylpcmError


class RError(PylpcmError, RuntimeError):
    """R raised an error, crashed or ran out of time."""

    # What the failed call cost, and the warnings that R gave before it failed.
    cpu_seconds = 0.0
    wall_seconds = 0.0
    warnings: tuple[str, ...] = ()


class RUnavailableError(RError):
    """R, rpy2 or an R package is missing. The message has the command that supplies it."""
