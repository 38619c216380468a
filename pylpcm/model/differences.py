"""Whether two models are the same, and if not where they differ."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pylpcm.model.covariates import RuleTable
from pylpcm.model.model import Model

PARTS = {
    "responses": "data",
    "family": "family",
    "space": "latent term",
    "dimensions": "number of dimensions",
    "mixture": "G or prior on positions",
    "coefficients": "coefficients or their priors",
    "covariates": "covariates",
    "random_effects": "random effects",
    "offsets": "offsets",
    "mutual": "term mutual",
}


def difference(one: Model, other: Model) -> str | None:
    if not one.network.names.equals(other.network.names):
        return "actors"
    for name, part in PARTS.items():
        if not same(getattr(one, name), getattr(other, name)):
            return part
    return None


def same(one: Any, other: Any) -> bool:
    # Earlier formats hold in full the tables that now follow a rule.
    if is_dataclass(one) and not isinstance(one, RuleTable):
        parts = (same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
        return type(one) is type(other) and all(parts)
    if isinstance(one, RuleTable) and isinstance(other, RuleTable):
        return one.rule == other.rule and np.array_equal(one.values, other.values, equal_nan=True)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(same, one, other))
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    first, second = np.asarray(one), np.asarray(other)
    if first.dtype.kind == second.dtype.kind == "f" and first.shape == second.shape:
        # Another machine may round a default prior differently.
        return np.allclose(first, second, rtol=1e-12, atol=0)
    return np.array_equal(first, second)
