"""The limits on what is read, and the memory that this process may still take."""

import contextlib
import math
import os
import sys
from pathlib import Path

from pylpcm.errors import InputError

MOST_ACTORS = 2_000_000
MOST_UNPACKED_BYTES = 2**29
CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def check_actors(n: int) -> None:
    if n > MOST_ACTORS:
        shown = f"{n:,}" if n < 10**30 else "over 10^30"
        raise InputError(
            f"There would be {shown} actors, and the limit is {MOST_ACTORS:,}. If their numbers "
            "have large gaps, give an edge list instead. Otherwise take a part of the network."
        )


def check_memory(needed: float, what: str, cure: str) -> None:
    if needed > (free := free_memory()):
        raise InputError(
            f"{what} would need about {size(needed)} of memory, and {size(max(free, 0))} is left "
            f"to this process. {cure}"
        )


def free_memory() -> float:
    """In bytes, under the least of the machine's memory, its container's and `ulimit -v`."""
    if sys.platform == "win32":
        return math.inf
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    mapped = resident = 0
    with contextlib.suppress(OSError):
        mapped, resident = (page * int(x) for x in Path("/proc/self/statm").read_text().split()[:2])
    room = [page * os.sysconf("SC_PHYS_PAGES") - resident]
    for path in CGROUP_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            room.append(int(Path(path).read_text()) - resident)
    if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(cap - mapped)
    return min(room)


def size(n_bytes: float) -> str:
    return f"{n_bytes / 2**30:,.1f} GB" if n_bytes >= 2**30 else f"{n_bytes / 2**20:,.0f} MB"
