"""Networks to and from the R that rpy2 embeds in this process."""

import sys
from typing import Any

from pylpcm.errors import InputError
from pylpcm.network import Network, as_network
from pylpcm.rbridge import advice, embedded
from pylpcm.rbridge.errors import RUnavailableError
from pylpcm.rbridge.values import decode, encode
from pylpcm.rbridge.worker import RWorker


def to_r(network: Any) -> Any:
    """Convert anything that `as_network` takes to an rpy2 object of R's `network` class."""
    wire = encode(as_network(network))
    return _r_functions()["inflate"](embedded.to_sexp(wire))


def from_r(network: Any) -> Network:
    """Convert an rpy2 object of R's `network` class to a Network."""
    if "network" not in getattr(network, "rclass", ()):
        raise InputError(
            f"from_r needs an rpy2 object of R's network class, not a {type(network).__name__}. "
            "For a matrix, an edge list or a graph, use as_network."
        )
    functions = _r_functions()
    from rpy2.rinterface_lib.embedded import RRuntimeError

    try:
        parts = functions["flatten"](network)
    except RRuntimeError as error:
        raise InputError(str(error).removeprefix("Error: ").strip()) from None
    return decode(embedded.from_sexp(parts))


def _r_functions() -> Any:
    if "rpy2.rinterface" not in sys.modules:
        # An rpy2 that does not suit this R can crash on import, so a worker tries it first.
        with RWorker() as worker:
            worker.require("network")
    functions = embedded.r_functions()
    from rpy2 import rinterface

    if not rinterface.baseenv["requireNamespace"]("network", quietly=True)[0]:
        raise RUnavailableError(advice.for_package("network", "not installed"))
    return functions
