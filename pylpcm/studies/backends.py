"""Run jobs on this machine or on a Dask cluster, and hand back each result as it arrives."""

from collections.abc import Callable, Generator, Mapping
from concurrent.futures import BrokenExecutor
from typing import Any

from pylpcm.errors import PylpcmError
from pylpcm.studies.journal import Key
from pylpcm.studies.result import Result

# A job runs one method on one network, and holds all that the result depends on.
Job = Callable[[], Result]
Arrivals = Generator[tuple[Key, Result], None, None]


def perform(key: Key, job: Job) -> tuple[Key, Result]:
    return key, job()


def on_this_machine(jobs: Mapping[Key, Job], workers: int) -> Arrivals:
    from joblib import Parallel, delayed

    # A batch would hold finished results back, and a kill would lose them.
    parallel = Parallel(min(workers, len(jobs)), return_as="generator_unordered", batch_size=1)
    try:
        yield from parallel(delayed(perform)(key, job) for key, job in jobs.items())
    except BrokenExecutor as error:
        raise _lost("A worker process died, perhaps for want of memory.") from error


def on_cluster(jobs: Mapping[Key, Job], client: Any) -> Arrivals:
    """Yield results from Dask, which retries a dead worker's jobs until one has killed several."""
    from distributed import KilledWorker, as_completed

    futures = {
        client.submit(perform, key, job, pure=False, priority=-place): key
        for place, (key, job) in enumerate(jobs.items())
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
