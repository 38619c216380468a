"""What a second thread gains for one chain, beside what it gains for two separate chains."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from comparisons.benchmarks.large_fits import timed_fit
from comparisons.benchmarks.planted import planted
from pylpcm.sampler.engine.building import build_chain
from pylpcm.sampler.engine.likelihoods import on_threads
from pylpcm.sampler.engine.runner import dyads_for

ROUNDS = 20
# Each is the actors, the likelihood and the sweeps of a round.
CASES = [(20_000, "approximate", 6), (100_000, "approximate", 1), (20_000, "exact", 2)]


def run(jobs: int) -> None:
    for n, likelihood, sweeps in CASES:
        print(f"{n:,} actors, {likelihood}: {_gains(n, likelihood, sweeps)}", flush=True)


def _gains(n: int, likelihood: str, sweeps: int) -> str:
    settings = {"chains": 1, "burnin": 72, "sample_size": 1, "interval": 1}
    fit, _ = timed_fit(planted(n), likelihood=likelihood, **settings)
    model, done = fit._model, fit._run
    dyads, draws = dyads_for(model, done), []
    alone, shared, *pair = (
        build_chain(model, dyads, done.strategy, done.chains[0], done.kernel, done.mesh)
        for _ in range(4)
    )

    def on_two() -> None:
        with on_threads(shared.state.likelihood, 2):
            draws.append(shared.run(1, sweeps, False)["Z"])

    with ThreadPoolExecutor(2) as pool:
        turns = (
            lambda: draws.append(alone.run(1, sweeps, False)["Z"]),
            on_two,
            lambda: list(pool.map(lambda chain: chain.run(1, sweeps, False), pair)),
        )
        one, two, both = np.transpose([list(map(_seconds, turns)) for _ in range(ROUNDS)])
    same = "the same" if np.array_equal(draws[::2], draws[1::2]) else "DIFFERENT"
    return (
        f"{np.median(one) / sweeps * 1e3:.0f} ms a sweep, {np.median(one / two):.2f} times as fast "
        f"on two threads with {same} draws; two chains gain {np.median(2 * one / both):.2f}"
    )


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
