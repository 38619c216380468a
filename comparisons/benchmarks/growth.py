"""How the time of an approximate sweep, and that of a simulation, grow with the actors.

The sizes take turns after a default burn-in, since a machine's speed drifts within minutes.
"""

import time

import numpy as np

from comparisons.benchmarks.large_fits import timed_fit
from comparisons.benchmarks.planted import planted
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.sweeper import Sweeper
from pylpcm.sampler.engine.building import build_chain
from pylpcm.studies import simulate_network

SWEEPS_OF_A_TURN = {10_000: 10, 100_000: 2}
ROUNDS, SEEDS = 20, (1, 2, 3)


def run(jobs: int) -> None:
    """Each seed has its own step sizes."""
    for seed in SEEDS:
        print(f"Seed {seed}: {_growth(seed)}", flush=True)


def simulation(jobs: int) -> None:
    """Planted networks with a mean degree near 20."""
    for n in 10**4, 10**5, 10**6:
        began = time.process_time()
        design = {"means": [[0, 0], [4.7, 0]], "variances": 0.5, "intercept": np.log(110 / n)}
        ties = len(simulate_network(n, **design, seed=1).ties)
        print(f"{n:,} actors and {ties:,} ties: {time.process_time() - began:.1f} s", flush=True)


def _growth(seed: int) -> str:
    chains = {n: _burnt_in(n, seed) for n in SWEEPS_OF_A_TURN}
    rounds = [
        [_seconds_of_a_sweep(chains[n], SWEEPS_OF_A_TURN[n]) for n in chains] for _ in range(ROUNDS)
    ]
    small, large = np.mean(rounds, axis=0)
    error = np.std(np.dot(rounds, [-large / small, 1]), ddof=1) / small / np.sqrt(ROUNDS)
    return f"{small * 1e3:.1f} ms to {large * 1e3:.0f} ms: {large / small:.1f} ± {error:.1f} times"


def _burnt_in(n: int, seed: int) -> list[Sweeper]:
    fit, _ = timed_fit(planted(n), seed=seed, likelihood="approximate", sample_size=4, interval=1)
    model, done = fit._model, fit._run
    dyads = dyads_of(model, listed=True)
    return [
        build_chain(model, dyads, done.strategy, chain, done.kernel, done.mesh)
        for chain in done.chains
    ]


def _seconds_of_a_sweep(chains: list[Sweeper], sweeps: int) -> float:
    began = time.process_time()
    for chain in chains:
        chain.run(sweeps, 1, False)
    return (time.process_time() - began) / (sweeps * len(chains))
