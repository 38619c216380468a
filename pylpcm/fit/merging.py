"""Several fits of one model, as one."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.fit import Fit
from pylpcm.model import Model, checks
from pylpcm.network.messages import warn
from pylpcm.sampler.control import MAX_CHAINS
from pylpcm.sampler.merging import merge_runs

PARTS = {
    "responses": "data",
    "family": "family",
    "space": "latent term",
    "d": "number of dimensions",
    "mixture": "G or prior on positions",
    "coefficients": "coefficients or their priors",
    "covariates": "covariates",
    "random_effects": "random effects",
}


def merge(*fits: Fit) -> Fit:
    """One fit with the chains of all, which must be of the same model and from different seeds.

    The diagnostics are worked out anew, so they show whether the fits agree. Chains must be
    equally long, so longer ones are thinned evenly, with a warning; P(G) still counts every sweep.
    """
    for fit in fits:
        if not isinstance(fit, Fit):
            raise checks.refusal("Each argument of merge()", "a Fit", fit)
    if len(fits) < 2:
        raise InputError("merge() needs at least two fits, as in merge(first, second).")
    first, runs = fits[0], [fit._run for fit in fits]
    for number, fit in enumerate(fits[1:], 2):
        if part := _difference(first._model, fit._model):
            raise InputError(
                f"Fits 1 and {number} differ in their {part}, so they cannot be merged."
            )
    seeds = [seed for run in runs for seed in (run.seed, *run.other_seeds)]
    if len(set(seeds)) < len(seeds):
        raise InputError(
            "Two of the fits have the same seed, so their draws would count twice. "
            "Give each its own seed, or call extend() for a longer run."
        )
    if sum(len(run.ends) for run in runs) > MAX_CHAINS:
        raise InputError(f"A fit has at most {MAX_CHAINS} chains. Merge fewer.")
    if len(lengths := {run.draws.lpY.shape[1] for run in runs}) > 1:
        warn(
            f"The fits have from {min(lengths):,} to {max(lengths):,} draws in a chain, and all "
            "are thinned to the fewest. To keep every draw, give them the same sample_size."
        )
    run = merge_runs(first._model, runs)
    if any(other.control.sample_size is None for other in runs):
        run = replace(run, control=replace(run.control, sample_size=None))
    warn_of_doubts(first._model, run)
    return Fit(first._model, run, first._references, first._reported)


def _difference(one: Model, other: Model) -> str | None:
    if not one.network.names.equals(other.network.names):
        return "actors"
    differing = (
        part for name, part in PARTS.items() if not _same(getattr(one, name), getattr(other, name))
    )
    return next(differing, None)


def _same(one: Any, other: Any) -> bool:
    if is_dataclass(one):
        parts = (_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
        return type(one) is type(other) and all(parts)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(np.array_equal(one, other))
