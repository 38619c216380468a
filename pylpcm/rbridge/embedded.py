"""R inside this process. Run as a script, it is the worker that `RWorker` talks to.

It imports nothing of pylpcm, so that a worker starts quickly, and of rpy2 only the low-level
interface, which versions 3.5 and 3.6 share.

A value on the wire is None, or (type, elements, attributes): R's name for the type of a vector,
a list in which None is NA, and a dict of further wire values.
"""

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import time
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

ATTRIBUTES = ("names", "dim", "levels", "class")


@cache
def r_functions() -> Any:
    """Start R if need be, and load this folder's R files into an environment of their own."""
    from rpy2 import rinterface as r

    r.initr()
    functions = r.baseenv["new.env"](parent=r.globalenv)
    for path in sorted(Path(__file__).parent.glob("*.R")):
        r.baseenv["sys.source"](str(path), envir=functions)
    return functions


def to_sexp(wire: Any) -> Any:
    from rpy2 import rinterface as r

    if wire is None:
        return r.NULL
    kind, elements, attributes = wire
    if kind == "list":
        vector = r.ListSexpVector([to_sexp(element) for element in elements])
    else:
        make, missing = {
            "logical": (r.BoolSexpVector, r.NA_Logical),
            "integer": (r.IntSexpVector, r.NA_Integer),
            "double": (r.FloatSexpVector, r.NA_Real),
            "character": (r.StrSexpVector, r.NA_Character),
        }[kind]
        vector = make([missing if element is None else element for element in elements])
    for name, value in attributes.items():
        vector = r.baseenv["attr<-"](vector, name, to_sexp(value))
    return vector


def from_sexp(vector: Any) -> Any:
    """Convert to a wire value an R object that has been through `flatten` in calls.R."""
    from rpy2 import rinterface as r

    kind = r.baseenv["typeof"](vector)[0]
    if kind == "NULL":
        return None
    if kind == "list":
        elements = [from_sexp(element) for element in vector]
    else:
        missing = r.baseenv["is.na"](vector)
        elements = [None if gap else value for value, gap in zip(vector, missing, strict=True)]
    present = list(vector.list_attrs())
    attributes = {name: from_sexp(vector.do_slot(name)) for name in ATTRIBUTES if name in present}
    return kind, elements, attributes


def serve(folder: str) -> None:
    """Answer each request on stdin. Whatever R prints goes to stderr, and its files to `folder`."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox, folder), daemon=True).start()

    from rpy2.rinterface_lib import callbacks, embedded

    callbacks.consolewrite_print = lambda text: None
    callbacks.consolewrite_warnerror = lambda text: os.write(2, text.encode(errors="replace"))
    # Without a console, R ends on a segfault where it would otherwise ask what to do.
    embedded.set_initoptions(("pylpcm", "--quiet", "--no-save", "--no-restore", "--no-echo"))
    from rpy2 import rinterface

    rinterface.initr(interactive=False)
    respond = r_functions()["respond"]
    while True:
        request = inbox.get()
        started = _cpu_seconds()
        reply = from_sexp(respond(to_sexp(request)))
        pickle.dump((reply, _cpu_seconds() - started), replies)
        replies.flush()


def _listen(requests: BinaryIO, inbox: "queue.SimpleQueue[Any]", folder: str) -> None:
    """Queue the requests, and kill this process when their pipe closes.

    The pipe closes however the parent ends, so even a busy worker never outlives it.
    """
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


if __name__ == "__main__":
    serve(sys.argv[1])
