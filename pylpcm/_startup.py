"""The `pylpcm` command while it is still importing: Ctrl-C, and no collection of garbage.

The package imports this module first. It does nothing for a program that only imports pylpcm.
"""

import gc
import os
import signal
import sys
from pathlib import PurePath

INTERRUPTED = 130


def _is_the_command() -> bool:
    if sys.argv[:1] == ["-m"]:  # as it is until Python has found the module to run
        return sys.orig_argv[-len(sys.argv)] in ("pylpcm", "-mpylpcm")
    return bool(sys.argv) and PurePath(sys.argv[0]).name in ("pylpcm", "pylpcm.exe")


def _leave(*_: object) -> None:
    """Exit at once, since a library that is being imported may turn the interrupt into an error."""
    print("pylpcm: interrupted", file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)


def finish() -> None:
    """Let Ctrl-C raise KeyboardInterrupt again, and collect what is made from now on."""
    if _PAUSES_COLLECTION:
        gc.freeze()
        gc.enable()
    if signal.getsignal(signal.SIGINT) is _leave:
        signal.signal(signal.SIGINT, signal.default_int_handler)


# Modules live to the end, and scanning them again and again would take as long as a small fit.
if _PAUSES_COLLECTION := _is_the_command() and gc.isenabled():
    gc.disable()
if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)
