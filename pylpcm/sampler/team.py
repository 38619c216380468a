"""Runs chains on threads, while the main thread shows progress and answers Ctrl-C."""

import math
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from tqdm import tqdm

from pylpcm.model import Model
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.control import Control
from pylpcm.sampler.draws import Draws, from_chains, joined

SECONDS_BEFORE_PROGRESS = 2.0
SECONDS_BETWEEN_LOOKS = 0.1
TUNING_DRAWS, TUNING_INTERVAL = 500, 10


class Team:
    """The threads, clock and progress bar of one run. `verbose=None` shows a long run's only."""

    def __init__(self, model: Model, control: Control, verbose: bool | None) -> None:
        self._model, self._planned = model, 0
        self._burnin: list[Draws] | None = [] if control.store_burnin else None
        self._start, self._seconds = time.monotonic(), control.time_limit or math.inf
        self._pool = ThreadPoolExecutor(control.usable_threads(), thread_name_prefix="pylpcm")
        self._bar = tqdm(
            unit=" sweeps",
            unit_scale=True,
            leave=False,
            # A log file keeps every update.
            mininterval=0.1 if getattr(sys.stderr, "isatty", bool)() else 10,
            disable=verbose is False,
            delay=0 if verbose else SECONDS_BEFORE_PROGRESS,
        )

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._bar.close()

    def seconds_left(self, *, tune: bool = False) -> float:
        """Of the user's time limit, half of which is for burn-in."""
        return self._start + self._seconds / (2 if tune else 1) - time.monotonic()

    def run(self, chains: Sequence[Sweeper], draws: int, interval: int, *, tune: bool) -> Draws:
        """So many draws from each chain, or at least one if time runs out."""
        self._plan(len(chains) * draws * interval, tune)
        return self._within_time(chains, draws, interval, tune)

    def tune(self, chains: Sequence[Sweeper], sweeps: int) -> None:
        """So many sweeps of burn-in, unless time runs out."""
        self._plan(len(chains) * sweeps, True)
        while sweeps and self.seconds_left(tune=True) > 0:
            interval = min(sweeps, TUNING_INTERVAL)
            draws = min(sweeps // interval, max(TUNING_DRAWS * 100 // self._model.network.n, 1))
            self._within_time(chains, draws, interval, True)
            sweeps -= draws * interval

    def burnin_draws(self) -> Draws | None:
        """Without their positions, and at uneven intervals."""
        return joined(*self._burnin) if self._burnin else None

    def _plan(self, sweeps: int, tune: bool) -> None:
        self._bar.total = self._planned = self._planned + sweeps
        self._bar.set_description("burn-in" if tune else "sampling", refresh=False)

    def _within_time(
        self, chains: Sequence[Sweeper], draws: int, interval: int, tune: bool
    ) -> Draws:
        """Under a time limit, runs in slices that keep the chains level. The draws are the same."""
        slices, size = [], draws if self._seconds == math.inf else 1
        while size:
            began = time.monotonic()
            slices.append(self._together(chains, size, interval, tune))
            draws -= size
            affordable = self.seconds_left(tune=tune) * size / (time.monotonic() - began + 1e-9)
            size = min(draws, math.ceil(min(max(affordable / 2, 0), 8 * size)))
        result = joined(*slices)
        if tune and self._burnin is not None:
            self._burnin.append(replace(result, Z=result.Z[:, :, :0].copy()))
        return result

    def _together(self, chains: Sequence[Sweeper], draws: int, interval: int, tune: bool) -> Draws:
        shown = sum(chain.sweeps for chain in chains)
        try:
            jobs = [self._pool.submit(chain.run, draws, interval, tune) for chain in chains]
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
