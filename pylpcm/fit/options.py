"""Check the arguments of `ergmm` and related functions that are not part of the model."""

import secrets
import sys
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import SeedSequence

from pylpcm.errors import InputError, OptionWarning
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import did_you_mean, examples, say, warn
from pylpcm.model import Model, Scope, checks
from pylpcm.model.dyad_matrices import is_only_counted
from pylpcm.model.given import read_given, read_values
from pylpcm.model.mixtures.base import COMPONENTS, NoMixture
from pylpcm.model.predictor import Point
from pylpcm.network.draft import positions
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


def interval_ends(interval: Any) -> tuple[float, float]:
    """Return the quantiles between which a central interval of that probability lies."""
    if not 0 < (level := checks.as_number(interval)) < 1:
        raise checks.refusal("interval", "a probability between 0 and 1, such as 0.95", interval)
    return (1 - level) / 2, (1 + level) / 2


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
    if Z_ref is not None and model.infers_d:
        raise InputError(f"{say:Z_ref} is for a fixed d. Leave it out, or give one d.")
    if Z_ref is not None and not model.d:
        raise InputError(f"{say:Z_ref} is for a model with positions. Leave it out.")
    if Z_K_ref is not None and not model.mixture.G_max:
        raise InputError(f"{say:Z_K_ref} is for a model with clusters. Leave it out.")
    return References(
        None if Z_ref is None else reference_positions(Z_ref, model),
        None if Z_K_ref is None else reference_labels(Z_K_ref, model),
    )


def reference_positions(Z_ref: Any, model: Model, in_any_d: bool = False) -> Any:
    """Read positions to align to, or those of a fit, with NaN for the actors that they lack.

    With `in_any_d`, their axes are cut or padded to the model's.
    """
    if hasattr(Z_ref, "_record"):
        Z_ref = Z_ref.layout()
    if isinstance(Z_ref, pd.DataFrame) and "placed" in Z_ref:
        Z_ref = Z_ref[Z_ref["placed"]].drop(columns=["scatter", "placed"], errors="ignore")
    d = Z_ref.shape[1] if in_any_d and getattr(Z_ref, "ndim", 0) == 2 else model.d
    Z = _on_shared("Z_ref", "Z", Z_ref, (d,), np.nan, model)
    return np.pad(Z, ((0, 0), (0, model.d)))[:, : model.d]


def reference_labels(Z_K_ref: Any, model: Model, most: int | None = None) -> Any:
    """Read labels from 1 to number the clusters by, with 0 for the actors that they lack."""
    if hasattr(Z_K_ref, "_record"):
        Z_K_ref = Z_K_ref.clusters()
    if most:
        model = replace(model, mixture=NoMixture(G_max=most))
    return _on_shared("Z_K_ref", "Z_K", Z_K_ref, (), 0, model)


def _on_shared(
    argument: str, name: str, value: Any, shape: tuple[int, ...], gap: float, model: Model
) -> Any:
    """Read a value for each actor, from rows that may be labelled with only some of their names."""
    names = model.network.names
    shared = np.ones(len(names), bool)
    if isinstance(value, pd.Series | pd.DataFrame) and _is_by_name(value.index, names):
        places = positions(names, value.index)
        if (shared := places >= 0).sum() <= min(model.d, len(names) - 1):
            raise InputError(
                f"{say(argument)} has {shared.sum()} of this network's actors, and needs "
                f"{model.d + 1}. Its labels must be the actors' names, and are "
                f"{examples(value.index)}, where the network has {examples(names)}."
            )
        value = value.iloc[places[shared]].to_numpy()
    found = read_values(say(argument), name, value, (int(shared.sum()), *shape), model)
    whole = np.full((len(names), *shape), gap, found.dtype)
    whole[shared] = found
    return whole


def _is_by_name(labels: pd.Index, names: pd.Index) -> bool:
    """Tell names from row numbers. A fit's own tables name their index, whatever it holds."""
    could_be_rows = is_only_counted(labels) and (len(labels) == len(names) or labels.name is None)
    return labels.is_unique and not could_be_rows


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
