"""Hand a fit's draws to ArviZ."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pylpcm import limits, shell
from pylpcm.errors import PylpcmError
from pylpcm.fit.record import FitRecord
from pylpcm.model import checks
from pylpcm.posterior.pointwise import observed_pairs, pair_log_likelihoods
from pylpcm.posterior.sample import pooled

if TYPE_CHECKING:
    from xarray import DataTree

# A double, and its copy while the blocks are joined.
BYTES_OF_A_VALUE = 16


class _NoArvizError(PylpcmError, ImportError):
    """The optional dependency is missing."""


def to_arviz(fit: FitRecord, log_likelihood: Any = False) -> "DataTree":
    try:
        from arviz_base import from_dict
    except ImportError as error:
        raise _NoArvizError(
            f"to_arviz() needs arviz-base, which could not be imported ({error}). "
            f"Install it with: {shell.pip_install('arviz-stats[xarray]')}"
        ) from error

    model, run, names = fit.model, fit.run, fit.model.network.names
    numbered = pd.api.types.is_integer_dtype(names)
    coords: dict[Any, Any] = {
        "actor": names.tolist() if numbered else [str(name) for name in names],
        "dimension": [f"Z{axis + 1}" for axis in range(model.d)],
        "coefficient": [coefficient.name for coefficient in model.coefficients],
    }
    about: dict[Any, Any] = {
        "inference_library": "pylpcm",
        "formula": model.formula,
        "seed": fit.result.seed,
        "d": model.d,
        "kernel": run.kernel,
        "burnin": run.burnin,
        "interval": run.interval,
    }
    groups: dict[Any, Any] = {
        "posterior": {name: np.array(x) for name, x in _variables(fit).items()}
    }
    if checks.flag("log_likelihood", log_likelihood):
        coords["pair"], groups["log_likelihood"] = pointwise(fit)
    return from_dict(
        groups,
        sample_dims=("chain", "draw"),
        coords=coords,
        dims={"Z": ["actor", "dimension"], "beta": ["coefficient"], "y": ["pair"]}
        | {effect.name: ["actor"] for effect in model.random_effects},
        # ArviZ would take a run with more chains than draws for a transposed one.
        check_conventions=False,
        attrs={"posterior": about},
    )


def pointwise(fit: FitRecord) -> tuple[list[str], dict[str, Any]]:
    """Return the pairs' labels, and their log-likelihoods as (chain, draw, pair)."""
    model, draws, names = fit.model, fit.run.draws, fit.model.network.names
    size = model.responses.n_observed // (1 + model.responses.directed) * draws.lpY.size
    limits.check_memory(
        BYTES_OF_A_VALUE * size, "The pointwise log-likelihood", "Use loo(), which needs little."
    )
    points = {name: pooled(values) for name, values in draws.parameters.items()}
    labels, blocks = [], [np.empty((draws.lpY.size, 0))]
    for pairs in observed_pairs(model):
        labels += [f"{i} -- {j}" for i, j in zip(names[pairs.i], names[pairs.j], strict=True)]
        blocks += pair_log_likelihoods(model, points, pairs)
    return labels, {"y": np.hstack(blocks).reshape(*draws.lpY.shape, len(labels))}


def _variables(fit: FitRecord) -> dict[str, Any]:
    """Collect the sampled quantities that label switching does not affect."""
    model, draws, sample = fit.model, fit.run.draws, fit.sample
    variables = {"G": sample.G} if model.infers_G else {}
    if model.mixture.G_max > 1:
        variables["occupied"] = draws.occupied
    if model.coefficients:
        variables["beta"] = sample.beta
    variables |= model.mixture.label_free(draws.hyper) | draws.effects
    # ArviZ's log_likelihood group is pointwise: given a total, loo() would return nonsense.
    return variables | {"lpY": sample.lpY} | ({"Z": sample.Z} if model.d else {})
