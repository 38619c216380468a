"""Label a point estimate's arrays by actor, cluster and coefficient."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.model import Model
from pylpcm.model.predictor import Point
from pylpcm.network import Network


class Estimate(Mapping[str, Any]):
    """A point estimate. Its parts are attributes and keys, under the names that the sample uses.

    beta, beta_se                   by coefficient; only the MLE has standard errors
    Z, Z_K, Z_pZK                   positions, clusters from 1 and memberships, by actor
    Z_mean, Z_var, Z_pK             by cluster; NaN for one that holds no actor
    sender, receiver, sociality     by actor, each with its variance, as in `sender_var`
    dispersion, size, cut_2, ...    the family's own parameters
    lpY                             the log-likelihood

    It can be passed as `user_start`, as the `type` of `predict`, or as the `par` of `simulate`.
    """

    def __init__(self, kind: str, model: Model, point: Point) -> None:
        self._kind = kind
        self._parts = {
            name: _labelled(name, np.array(values), model)
            for name, values in point.items()
            if model.d or name != "Z"
        }

    def __getitem__(self, name: str) -> Any:
        return self._parts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._parts:
            known = "" if name.startswith("_") else f" It has {', '.join(self)}."
            raise AttributeError(f"This estimate has no {name!r}.{known}")
        return self._parts[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._parts})

    def __repr__(self) -> str:
        lines = [f"  {name}: {value:.3f}" for name, value in self._parts["beta"].items()]
        return "\n".join([f"Estimate ({self._kind}) of {', '.join(self)}", *lines])


def _labelled(name: str, values: Any, model: Model) -> Any:
    if values.ndim == 0:
        return float(values)
    if name == "Z_pZK":
        return membership_frame(values, model.network)
    rows: pd.Index = model.network.names
    if name.startswith("beta"):
        rows = coefficient_index(model)
    elif name in ("Z_mean", "Z_var", "Z_pK"):
        rows = _cluster_index(len(values))
    if values.ndim == 1:
        return pd.Series(values, rows, name=name)
    return pd.DataFrame(values, rows, axes(values.shape[1]))


def position_frame(Z: Any, network: Network) -> pd.DataFrame:
    return pd.DataFrame(Z, network.names, axes(Z.shape[1]))


def membership_frame(shares: Any, network: Network) -> pd.DataFrame:
    return pd.DataFrame(shares, network.names, _cluster_index(shares.shape[1]))


def coefficient_index(model: Model) -> pd.Index:
    return pd.Index([coefficient.name for coefficient in model.coefficients], name="coefficient")


def axes(d: int) -> pd.Index:
    return pd.Index([f"Z{axis + 1}" for axis in range(d)])


def _cluster_index(G: int) -> pd.Index:
    return pd.RangeIndex(1, G + 1, name="cluster")
