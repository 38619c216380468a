"""Run the other packages' fits in the R session that called us, so that no second R starts."""

from collections.abc import Callable
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

from pylpcm import rbridge
from pylpcm.rbridge.errors import RError, RUnavailableError
from pylpcm.rbridge.values import decode
from pylpcm.rbridge.worker import Reply, RWorker, reply_of, request_of
from pylpcm.rpackage.parcels import Parcel, from_wire, to_wire

# R's `respond` and the peers' fits, which the host reads from here.
SOURCES = tuple(map(str, sorted(Path(rbridge.__file__).parent.glob("*.R"))))


class Host(RWorker):
    """A worker that runs its calls in the calling R, with no time limit.

    `respond` returns None if the user interrupts it.
    """

    def __init__(self, respond: Callable[[Parcel], Parcel]) -> None:
        super().__init__()
        self._respond = respond

    def call(
        self, code: str, *arguments: Any, seed: int | None = None, timeout: float | None = None
    ) -> Reply:
        cpu, wall = process_time(), perf_counter()
        answer = decode(to_wire(self._respond(from_wire(request_of(code, arguments, seed)))))
        if answer is None:
            raise KeyboardInterrupt
        return reply_of(answer, process_time() - cpu, perf_counter() - wall)

    def require(self, package: str) -> dict[str, str]:
        try:
            return self.call("attach_package", package).value
        except RError as error:
            raise RUnavailableError(
                f'{package} cannot be loaded. Run install.packages("{package}"). {error}'
            ) from None
