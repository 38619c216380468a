"""Run independent jobs in this process, in several, or on a Dask cluster."""

import sys
import warnings
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from pylpcm.errors import InputError, PylpcmError, PylpcmWarning
from pylpcm.limits import usable_cores
from pylpcm.messages import say, warn
from pylpcm.model import checks

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class LostWorkerError(PylpcmError):
    """A worker died. `job` is the key of one that killed several, if that is known."""

    def __init__(self, message: str, job: Any = None) -> None:
        super().__init__(message)
        self.job = job


@dataclass(frozen=True)
class Backend:
    """Where jobs run: on so many `workers` through joblib, or else on a Dask `client`'s cluster.

    A job holds all that its result depends on, so the result is the same wherever it runs.
    """

    workers: int = 1
    client: Any = None

    @property
    def is_here(self) -> bool:
        return self.client is None and self.workers == 1

    @property
    def size(self) -> int:
        """How many jobs can run at once."""
        return self.workers if self.client is None else max(sum(self.client.nthreads().values()), 1)

    def threads(self, asked: int | None) -> int | None:
        """Return the threads of a fit in a job, which leave room for the other jobs."""
        if asked or self.is_here:
            return asked
        return 1 if self.client else max(usable_cores() // self.workers, 1)

    def arrivals(self, jobs: Mapping[K, Callable[[], T]]) -> Generator[tuple[K, T], None, None]:
        """Yield each job's key and result as it finishes. They start in order."""
        if self.is_here:
            return (_perform(key, job) for key, job in jobs.items())
        return _on_cluster(jobs, self.client) if self.client else _on_joblib(jobs, self.workers)

    def results(
        self, jobs: Sequence[Callable[[], T]], on_each: Callable[[], object] = lambda: None
    ) -> list[T]:
        """Return the jobs' results in order, and give their warnings here."""
        found: dict[int, tuple[T, list[Any]]] = {}
        wrapper = _without_catching if self.is_here else _with_warnings
        wrapped = {place: partial(wrapper, job) for place, job in enumerate(jobs)}
        with closing(self.arrivals(wrapped)) as arrivals:
            for place, outcome in arrivals:
                found[place] = outcome
                on_each()
        for warning in dict.fromkeys(each for place in sorted(found) for each in found[place][1]):
            warn(*warning)
        return [found[place][0] for place in sorted(found)]


def backend_of(workers: Any, client: Any) -> Backend:
    """Check a user's `workers` and `client`."""
    if client is None:
        return Backend(1 if workers is None else checks.whole("workers", workers, 1, 4096))
    # A user who has a client has already imported distributed.
    distributed = sys.modules.get("distributed")
    if distributed is None or not isinstance(client, distributed.Client):
        raise checks.refusal("client", "a distributed.Client", client)
    if workers is not None:
        raise InputError("A Dask cluster has its own workers. Give client or workers, not both.")
    if client.status != "running":
        raise InputError(f"The Dask client is {client.status}. Connect a new one.")
    return Backend(client=client)


def _perform(key: K, job: Callable[[], T]) -> tuple[K, T]:
    return key, job()


def _without_catching(job: Callable[[], T]) -> tuple[T, list[Any]]:
    return job(), []


def _with_warnings(job: Callable[[], T]) -> tuple[T, list[Any]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PylpcmWarning)
        result = job()
    ours = (each for each in caught if issubclass(each.category, PylpcmWarning))
    return result, [(str(each.message), each.category) for each in ours]


def _on_joblib(
    jobs: Mapping[K, Callable[[], T]], workers: int
) -> Generator[tuple[K, T], None, None]:
    from joblib import Parallel, delayed

    # A batch would hold finished results back, and a kill would lose them. Large arrays are sent
    # as they are, since the sampler cannot take them mapped from a file.
    parallel = Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        yield from parallel(delayed(_perform)(key, job) for key, job in jobs.items())
    except BrokenExecutor as error:
        raise LostWorkerError(
            f"A worker process died, perhaps for want of memory. Try fewer {say:workers}."
        ) from error


def _on_cluster(
    jobs: Mapping[K, Callable[[], T]], client: Any
) -> Generator[tuple[K, T], None, None]:
    """Yield results from Dask, which retries a dead worker's jobs until one has killed several."""
    from distributed import KilledWorker, as_completed

    futures = {
        client.submit(_perform, key, job, pure=False, priority=-place): key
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
        message = "Workers died each time that they ran one of the fits. Give them more memory."
        raise LostWorkerError(message, deadly[0])
