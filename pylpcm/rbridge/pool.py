"""Idle workers, kept because loading a peer takes R seconds, and jobs spread over them."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar
from typing import TypeVar

from pylpcm.rbridge.worker import RWorker

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_idle: deque[RWorker] = deque()
# Set when Python runs inside R, which then does every job itself.
host: ContextVar[RWorker | None] = ContextVar("host", default=None)


def spread(
    run: Callable[[RWorker, Job], Outcome], jobs: Sequence[Job], workers: int
) -> list[Outcome]:
    """Call `run` for each job on one of at most `workers` R processes. Ctrl-C ends them all."""
    if only := host.get():
        return [run(only, job) for job in jobs]
    team = [_borrow() for _ in range(min(workers, len(jobs)))]
    waiting = deque(enumerate(jobs))
    outcomes: dict[int, Outcome] = {}
    taking = threading.Lock()

    def work(worker: RWorker) -> None:
        while True:
            with taking:
                if not waiting:
                    return
                index, job = waiting.popleft()
            outcomes[index] = run(worker, job)

    with ThreadPoolExecutor(len(team) or 1) as threads:
        shifts = []
        try:
            for worker in team:
                shifts.append(threads.submit(work, worker))
            # Short waits, since a signal that lands on another thread does not end a long one.
            while wait(shifts, timeout=0.2).not_done:
                pass
            for shift in shifts:
                shift.result()
        except BaseException:
            with taking:
                waiting.clear()
            # A thread may be about to start its R, so go on until all have stopped.
            while True:
                stopped = not wait(shifts, timeout=0.05).not_done
                for worker in team:
                    worker.close()
                if stopped:
                    break
            stop_workers()
            raise
    _idle.extend(team)
    return [outcomes[index] for index in range(len(jobs))]


def stop_workers() -> None:
    """End the idle R processes that are kept for later fits. They also end when Python does."""
    while _idle:
        _borrow().close()


def _borrow() -> RWorker:
    try:
        return _idle.pop()
    except IndexError:
        return RWorker()
