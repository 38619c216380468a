"""The draws as the chains left them, before any alignment or relabelling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import CollapsedMixture, Model


@dataclass(frozen=True, eq=False)
class Draws:
    """Every array's first axes are chain and draw.

    Z          positions, (.., n, d)
    labels     components counted from 0, (.., n); all 0 in a model without clusters
    beta       coefficients, (.., len(model.coefficients))
    lpY        log-likelihood
    G          components, empty ones included; 0 in a model without clusters
    occupied   components that have a member
    occupancy  share of the sweeps since the last draw with k occupied components, (.., G_max + 1)
    hyper      the paper's prior: `gamma`, `kappa`. latentnet's: `Z_var` (.., max(G, 1)) and,
               with clusters, `Z_mean` (.., G, d) and `Z_pK` (.., G)
    """

    Z: NDArray[np.float32]
    labels: NDArray[np.int16]
    beta: NDArray[np.float64]
    lpY: NDArray[np.float64]
    G: NDArray[np.int32]
    occupied: NDArray[np.int32]
    occupancy: NDArray[np.float32]
    hyper: dict[str, NDArray[np.float64]]


def from_chains(model: Model, chains: Sequence[dict[str, NDArray[Any]]]) -> Draws:
    """Stack what each chain's `run` returned, and name the prior's variables."""
    arrays = {name: np.stack([chain[name] for chain in chains]) for name in chains[0]}
    arrays["beta"] = arrays["beta"][..., None][..., : len(model.coefficients)]
    flat, G = arrays.pop("hyper"), model.mixture.G_max
    if isinstance(model.mixture, CollapsedMixture):
        hyper = {"gamma": flat[..., 0], "kappa": flat[..., 1]}
    elif G == 0:
        hyper = {"Z_var": flat[..., :1]}
    else:
        means = flat[..., G:-G].reshape(*flat.shape[:2], G, model.d)
        hyper = {"Z_var": flat[..., :G], "Z_mean": means, "Z_pK": flat[..., -G:]}
    return Draws(**arrays, hyper=hyper)


def joined(*parts: Draws) -> Draws:
    if len(parts) == 1:
        return parts[0]
    return _combine(lambda *arrays: np.concatenate(arrays, axis=1), *parts)


def halved(draws: Draws) -> Draws:
    """Every second one of an even number of draws. The occupancy still counts every sweep."""
    occupancy = (draws.occupancy[:, ::2] + draws.occupancy[:, 1::2]) / 2
    return replace(_combine(lambda array: array[:, 1::2], draws), occupancy=occupancy)


def bytes_per_draw(model: Model) -> int:
    """Of one chain, at most."""
    return model.network.n * (4 * model.d + 2) + (model.mixture.G_max + 1) * (8 * model.d + 20) + 24


def _combine(function: Callable[..., NDArray[Any]], *parts: Draws) -> Draws:
    names = [field.name for field in fields(Draws) if field.name != "hyper"]
    arrays = {name: function(*(getattr(part, name) for part in parts)) for name in names}
    hyper = {name: function(*(part.hyper[name] for part in parts)) for name in parts[0].hyper}
    return Draws(**arrays, hyper=hyper)
