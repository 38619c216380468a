"""Hand a fit's draws to ArviZ."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pylpcm.errors import PylpcmError
from pylpcm.fit.record import FitRecord

if TYPE_CHECKING:
    from xarray import DataTree


class _NoArvizError(PylpcmError, ImportError):
    """The optional dependency is missing."""


def to_arviz(fit: FitRecord) -> "DataTree":
    try:
        from arviz_base import from_dict
    except ImportError as error:
        raise _NoArvizError(
            f"to_arviz() needs arviz-base, which could not be imported ({error}). "
            'Install it with: pip install "arviz-stats[xarray]"'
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
        "seed": run.seed,
        "kernel": run.kernel,
        "burnin": run.burnin,
        "interval": run.interval,
    }
    return from_dict(
        {"posterior": {name: np.array(x) for name, x in _variables(fit).items()}},
        sample_dims=("chain", "draw"),
        coords=coords,
        dims={"Z": ["actor", "dimension"], "beta": ["coefficient"]}
        | {effect.name: ["actor"] for effect in model.random_effects},
        # ArviZ would take a run with more chains than draws for a transposed one.
        check_conventions=False,
        attrs={"posterior": about},
    )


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
