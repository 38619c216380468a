"""Run jobs on this machine or on a Dask cluster, and hand back each result as it arrives."""

from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from typing import Any

from pylpcm.errors import PylpcmError
from pylpcm.network import Network
from pylpcm.studies.journal import Key
from pylpcm.studies.methods import Method
from pylpcm.studies.result import Result

Arrivals = Generator[tuple[Key, Result], None, None]


@dataclass(frozen=True)
class Job:
    """One method on one network. It holds all that the result depends on."""

    key: Key
    network: Network
    method: Method
    G: tuple[int, ...]
    d: int
    seed: int
    timeout: float | None


def perform(job: Job) -> tuple[Key, Result]:
    return job.key, job.method.run(job.network, job.G, d=job.d, seed=job.seed, timeout=job.timeout)


def on_this_machine(jobs: Sequence[Job], workers: int) -> Arrivals:
    from joblib import Parallel, delayed

    # A batch would hold finished results back, and a kill would lose them.
    parallel = Parallel(min(workers, len(jobs)), return_as="generator_unordered", batch_size=1)
    try:
        yield from parallel(delayed(perform)(job) for job in jobs)
    except BrokenExecutor as error:
        raise _lost("A worker process died, perhaps for want of memory.") from error


def on_cluster(jobs: Sequence[Job], client: Any) -> Arrivals:
    """Yield results from Dask, which retries a dead worker's jobs until one has killed several."""
    from distributed import KilledWorker, as_completed

    futures = {
        client.submit(perform, job, pure=False, priority=-place): job.key
        for place, job in enumerate(jobs)
    }
    deadly = []
    try:
        for future in as_completed(list(futures), loop=client.loop):
            try:
                yield future.result()
            except KilledWorker:
                deadly.append(futures[future])
            del futures[future]
            future.release()
    finally:
        if futures and client.status == "running":
            client.cancel(list(futures))
    if deadly:
        raise _lost(
            f"Workers died each time that they ran {deadly[0].method!r} on {deadly[0].network!r}."
        )


def _lost(cause: str) -> PylpcmError:
    return PylpcmError(
        f"{cause} If the study has a directory, its finished results are there, "
        "and the same call resumes it."
    )
