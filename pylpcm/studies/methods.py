"""The methods that choose a number of clusters, behind one interface."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from pylpcm.errors import InputError
from pylpcm.fit.options import checked_control, checked_seed
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import did_you_mean, say
from pylpcm.model import Prior, checks
from pylpcm.model.priors import CollapsedPrior
from pylpcm.network import as_network
from pylpcm.rbridge import peers
from pylpcm.rbridge.peer_models import omissions
from pylpcm.sampler import Control
from pylpcm.studies.custom import run_custom
from pylpcm.studies.own_methods import run_bic, run_collapsed
from pylpcm.studies.result import Result
from pylpcm.studies.specification import Specification, Task

OWN: dict[str, Callable[..., Result]] = {"collapsed": run_collapsed, "pylpcm": run_bic}
NAMES = (*OWN, *peers.PEERS)
TIMEOUT = 3600.0
# These are imported before timing starts, as R and its packages are loaded before a peer's.
SLOW_IMPORTS = ("scipy.optimize",)


class Method:
    """A method with its options. It pickles, if a function of your own does.

    Parameters
    ----------
    method
        "collapsed"; "pylpcm", which is latentnet's BIC from our own sampler; "latentnet",
        "VBLPCM", "collpcm" or "JANE". Or your own
        `function(network, G, d, seed, **options)`, where G is a tuple. It returns a dict with
        "BIC" or "probability", and if it likes "positions", "memberships" and "failures", each
        keyed by G, and "warnings" and "versions".
    name
        What to call it in results. By default, the method's own name.
    options
        For "collapsed", `control` and `prior` as in `ergmm`; for "pylpcm", `eff_obs` too.
        For a peer, its own arguments and control settings,
        with underscores for dots; VBLPCM also takes `starts`, by default 10.
    """

    def __init__(
        self, method: str | Callable[..., Any], /, *, name: str | None = None, **options: Any
    ) -> None:
        if not callable(method):
            _check_built_in(method, options)
        if name is None:
            named = getattr(method, "func", method)  # a partial has no name of its own
            name = method if isinstance(method, str) else getattr(named, "__name__", "custom")
        if not isinstance(name, str) or not name.strip():
            raise checks.refusal("A method's name", "some text", name)
        self.method, self.name, self.options = method, name, options

    def __repr__(self) -> str:
        method = self.method
        shown = repr(method) if isinstance(method, str) else getattr(method, "__name__", "custom")
        named = {} if self.name == shown.strip("'") else {"name": self.name}
        options = (named | dict(sorted(self.options.items()))).items()
        return f"Method({', '.join([shown, *(f'{key}={value!r}' for key, value in options)])})"

    def run(
        self,
        network: Any,
        G: int | Iterable[int] = range(1, 6),
        *,
        d: int = 2,
        seed: int | None = None,
        timeout: float | None = TIMEOUT,
        workers: int = 1,
    ) -> Result:
        """Score each G. A fit that fails is recorded in the result's `failures`, not raised.

        `timeout` is the limit in seconds on each fit in R, and `workers` is how many of those
        run at once, which never changes the numbers. R stays loaded for the next run.
        """
        network, G, seed = as_network(network), checked_G(G), checked_seed(seed)
        task = Task(network, G, checked_d(d), seed)
        timeout = None if timeout is None else checks.positive("timeout", timeout)
        return self._run(task, timeout, checks.whole("workers", workers, 1, 4096))

    def _run(self, task: Task, timeout: float | None, workers: int) -> Result:
        if task.specification is None and task.network.loops:
            task = replace(task, specification=Specification.plain(task.network, task.d))
        method, specification = self.method, task.specification
        if isinstance(method, str) and method in peers.PEERS:
            models = cache(specification.model) if specification else None
            settings: Any = {"options": self.options, "timeout": timeout, "workers": workers}
            fits = peers.fit_peer(
                method, task.network, task.G, d=task.d, seed=task.seed, models=models, **settings
            )
            result = _gather(self.name, method, fits)
        else:
            result = self._run_here(task)
        if specification is None or method in list(OWN):
            return result
        notes = omissions(method if isinstance(method, str) else "", specification.as_written)
        return replace(result, warnings=(*notes, *result.warnings))

    def _run_here(self, task: Task) -> Result:
        """Run and time a method that needs no R."""
        if not callable(self.method):
            for module in SLOW_IMPORTS:
                import_module(module)
        cpu, wall = time.process_time(), time.perf_counter()
        if callable(self.method):
            result = run_custom(self.name, self.method, task, self.options)
        else:
            result = OWN[self.method](self.name, task, **self.options)
        return replace(
            result, cpu_seconds=time.process_time() - cpu, wall_seconds=time.perf_counter() - wall
        )


def as_methods(methods: Any) -> tuple[Method, ...]:
    """Convert the user's `methods` to Methods with distinct names.

    It may be one or several names, functions or Methods, or a mapping from names to those.
    """
    if isinstance(methods, Mapping):
        given = {name: _as_method(method) for name, method in methods.items()}
        methods = [Method(m.method, name=name, **m.options) for name, m in given.items()]
    elif isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    checked = tuple(map(_as_method, methods))
    if not checked:
        raise InputError(f"{say:methods} is empty. Choose from {', '.join(NAMES)}.")
    names = [method.name for method in checked]
    for name in names:
        if names.count(name) > 1:
            rename = say.either(", or rename it with Method(..., name=...)", r="", shell="")
            raise InputError(f"Two methods are called {name!r}. Leave one out{rename}.")
    return checked


def checked_d(d: Any) -> int:
    if is_vector(d) or (isinstance(d, str) and (d == "auto" or ":" in d)):
        raise inferred_d_refusal()
    return checks.whole("d", d, 1, checks.MAX_D)


def inferred_d_refusal() -> InputError:
    fit = say.either('ergmm with d="auto"', r='lpcm() with d = "auto"', shell="pylpcm fit -d auto")
    return InputError(
        "A comparison of methods cannot infer d, because the other packages take a fixed one. "
        f"Give one d, such as the most probable from {fit}."
    )


def checked_G(G: Any) -> tuple[int, ...]:
    """Check one number of clusters or several, and return them in rising order."""

    def check(name: str, value: Any) -> int:
        return checks.whole(name, value, 1, checks.MAX_G)

    if isinstance(G, str) or not isinstance(G, Iterable):
        return (check("G", G),)
    values = sorted(G, key=checks.as_number) if isinstance(G, set | frozenset) else G
    return tuple(sorted({int(value) for value in checks.several("G", values, check)}))


def _as_method(method: Any) -> Method:
    return method if isinstance(method, Method) else Method(method)


def _check_built_in(method: Any, options: Mapping[str, Any]) -> None:
    if not isinstance(method, str) or method not in NAMES:
        raise InputError(
            f"There is no method {method!r}. Choose from {', '.join(NAMES)}"
            + say.either(", or give a function.", r=".", shell=".")
            + (did_you_mean(method, NAMES) if isinstance(method, str) else "")
        )
    if method not in OWN:
        peers.check_options(method, options)
        return
    takes = ["control", "prior", *["eff_obs"] * (method == "pylpcm")]
    if unknown := sorted(options.keys() - set(takes)):
        known = " and ".join(map(say, takes))
        raise InputError(f"The {method} method takes {known}, not {say(unknown[0])}.")
    checked_control(options.get("control"), Control())
    prior, is_collapsed = options.get("prior"), method == "collapsed"
    if prior is not None and not isinstance(prior, CollapsedPrior if is_collapsed else Prior):
        maker = say("collapsed_prior()" if is_collapsed else "ergmm_prior()")
        raise checks.refusal("prior", f"the result of {maker}", prior)


def _gather(name: str, peer: str, fits: list[peers.PeerFit]) -> Result:
    is_posterior = peer == "collpcm"
    cells: dict[str, list[str]] = {}
    for fit in fits:
        for warning in fit.warnings:
            cells.setdefault(warning, []).append(str(fit.G[0]))
    result = Result(
        method=name,
        criterion="probability" if is_posterior else "BIC",
        warnings=tuple(
            warning if is_posterior else f"G = {', '.join(G)}: {warning}"
            for warning, G in cells.items()
        ),
        cpu_seconds=sum(fit.cpu_seconds for fit in fits),
        wall_seconds=sum(fit.wall_seconds for fit in fits),
    )
    for fit in fits:
        result.versions.update(fit.versions)
        finite = all(score is not None and math.isfinite(score) for score in fit.scores.values())
        if fit.failure or not finite:
            result.failures.update(dict.fromkeys(fit.G, fit.failure or "The BIC is not finite."))
            continue
        result.scores.update(sorted((dict.fromkeys(fit.G, 0.0) | fit.scores).items()))
        result.positions.update(fit.positions)
        result.memberships.update(fit.memberships)
    return result
