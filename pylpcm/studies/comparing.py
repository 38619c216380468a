"""Run several methods on one network."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.options import callers_scope, checked_seed
from pylpcm.formula import parse
from pylpcm.limits import usable_cores
from pylpcm.messages import examples, quote, say, warn
from pylpcm.model import Prior, Scope, checks
from pylpcm.network import Network, as_network
from pylpcm.rbridge import pool
from pylpcm.rbridge.peers import PEERS
from pylpcm.sampler import Control
from pylpcm.studies.comparison.comparison import Comparison
from pylpcm.studies.methods import (
    OWN,
    TIMEOUT,
    Method,
    as_methods,
    checked_d,
    checked_G,
    inferred_d_refusal,
)
from pylpcm.studies.specification import Specification, Task
from pylpcm.studies.swings import with_swing

COLUMNS = range(1, 6)


def compare(
    net: Any,
    G: int | Iterable[int] = COLUMNS,
    methods: Any = ("collapsed", "latentnet", "VBLPCM"),
    seed: int | None = None,
    *,
    d: int | None = None,
    data: Any = None,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    control: Control | None = None,
    prior: Prior | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    timeout: float | None = TIMEOUT,
    workers: int | None = None,
    verbose: bool | None = None,
    reseed: bool = True,
) -> Comparison:
    """Run several methods on a network, and tabulate our posterior of G with the others' BICs.

    A fit that fails, or a package that is missing, empties only its own cells. The printed table
    and `failures` give the reason, with the command that installs what is missing.

    Parameters
    ----------
    net
        Anything that `as_network` takes, or a formula as for `ergmm`. Each peer gets as much of
        a formula as it can fit, and the table says what it left out.
    G
        The table's columns: by default the formula's G, or else 1 to 5.
        Our row comes from G="auto", and is not renormalised to them.
    methods
        Any of "collapsed", "pylpcm" (latentnet's BIC without R), "latentnet", "VBLPCM",
        "collpcm" and "JANE", functions of your own, or
        objects of `pylpcm.studies.Method`; or a mapping from the names you choose to those.
    seed
        A whole number from 0. The comparison records the one it used.
    d
        The dimension of the latent space, for every method: the formula's, or else 2.
        It cannot be inferred.
    data, response, family, fam_par
        As in `ergmm`. `data` goes with a formula.
    control, prior
        As in `ergmm`. `control` is for both our methods, and `prior` for the collapsed one.
    options
        Each method's options by its name, as in {"latentnet": {"burnin": 20000}}.
    timeout
        The limit in seconds on each fit in R, or None.
    workers
        R processes to run at once; by default one on each core. It never changes the numbers.
    verbose
        True names each method on stderr as it starts, and False none. By default, those in R.
    reseed
        Whether to fit each peer's best two G again from another seed, and warn if a BIC moves by
        more than the gap between them. The table's times leave those fits out.
    """
    ties = {"response": response, "family": family, "fam_par": fam_par}
    network, G, d, specification = _subject(net, G, d, data, callers_scope(data), ties)
    task = Task(network, checked_G(G), d, checked_seed(seed), specification)
    chosen = _with_options(as_methods(methods), options, control=control, prior=prior)
    timeout = None if timeout is None else checks.positive("timeout", timeout)
    workers = usable_cores() if workers is None else checks.whole("workers", workers, 1, 4096)
    results, reseed = {}, checks.flag("reseed", reseed)
    try:
        for method in chosen:
            if verbose or (verbose is None and method.method in PEERS):
                print(f"Running {method.name}...", file=sys.stderr, flush=True)
            result = method._run(task, timeout, workers)
            if reseed and method.method in PEERS:
                result = with_swing(
                    result, task, partial(method._run, timeout=timeout, workers=workers)
                )
            results[method.name] = result
    finally:
        pool.stop_workers()
    for method in chosen:
        for doubt in results[method.name].warnings if method.method in list(OWN) else ():
            warn(doubt, ConvergenceWarning)
    formula = specification.formula.text if specification else None
    return Comparison(network, task.G, d, task.seed, results, formula)


def _subject(
    net: Any, G: Any, d: Any, data: Any, scope: Scope, ties: dict[str, Any]
) -> tuple[Network, Any, int, Specification | None]:
    """Resolve the network, the columns, d and the specification (None for the plain model)."""
    d = None if d is None else checked_d(d)
    if isinstance(net, str) and "~" in net:
        specification = Specification(parse(net), scope, ties)
    elif data is not None:
        raise InputError("data goes with a formula. Pass the network alone, or a formula first.")
    elif ties["response"] is None and ties["fam_par"] is None and ties["family"] == "Bernoulli":
        return as_network(net), G, d or 2, None
    else:
        specification = replace(Specification.plain(as_network(net), d or 2), options=ties)
    model = specification.as_written
    if not model.d:
        raise InputError(
            "A comparison of G needs a latent space. Add a term such as euclidean(d=2)."
        )
    if model.infers_d:
        raise inferred_d_refusal()
    if d not in (None, model.d):
        raise InputError(f"The formula already sets d. Leave {say.either('d', shell='-d')} out.")
    low, high = model.mixture.G_min, model.mixture.G_max
    is_auto = (low, high) == (1, min(model.network.n, checks.MAX_G))
    if G is COLUMNS and high and not is_auto:
        G = range(low, high + 1)
    return model.network, G, model.d, specification


def _with_options(methods: tuple[Method, ...], options: Any, **ours: Any) -> list[Method]:
    options = {} if options is None else options
    each = options.values() if isinstance(options, Mapping) else [options]
    if not all(isinstance(settings, Mapping) for settings in each):
        wanted = f"a {say:dict} for each method, as in {quote({'latentnet': {'burnin': 20000}})}"
        raise checks.refusal("options", wanted, options)
    names = [method.name for method in methods]
    for name, settings in options.items():
        if "name" in settings or not all(isinstance(key, str) for key in settings):
            raise InputError(f'The options for {name!r} must be keyed by text other than "name".')
        if name not in names:
            raise InputError(
                f"There are options for {name!r}, but the methods are {examples(names, 10)}. "
                f"Add it to {say:methods}, or leave its options out."
            )
    for name in names:
        if f"{name} BIC" in names:
            raise InputError(f"{name!r} and '{name} BIC' could share a row. Rename one of them.")
    ours = {name: value for name, value in ours.items() if value is not None}
    takers = {"control": list(OWN), "prior": ["collapsed"]}
    if unused := [name for name in ours if not any(m.method in takers[name] for m in methods)]:
        raise InputError(
            f"{say.either(unused[0], shell='That run setting')} is for the collapsed method, which "
            "is not among the methods. Give another package's settings in "
            f"{say.either('options', shell='--option')}."
        )
    configured = []
    for method in methods:
        shared = {name: value for name, value in ours.items() if method.method in takers[name]}
        settings = {**shared, **method.options, **options.get(method.name, {})}
        configured.append(Method(method.method, name=method.name, **settings))
    return configured
