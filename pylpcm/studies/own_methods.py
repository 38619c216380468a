"""pylpcm's two rows of a comparison: the posterior of G, and latentnet's BIC from our sampler.

They call the sampler directly, because ergmm's warnings cannot be caught safely in a thread.
"""

import contextlib
from dataclasses import replace

from pylpcm._version import __version__
from pylpcm.errors import InputError, PylpcmError
from pylpcm.fit.doubts import advice_to_refit, doubts
from pylpcm.fit.estimates import means
from pylpcm.fit.estimates.points import empty_clusters
from pylpcm.fit.options import derived_seed
from pylpcm.fit.record import FitRecord
from pylpcm.model import Prior
from pylpcm.posterior.bic import bic, sample_size
from pylpcm.posterior.sample import is_rare
from pylpcm.sampler import Control, run_chains
from pylpcm.studies.result import Result
from pylpcm.studies.specification import Task


def run_collapsed(
    name: str, task: Task, control: Control | None = None, prior: Prior | None = None
) -> Result:
    """Score each G by its posterior probability, from one fit with G="auto"."""
    result = Result(method=name, criterion="probability", versions={"pylpcm": __version__})
    try:
        model = task.model("auto", prior)
        run = run_chains(model, control or Control(), task.seed, False)
    except PylpcmError as error:
        return replace(result, failures=dict.fromkeys(task.G, str(error)))
    fit = FitRecord(model, run)
    probability = run.diagnosis.posterior_G["probability"]
    possible = {g: p for g, p in zip(probability.index.tolist(), probability, strict=True) if p > 0}
    result.scores.update(sorted((dict.fromkeys(task.G, 0.0) | possible).items()))
    for g in sorted(g for g in {*task.G, fit.G} if not is_rare(fit.sample.G, g)):
        with contextlib.suppress(InputError):  # a short run has too few draws of this G
            result.positions[g] = means.positions(fit, g).to_numpy(dtype=float)
            result.memberships[g] = means.memberships(fit, g).to_numpy(dtype=float)
    versions = result.versions | {"kernel": run.kernel}
    return replace(
        result, warnings=tuple(doubts(model, run, advice_to_refit(run))), versions=versions
    )


def run_bic(
    name: str,
    task: Task,
    control: Control | None = None,
    prior: Prior | None = None,
    eff_obs: str | float = "ties",
) -> Result:
    """Score each G by the BIC of its own fit, under latentnet's prior unless another is given."""
    result = Result(method=name, criterion="BIC", versions={"pylpcm": __version__})
    notes = []
    for g in task.G:
        try:
            model = task.model(g, prior)
            size = sample_size(model, eff_obs)
            run = run_chains(model, control or Control(), derived_seed([task.seed, g]), False)
        except PylpcmError as error:
            result.failures[g] = str(error).splitlines()[0]
            continue
        estimates = FitRecord(model, run).estimates(g)
        criterion = bic(estimates, size)
        result.scores[g], result.versions["kernel"] = criterion.overall, run.kernel
        result.positions[g], result.memberships[g] = estimates.mkl["Z"], estimates.mkl["Z_pZK"]
        found = [
            *doubts(model, run, advice_to_refit(run)),
            *[empty_clusters(criterion)] * (criterion.clusters < g),
        ]
        notes += [f"G = {g}: {note}" for note in found]
    return replace(result, warnings=tuple(notes))
