"""Check the arguments of `ergmm` and related functions that are not part of the model."""

import secrets
import sys
from collections import ChainMap
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from numpy.random import SeedSequence

from pylpcm.errors import InputError, OptionWarning
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import did_you_mean, say, warn
from pylpcm.model import Model, Scope, checks
from pylpcm.model.given import read_given, read_values
from pylpcm.model.mixtures.base import COMPONENTS
from pylpcm.model.predictor import Point
from pylpcm.posterior.sample import References
from pylpcm.sampler import Control

NEEDS_NO_SAMPLE = ("pmode", "mle")
TOFIT = ("mcmc", "mkl", "mkl.mbc", "procrustes", "klswitch", *NEEDS_NO_SAMPLE)


def callers_scope(data: Any) -> Scope:
    """Make a formula's scope from `data` and the variables of the user's frame, two calls up."""
    if isinstance(data, Scope):  # from auto_ergmm, which has its own caller
        return data
    caller = sys._getframe(2)
    return Scope(data, ChainMap(dict(caller.f_locals), caller.f_globals))


def checked_seed(seed: Any) -> int:
    """Check the seed, or draw a fresh one if it is None."""
    if seed is None:
        return secrets.randbits(31)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise checks.refusal("seed", "a whole number from 0", seed)
    return int(seed)


def derived_seed(entropy: Any, spawn_key: tuple[int, ...] = ()) -> int:
    """Derive the seed of one of several fits, from the arguments of NumPy's SeedSequence."""
    return int(SeedSequence(entropy, spawn_key=spawn_key).generate_state(1)[0]) >> 1


def checked_control(control: Any, default: Control) -> Control:
    if control is not None and not isinstance(control, Control):
        raise checks.refusal("control", say("the result of control_ergmm()"), control)
    return control or default


def checked_verbose(verbose: Any) -> bool | None:
    return None if verbose is None else bool(verbose)


def read_start(user_start: Any, model: Model) -> Point:
    if user_start is None:
        return {}
    if model.infers_d:
        raise InputError(f"{say:user_start} is for a fixed d. Leave it out, or give one d.")
    start = read_given("user_start", user_start, model)
    unused = [name for name in COMPONENTS if name in start]
    if model.mixture.is_collapsed and unused and isinstance(user_start, dict):
        warn(
            f"{say:user_start}'s {', '.join(map(say, unused))} has no effect: the collapsed prior "
            f"integrates the clusters' parameters out. Give {say:Z_K} to start from a clustering.",
            OptionWarning,
        )
    return start


def read_references(Z_ref: Any, Z_K_ref: Any, model: Model) -> References:
    n = model.network.n
    if Z_ref is not None and model.infers_d:
        raise InputError(f"{say:Z_ref} is for a fixed d. Leave it out, or give one d.")
    if Z_ref is not None and not model.d:
        raise InputError(f"{say:Z_ref} is for a model with positions. Leave it out.")
    if Z_K_ref is not None and not model.mixture.G_max:
        raise InputError(f"{say:Z_K_ref} is for a model with clusters. Leave it out.")
    return References(
        None if Z_ref is None else read_values(say("Z_ref"), "Z", Z_ref, (n, model.d), model),
        None if Z_K_ref is None else read_values(say("Z_K_ref"), "Z_K", Z_K_ref, (n,), model),
    )


def read_tofit(tofit: Any) -> tuple[str, ...]:
    """Return the names of the estimates that `tofit` adds to the summary."""
    if tofit is None:
        return ()
    if isinstance(tofit, Mapping):
        tofit = [name for name, wanted in tofit.items() if wanted]
    names = list(tofit) if is_vector(tofit) or isinstance(tofit, set) else [tofit]
    names = [checks.text("Each of tofit", name).lower().replace("_", ".") for name in names]
    for name in set(names) - set(TOFIT):
        raise InputError(
            f"tofit has no {name!r}.{did_you_mean(name, TOFIT)} It takes {', '.join(TOFIT)}."
        )
    if set(names) <= set(NEEDS_NO_SAMPLE):
        warn(
            "tofit does not switch sampling off: the searches for the estimates start from draws. "
            'Add "mcmc" to tofit to accept that.',
            OptionWarning,
        )
    return tuple(name for name in NEEDS_NO_SAMPLE if name in names)
