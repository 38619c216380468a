"""Merge several fits of one model."""

from dataclasses import replace

from pylpcm.errors import InputError
from pylpcm.fit.doubts import warn_of_doubts
from pylpcm.fit.fit import Fit
from pylpcm.messages import say, warn
from pylpcm.model import checks
from pylpcm.model.differences import difference
from pylpcm.sampler.control import MAX_CHAINS
from pylpcm.sampler.merging import merge_runs


def merge(*fits: Fit) -> Fit:
    """Combine the chains of fits of the same model, from different seeds, into one Fit.

    The diagnostics are worked out anew, so they show whether the fits agree. Chains must be
    equally long, so longer ones are thinned evenly, with a warning; P(G) still counts every sweep.
    """
    for fit in fits:
        if not isinstance(fit, Fit):
            raise checks.refusal("Each argument of merge()", "a fit", fit)
        if fit._model.infers_d:
            raise InputError(
                f"merge() is for fits with a fixed d. Call {say:extend()} for a longer run, or "
                f"compare the fits' {say:posterior_d()}."
            )
    if len(fits) < 2:
        raise InputError("merge() needs at least two fits, as in merge(first, second).")
    first, runs = fits[0]._record, [fit._run for fit in fits]
    for number, fit in enumerate(fits[1:], 2):
        if part := difference(first.model, fit._model):
            raise InputError(
                f"Fits 1 and {number} differ in their {part}, so they cannot be merged. "
                "Fit the same model to the same network, and change only the seed."
            )
    if len({fit.likelihood for fit in fits}) > 1:
        raise InputError(
            "An exact fit and an approximate one sample different posteriors, so they cannot be "
            f"merged. Give them the same likelihood in {say:control_ergmm()}."
        )
    seeds = [seed for run in runs for seed in (run.seed, *run.other_seeds)]
    if len(set(seeds)) < len(seeds):
        raise InputError(
            "Two of the fits have the same seed, so their draws would count twice. "
            f"Give each its own seed, or call {say:extend()} for a longer run."
        )
    if sum(len(run.chains) for run in runs) > MAX_CHAINS:
        raise InputError(f"A fit has at most {MAX_CHAINS} chains. Merge fewer.")
    if len(lengths := {run.draws.lpY.shape[1] for run in runs}) > 1:
        warn(
            f"The fits have from {min(lengths):,} to {max(lengths):,} draws in a chain, and all "
            f"are thinned to the fewest. To keep every draw, give them the same {say:sample_size}."
        )
    run = merge_runs(first.model, runs)
    if any(other.control.sample_size is None for other in runs):
        run = replace(run, control=replace(run.control, sample_size=None))
    warn_of_doubts(first.model, run)
    return Fit(first.model, run, first.references, first.reported)
