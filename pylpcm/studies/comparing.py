"""Run several methods on one network."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.ergmm import checked_seed
from pylpcm.model import Prior, checks
from pylpcm.network import as_network
from pylpcm.network.messages import examples
from pylpcm.rbridge import pool
from pylpcm.rbridge.peers import PEERS
from pylpcm.sampler import Control
from pylpcm.studies.comparison import Comparison
from pylpcm.studies.methods import TIMEOUT, Method, as_methods, checked_G


def compare(
    net: Any,
    G: int | Iterable[int] = range(1, 6),
    methods: Any = ("collapsed", "latentnet", "VBLPCM"),
    seed: int | None = None,
    *,
    d: int = 2,
    control: Control | None = None,
    prior: Prior | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    timeout: float | None = TIMEOUT,
    workers: int | None = None,
    verbose: bool | None = None,
) -> Comparison:
    """Set our posterior of G above the BIC of each R package, from live runs.

    A fit that fails, or a package that is missing, costs only its own cells. The printed table
    and `failures` give the reason, with the command that installs what is missing.

    Parameters
    ----------
    net
        Anything that `as_network` takes.
    G
        The table's columns. Our row comes from G="auto", and is not renormalised to them.
    methods
        Any of "collapsed", "latentnet", "VBLPCM" and "collpcm", functions of your own, or
        `pylpcm.studies.Method`s; or a mapping from the names you choose to those.
    seed
        A whole number from 0. The comparison records the one it used.
    d
        The dimension of the latent space, for every method.
    control, prior
        For the collapsed method, as in `ergmm`.
    options
        Each method's options by its name, as in {"latentnet": {"burnin": 20000}}.
    timeout
        The limit in seconds on each fit in R, or None.
    workers
        R processes to run at once; by default one on each core. It never changes the numbers.
    verbose
        True names each method on stderr as it starts, and False none. By default, those in R.
    """
    network, G, seed = as_network(net), checked_G(G), checked_seed(seed)
    chosen = _with_options(as_methods(methods), options, control=control, prior=prior)
    workers = pool.usable_cores() if workers is None else workers
    results = []
    try:
        for method in chosen:
            if verbose or (verbose is None and method.method in PEERS):
                print(f"Running {method.name}...", file=sys.stderr, flush=True)
            results.append(method.run(network, G, d=d, seed=seed, timeout=timeout, workers=workers))
    finally:
        pool.stop_workers()
    for method, result in zip(chosen, results, strict=True):
        for doubt in result.warnings if method.method == "collapsed" else ():
            warnings.warn(doubt, ConvergenceWarning, stacklevel=2)
    return Comparison(network, G, int(d), seed, results)


def _with_options(methods: tuple[Method, ...], options: Any, **ours: Any) -> list[Method]:
    options = {} if options is None else options
    if not isinstance(options, Mapping) or not all(
        isinstance(o, Mapping) for o in options.values()
    ):
        wanted = 'a dict for each method, as in {"latentnet": {"burnin": 20000}}'
        raise checks.refusal("options", wanted, options)
    names = [method.name for method in methods]
    for name, settings in options.items():
        if "name" in settings or not all(isinstance(key, str) for key in settings):
            raise InputError(f'The options for {name!r} must be keyed by text other than "name".')
        if name not in names:
            raise InputError(
                f"There are options for {name!r}, but the methods are {examples(names, 10)}. "
                "Add it to the methods, or leave its options out."
            )
    for name in names:
        if f"{name} BIC" in names:
            raise InputError(f"{name!r} and '{name} BIC' could share a row. Rename one of them.")
    ours = {name: value for name, value in ours.items() if value is not None}
    if ours and not any(method.method == "collapsed" for method in methods):
        raise InputError(
            f"{min(ours)} is for the collapsed method, which is not among the methods. "
            "Give a peer's settings in options."
        )
    return [
        Method(
            method.method,
            name=method.name,
            **(ours if method.method == "collapsed" else {})
            | method.options
            | dict(options.get(method.name, {})),
        )
        for method in methods
    ]
