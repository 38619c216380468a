"""Runs chains on threads, while the main thread shows progress and answers Ctrl-C."""

import math
import sys
import time
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from tqdm import tqdm

from pylpcm.model import Model
from pylpcm.model.dyads import Dyads
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.control import Control
from pylpcm.sampler.engine.building import build_chain, snapshot_of
from pylpcm.sampler.engine.likelihoods import on_threads
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.state.draws import Draws, from_chains
from pylpcm.sampler.state.progress import Progress

SECONDS_BEFORE_PROGRESS = 2.0
SECONDS_BETWEEN_LOOKS = 0.1
# Ctrl-C loses the slice that is under way, and threads wait for each other at its end.
SECONDS_OF_A_SLICE = 2.0
LARGEST_GROWTH = 16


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
    """The threads, clock and progress bar of one run. `verbose=None` shows a long run's only."""

    def __init__(self, model: Model, dyads: Dyads, control: Control, verbose: bool | None) -> None:
        self._model, self._control, self.dyads = model, control, dyads
        self._planned, self._pace, self._trusted = 0, math.inf, 0
        self._start, self._seconds = time.monotonic(), control.time_limit or math.inf
        at_once = min(control.usable_threads(), control.chains)
        self._pool = ThreadPoolExecutor(at_once, thread_name_prefix="pylpcm")
        self._threads_of_a_chain = control.usable_threads() // at_once
        self._bar = progress_bar(verbose, unit=" sweeps", unit_scale=True)

    def __enter__(self) -> "ChainRunner":
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._bar.close()

    def seconds_left(self, *, tune: bool = False) -> float:
        """Of the user's time limit, half of which is for burn-in."""
        return self._start + self._seconds / (2 if tune else 1) - time.monotonic()

    def advance(
        self,
        progress: Progress,
        draws: int,
        interval: int,
        *,
        tune: bool,
        only: Collection[str] | None = None,
    ) -> Iterator[tuple[Draws, tuple[Snapshot, ...]]]:
        """So many draws from each chain, or at least one if time runs out, with the chains' ends.

        They come in slices that keep the chains level. The slicing changes no draw.
        """
        if draws <= 0:
            return
        mesh, approximate = progress.mesh, progress.approximate
        chains = [
            build_chain(self._model, self.dyads, self._control, start, only, mesh, approximate)
            for start in progress.chains
        ]
        self._bar.total = self._planned = self._planned + len(chains) * draws * interval
        self._bar.set_description("burn-in" if tune else "sampling", refresh=False)
        while draws:
            size, began = min(draws, self._slice(interval, tune)), time.monotonic()
            part = self._together(chains, size, interval, tune)
            self._pace = (time.monotonic() - began + 1e-9) / (size * interval)
            self._trusted = max(self._trusted, LARGEST_GROWTH * size * interval)
            yield part, tuple(map(snapshot_of, chains))
            draws = draws - size if self.seconds_left(tune=tune) > 0 else 0

    def _slice(self, interval: int, tune: bool) -> int:
        """In draws, at the last slice's pace, which is not trusted far beyond what was timed."""
        seconds = min(
            SECONDS_OF_A_SLICE, self._control.checkpoint_seconds, self.seconds_left(tune=tune) / 2
        )
        return max(int(min(seconds / self._pace, self._trusted) / interval), 1)

    def _together(self, chains: Sequence[Sweeper], draws: int, interval: int, tune: bool) -> Draws:
        shown = sum(chain.sweeps for chain in chains)
        try:
            jobs = [self._pool.submit(self._run, chain, draws, interval, tune) for chain in chains]
            running = True
            while running:
                running = bool(wait(jobs, SECONDS_BETWEEN_LOOKS).not_done)
                done = sum(chain.sweeps for chain in chains)
                self._bar.update(done - shown)
                shown = done
            return from_chains(self._model, [job.result() for job in jobs])
        except BaseException:
            for chain in chains:
                chain.stop()
            raise

    def _run(self, chain: Sweeper, draws: int, interval: int, tune: bool) -> Any:
        with on_threads(chain.state.likelihood, self._threads_of_a_chain):
            return chain.run(draws, interval, tune)
