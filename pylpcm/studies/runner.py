"""Run methods over many networks and seeds, and keep each result as it arrives."""

import hashlib
import math
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd
from tqdm import tqdm

from pylpcm._version import __version__
from pylpcm.errors import InputError, PylpcmError
from pylpcm.fit.options import checked_seed
from pylpcm.model import checks
from pylpcm.network import Network, as_network
from pylpcm.parallel import Backend, LostWorkerError, backend_of
from pylpcm.studies.fingerprints import fingerprint
from pylpcm.studies.journal import Journal, Key, Record
from pylpcm.studies.methods import TIMEOUT, as_methods, checked_d, checked_G
from pylpcm.studies.result import Result

COLUMNS = {
    "network": "str",
    "method": "str",
    "seed": "int64",
    "G": "int64",
    "criterion": "str",
    "score": "float64",
    "chosen": "bool",
    "failure": "object",
    "warnings": "object",
    "cpu_seconds": "float64",
    "wall_seconds": "float64",
}
MAX_SEED = 2**53
VERSION = "pylpcm's version"
# A job runs one method on one network.
Job = Callable[[], Result]


def run_study(
    networks: Mapping[str, Any],
    methods: Any = "collapsed",
    *,
    seeds: int | Iterable[int] = 1,
    G: int | Iterable[int] = range(1, 6),
    d: int = 2,
    directory: str | os.PathLike[str] | None = None,
    retry_failed: bool = False,
    workers: int | None = None,
    client: Any = None,
    timeout: float | None = TIMEOUT,
    verbose: bool | None = None,
) -> pd.DataFrame:
    """Run every method on every network with every seed, and return a row for each run and G.

    Parameters
    ----------
    networks
        A dict from names to anything that `as_network` takes. They are started in this order.
    methods
        One or several names, functions or `Method`s, as for `compare`.
    seeds
        One seed or several. Each is mixed with the network's name, so no two fits share draws.
    G, d
        The numbers of clusters to score, and the dimension of the latent space.
    directory
        Keep each result here as it arrives, and skip those already here. Networks, methods and
        seeds may be added later. A change to anything behind a stored result is an error.
    retry_failed
        Refit the stored results in which some G failed. If every G failed, it is always refitted.
    workers
        Processes to use on this machine, through joblib. By default, only this one.
    client
        A `distributed.Client`, to run on a Dask cluster instead.
    timeout
        The limit in seconds on each fit in R.
    verbose
        True always shows progress and False never does. By default a terminal shows it.
    """
    named, methods, seeds = _checked_networks(networks), as_methods(methods), _checked_seeds(seeds)
    G, d = checked_G(G), checked_d(d)
    timeout = None if timeout is None else checks.positive("timeout", timeout)
    backend = backend_of(workers, client)

    jobs: dict[Key, Job] = {}
    places = {}
    for (i, name), (j, method), seed in product(enumerate(named), enumerate(methods), seeds):
        key = Key(name, method.name, seed)
        run = partial(method.run, named[name], G, d=d, seed=_mixed(seed, name), timeout=timeout)
        jobs[key], places[key] = run, (i, j)

    results: dict[Key, Result] = {}
    journal = None
    if directory is not None:
        settings = _settings(named, methods, G, d)
        journal = Journal(directory, create=True)
        for record in journal:
            if not record.result.scores:  # retry a total failure: its cause may be gone
                continue
            _require_same(settings, record, journal)
            if record.key in jobs and not (retry_failed and record.result.failures):
                results[record.key] = record.result

    if waiting := {key: job for key, job in jobs.items() if key not in results}:
        arrivals = _arrivals(backend, waiting)
        hidden = None if verbose is None else not verbose
        progress = tqdm(total=len(jobs), initial=len(results), unit="fit", disable=hidden)
        with closing(arrivals), progress:
            for key, result in arrivals:
                if journal is not None:
                    journal.add(Record(key, places[key], _relevant(settings, key), result))
                results[key] = result
                progress.update()
    return _tidy({key: results[key] for key in jobs})


def read_study(directory: str | os.PathLike[str]) -> pd.DataFrame:
    """Read what `run_study` has stored so far, as its table. The study may still be running."""
    return _tidy(read_results(directory))


def read_results(directory: str | os.PathLike[str]) -> dict[Key, Result]:
    """Read each stored Result, with its estimates, keyed by (network, method, seed)."""
    records = sorted(Journal(directory, create=False), key=lambda each: (each.place, each.key))
    return {record.key: record.result for record in records}


def _arrivals(backend: Backend, jobs: dict[Key, Job]) -> Generator[tuple[Key, Result], None, None]:
    try:
        yield from replace(backend, workers=min(backend.workers, len(jobs))).arrivals(jobs)
    except LostWorkerError as error:
        cause = "A worker process died, perhaps for want of memory."
        if key := error.job:
            cause = f"Workers died each time that they ran {key.method!r} on {key.network!r}."
        raise PylpcmError(
            f"{cause} If the study has a directory, its finished results are there, "
            "and the same call resumes it."
        ) from error


def _settings(networks: Mapping[str, Network], methods: Any, G: Any, d: int) -> dict[str, str]:
    """Record all that the study's results depend on, besides their seeds."""
    settings = {VERSION: __version__, "G": str(list(G)), "d": str(d)}
    settings |= {f"the network {name!r}": fingerprint(net) for name, net in networks.items()}
    return settings | {f"the method {method.name!r}": fingerprint(method) for method in methods}


def _relevant(settings: dict[str, str], key: Key) -> dict[str, str]:
    """Leave out the settings of other networks and methods than this result's."""
    names = VERSION, "G", "d", f"the network {key.network!r}", f"the method {key.method!r}"
    return {name: settings[name] for name in names if name in settings}


def _require_same(settings: dict[str, str], record: Record, journal: Journal) -> None:
    for name, now in _relevant(settings, record.key).items():
        if (before := record.settings.get(name)) != now:
            raise InputError(
                f"The study in {journal.path} was run under different settings: {name} was "
                f"{before}, and is now {now}. Restore that setting, or give a new directory."
            )


def _tidy(results: Mapping[Key, Result]) -> pd.DataFrame:
    rows = []
    for key, result in results.items():
        whole_run = "\n".join(result.warnings) or None, result.cpu_seconds, result.wall_seconds
        chosen = result.G
        for G in sorted(result.scores.keys() | result.failures.keys()):
            score, failure = result.scores.get(G, math.nan), result.failures.get(G)
            rows.append((*key, G, result.criterion, score, chosen == G, failure, *whole_run))
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=object).astype(COLUMNS)


def _mixed(seed: int, network: str) -> int:
    digest = hashlib.sha256(f"{seed} {network}".encode(errors="backslashreplace")).digest()
    return int.from_bytes(digest[:6])


def _checked_networks(networks: Any) -> dict[str, Network]:
    if not isinstance(networks, Mapping) or not networks:
        raise InputError(
            'networks must be a dict of at least one network by name, such as {"karate": karate}.'
        )
    named = {}
    for name, network in networks.items():
        if not isinstance(name, str):
            raise checks.refusal("A network's name", "text", name)
        try:
            named[name] = as_network(network)
        except InputError as error:
            raise InputError(f"The network {name!r}: {error}") from None
    return named


def _checked_seeds(seeds: Any) -> list[int]:
    def check(name: str, seed: Any) -> int:
        if seed is None or checked_seed(seed) > MAX_SEED:
            raise checks.refusal(name, "a whole number from 0 to 2**53", seed)
        return int(seed)

    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return [check("seeds", seeds)]
    checked = [int(seed) for seed in checks.several("seeds", seeds, check)]
    if len(set(checked)) < len(checked):
        raise InputError("A seed appears twice, and would give the same result. Remove one.")
    return checked
