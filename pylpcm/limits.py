"""The limits on what is read, and the memory and cores that this process may take."""

import contextlib
import math
import os
from pathlib import Path

import psutil

from pylpcm.errors import InputError

MOST_ACTORS = 2_000_000
MOST_UNPACKED_BYTES = 2**29
CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
CGROUP_QUOTAS = (
    ("/sys/fs/cgroup/cpu.max",),
    ("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"),
)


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


def free_memory() -> int:
    """Return the bytes left under the least of the machine's, container's and process's limits."""
    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().total - used.rss]
    for path in CGROUP_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            room.append(int(Path(path).read_text()) - used.rss)
    if hasattr(process, "rlimit") and (cap := process.rlimit(psutil.RLIMIT_AS)[0]) >= 0:
        room.append(cap - used.vms)
    return min(room)


def usable_cores() -> int:
    """Count the cores that this process may use, within its affinity and container's quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for paths in CGROUP_QUOTAS:
        with contextlib.suppress(OSError, ValueError):  # there is no such file, or no quota
            quota, period = map(int, " ".join(Path(path).read_text() for path in paths).split())
            cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def size(n_bytes: float) -> str:
    return f"{n_bytes / 2**30:,.1f} GB" if n_bytes >= 2**30 else f"{n_bytes / 2**20:,.0f} MB"
