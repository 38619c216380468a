"""Runs chains on threads, while the main thread shows progress and answers Ctrl-C."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from tqdm import tqdm

from pylpcm.model import Model
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.draws import Draws, from_chains

SECONDS_BEFORE_PROGRESS = 2.0
SECONDS_BETWEEN_LOOKS = 0.1


class Team:
    """The threads and the progress bar of one run. `verbose=None` shows it for a long run only."""

    def __init__(self, model: Model, threads: int, verbose: bool | None) -> None:
        self._model = model
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="pylpcm")
        self._bar = tqdm(
            total=0,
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

    def run(self, chains: Sequence[Sweeper], draws: int, interval: int, *, tune: bool) -> Draws:
        """So many draws from each chain."""
        shown = sum(chain.sweeps for chain in chains)
        self._bar.total += len(chains) * draws * interval
        self._bar.set_description("burn-in" if tune else "sampling", refresh=False)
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
