"""The `pylpcm` command. Results go to stdout; progress, warnings and errors to stderr."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from pylpcm import _startup, shell
from pylpcm.cli import commands
from pylpcm.cli.arguments import FLAGS, make_parser
from pylpcm.cli.outputs import tell
from pylpcm.errors import PylpcmError, PylpcmWarning
from pylpcm.messages import say

BAD_INPUT, BROKEN_PIPE = 2, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    arguments = make_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Windows would write to a file or a pipe in a code page that lacks most names.
        in_utf8 = shell.is_windows() and "PYTHONIOENCODING" not in os.environ
        sys.stdout.reconfigure(encoding="utf-8" if in_utf8 else None, errors="backslashreplace")
    try:
        _startup.finish()
        with warnings.catch_warnings(), say.speaking("shell", FLAGS):
            warnings.simplefilter("default", PylpcmWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            getattr(commands, arguments.command)(arguments)
    except KeyboardInterrupt:
        tell("interrupted")
        return _startup.INTERRUPTED
    except BrokenPipeError:
        # Python would otherwise complain again as it flushes stdout on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (PylpcmError, OSError) as error:
        tell(f"error: {error}")
        return BAD_INPUT
    return 0
