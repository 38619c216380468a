"""The way in: from a formula to a Fit."""

import secrets
import sys
from collections import ChainMap
from numbers import Integral
from typing import Any

from pylpcm.errors import InputError
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.fit import Fit
from pylpcm.formula import parse
from pylpcm.model import Prior, Scope, build_model, checks
from pylpcm.sampler import Control, run_chains


def ergmm(
    formula: str,
    data: Any = None,
    *,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    prior: Prior | None = None,
    control: Control | None = None,
    user_start: Any = None,
    tofit: Any = None,
    Z_ref: Any = None,
    Z_K_ref: Any = None,
    seed: int | None = None,
    verbose: bool | None = None,
) -> Fit:
    """Fit a latent position model, and with a range for G find the posterior of G.

    Parameters
    ----------
    formula
        In R's syntax, as for latentnet: "net ~ euclidean(d=2, G=1:10)". It is never run as code.
    data
        The network, as anything that `as_network` takes, or a mapping from the formula's names
        to objects. Other names are looked up among the caller's variables.
    response, family, fam_par
        As in latentnet. Only Bernoulli ties are supported.
    prior
        `collapsed_prior(...)`, the default for a range of G, or `ergmm_prior(...)`.
    control
        `control_ergmm(...)`. By default, sampling goes on until the answer is precise.
    user_start, tofit, Z_ref, Z_K_ref
        latentnet's, and not supported: giving one is an error.
    seed
        A whole number from 0. The fit records the one it used.
    verbose
        True always shows progress and False never does. By default a long run shows it.

    Warns with a ConvergenceWarning if the diagnostics fail or the range of G is too narrow.
    """
    _refuse(user_start=user_start, tofit=tofit, Z_ref=Z_ref, Z_K_ref=Z_K_ref)
    if control is not None and not isinstance(control, Control):
        raise checks.refusal("control", "the result of control_ergmm()", control)
    seed = checked_seed(seed)
    caller = sys._getframe(1)
    scope = Scope(data, ChainMap(dict(caller.f_locals), caller.f_globals))

    model = build_model(
        parse(formula), scope, response=response, family=family, fam_par=fam_par, prior=prior
    )
    run = run_chains(model, control or Control(), seed, None if verbose is None else bool(verbose))
    warn_of_doubts(model, run)
    return Fit(model, run)


def checked_seed(seed: Any) -> int:
    """The seed, or a fresh one for None."""
    if seed is None:
        return secrets.randbits(31)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise checks.refusal("seed", "a whole number from 0", seed)
    return int(seed)


def _refuse(**options: Any) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"latentnet's option {name} is not supported. Leave it out.")
