"""Runs chains on threads, while the main thread shows progress and answers Ctrl-C."""

import math
import sys
import threading
import time
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeVar

import numpy as np
from tqdm import tqdm

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads, dyads_of
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.engine.building import build_chain, state_of
from pylpcm.sampler.engine.likelihoods import on_threads
from pylpcm.sampler.start.deadline import BURN_IN, Deadline
from pylpcm.sampler.state.chain import ChainState, Parameters
from pylpcm.sampler.state.draws import Draws, from_chains
from pylpcm.sampler.state.progress import Progress

SECONDS_BEFORE_PROGRESS = 2.0
SECONDS_BETWEEN_LOOKS = 0.1
# Ctrl-C loses the slice that is under way, and threads wait for each other at its end.
SECONDS_OF_A_SLICE = 2.0
LARGEST_GROWTH = 16
T = TypeVar("T")


class Swaps(NamedTuple):
    """An exchange of parameters between chains, at the first draw after every `interval` sweeps.

    `exchange` takes the chains' parameters, their log-likelihoods and a generator, and returns
    their new parameters. The generator depends on the seed and the sweep alone, so threads, slices
    and checkpoints change no draw.
    """

    interval: int
    exchange: Callable[[list[Parameters], np.ndarray, np.random.Generator], Sequence[Parameters]]


def dyads_for(model: Model, progress: Progress) -> Dyads:
    """Lay out the dyads for the kernels, with the lists of ties if a mesh may need them."""
    return dyads_of(model, listed=progress.strategy.likelihood.mode != "exact")


def progress_bar(verbose: bool | None, **options: Any) -> "tqdm[Any]":
    """Make a bar on stderr. With `verbose=None` it appears only once the work has taken a while."""
    return tqdm(
        leave=False,
        # A log file keeps every update.
        mininterval=0.1 if getattr(sys.stderr, "isatty", bool)() else 10,
        disable=verbose is False,
        delay=0 if verbose else SECONDS_BEFORE_PROGRESS,
        **options,
    )


class ChainRunner:
    """The threads, clock and progress bar of one run."""

    def __init__(
        self,
        model: Model,
        progress: Progress,
        verbose: bool | None,
        swaps: Swaps | None = None,
        deadline: Deadline | None = None,
    ) -> None:
        self._deadline = deadline or Deadline(progress.control.time_limit)
        self.model, self.dyads, self._swaps = model, dyads_for(model, progress), swaps
        self._control = control = progress.control
        self._planned, self._pace, self._trusted = 0, math.inf, 0
        threads = control.usable_threads()
        at_once = min(threads, control.chains)
        self._pool = ThreadPoolExecutor(at_once, thread_name_prefix="pylpcm")
        self._threads_of_a_chain = threads // at_once
        self._bar = progress_bar(verbose, unit=" sweeps", unit_scale=True)

    def __enter__(self) -> "ChainRunner":
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._bar.close()

    def seconds_left(self, *, tune: bool = False) -> float:
        """Return what is left of the user's time limit, half of which is for burn-in."""
        return self._deadline.seconds_left(BURN_IN if tune else 1)

    def advance(
        self,
        progress: Progress,
        draws: int,
        interval: int,
        *,
        tune: bool = False,
        only: Collection[str] | None = None,
    ) -> Iterator[tuple[Draws, tuple[ChainState, ...]]]:
        """Yield so many draws of each chain in slices, each with the chains' states at its end.

        The slices keep the chains level, and change no draw. If time runs out, the slice that is
        under way is dropped. A sample that would then be empty gets one draw, where the chains
        stand.
        """
        is_empty = not tune and progress.draws is None
        if draws > 0 and self.seconds_left(tune=tune) > 0:
            for taken in self._slices(progress, draws, interval, tune, only):
                is_empty = False
                yield taken
        if is_empty:
            jobs = [self._pool.submit(self._run, c, 1, 1, False) for c in self._built(progress, ())]
            yield from_chains(self.model, [job.result() for job in jobs]), progress.chains

    def _built(self, progress: Progress, only: Collection[str] | None) -> list[Sweeper]:
        strategy, kernel, mesh = progress.strategy, progress.kernel, progress.mesh
        return [
            build_chain(self.model, self.dyads, strategy, start, kernel, mesh, only, progress.modes)
            for start in progress.chains
        ]

    def _slices(
        self,
        progress: Progress,
        draws: int,
        interval: int,
        tune: bool,
        only: Collection[str] | None,
    ) -> Iterator[tuple[Draws, tuple[ChainState, ...]]]:
        chains = self._built(progress, only)
        self._bar.total = self._planned = self._planned + len(chains) * draws * interval
        self._describe("burn-in" if tune else "sampling")
        sweep = progress.burnin + (0 if tune else progress.sweeps)
        every = self._swaps.interval if self._swaps else sys.maxsize
        while draws:
            until_swap = math.ceil((every - sweep % every) / interval)
            size, began = min(draws, until_swap, self._slice(interval, tune)), time.monotonic()
            if (part := self._together(chains, size, interval, tune)) is None:
                return
            self._pace = (time.monotonic() - began + 1e-9) / (size * interval)
            self._trusted = max(self._trusted, LARGEST_GROWTH * size * interval)
            sweep += size * interval
            if self._swaps and size == until_swap:
                rng = np.random.default_rng([progress.seed, sweep, every])
                old = [state_of(chain).parameters for chain in chains]
                new = self._swaps.exchange(old, part.lpY[:, -1], rng)
                for chain, parameters in zip(chains, new, strict=True):
                    chain.state.set_parameters(parameters)
            yield part, tuple(map(state_of, chains))
            draws = draws - size if self.seconds_left(tune=tune) > 0 else 0

    def side_by_side(
        self, jobs: Iterable[Generator[None, None, T]], doing: str = "searching", tune: bool = True
    ) -> list[T]:
        """Run jobs on the threads, and return their results.

        A job yields often. It is dropped there if the time, by default burn-in's, has run out.
        """
        stop = threading.Event()

        def finish(job: Generator[None, None, T]) -> T | None:
            try:
                while not stop.is_set() and self.seconds_left(tune=tune) > 0:
                    next(job)
            except StopIteration as end:
                return end.value
            return None

        self._describe(doing)
        try:
            futures = [self._pool.submit(finish, job) for job in jobs]
            while wait(futures, SECONDS_BETWEEN_LOOKS).not_done:
                self._bar.update(0)
        finally:
            stop.set()
        return [result for future in futures if (result := future.result()) is not None]

    def _describe(self, doing: str) -> None:
        dimension = f"d = {self.model.d}, " * self.model.infers_d
        self._bar.set_description(dimension + doing, refresh=False)

    def _slice(self, interval: int, tune: bool) -> int:
        """Return the draws of a slice, by the last one's pace, which is not trusted far."""
        seconds = min(
            SECONDS_OF_A_SLICE, self._control.checkpoint_seconds, self.seconds_left(tune=tune) / 2
        )
        return max(int(min(seconds / self._pace, self._trusted) / interval), 1)

    def _together(
        self, chains: Sequence[Sweeper], draws: int, interval: int, tune: bool
    ) -> Draws | None:
        """Run a slice of every chain. If time runs out first, stop them and return None."""
        shown = sum(chain.sweeps for chain in chains)
        try:
            jobs = [self._pool.submit(self._run, chain, draws, interval, tune) for chain in chains]
            running = True
            while running:
                running = bool(wait(jobs, SECONDS_BETWEEN_LOOKS).not_done)
                done = sum(chain.sweeps for chain in chains)
                self._bar.update(done - shown)
                shown = done
                if running and self.seconds_left(tune=tune) <= 0:
                    for chain in chains:
                        chain.stop()
                    wait(jobs)
                    return None
            return from_chains(self.model, [job.result() for job in jobs])
        except BaseException:
            for chain in chains:
                chain.stop()
            raise

    def _run(self, chain: Sweeper, draws: int, interval: int, tune: bool) -> Any:
        with on_threads(chain.state.likelihood, self._threads_of_a_chain):
            return chain.run(draws, interval, tune)
