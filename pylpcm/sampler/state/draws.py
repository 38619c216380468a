"""The draws as the chains left them, before any alignment or relabelling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.predictor import Point, named_effects


@dataclass(frozen=True, eq=False)
class Draws:
    """The draws of all chains. Every array's first axes are chain and draw.

    Z          positions, (.., n, d)
    labels     components counted from 0, (.., n); all 0 in a model without clusters
    beta       coefficients, (.., len(model.coefficients))
    lpY        log-likelihood
    G          components, empty ones included; 0 in a model without clusters
    occupied   components that have a member
    occupancy  share of the sweeps since the last draw with k occupied components, (.., G_max + 1)
    hyper      the paper's prior: `gamma`, `kappa`. latentnet's: `Z_var` (.., max(G, 1)) and,
               with clusters, `Z_mean` (.., G, d) and `Z_pK` (.., G)
    effects    each random effect, (.., n), and its variance, as in `sender` and `sender_var`;
               and the family's own parameters, such as `dispersion` or `size`
    """

    Z: NDArray[np.float32]
    labels: NDArray[np.int16]
    beta: NDArray[np.float64]
    lpY: NDArray[np.float64]
    G: NDArray[np.int32]
    occupied: NDArray[np.int32]
    occupancy: NDArray[np.float32]
    hyper: dict[str, NDArray[np.float64]]
    effects: dict[str, NDArray[Any]] = field(default_factory=dict)

    @property
    def parameters(self) -> Point:
        """All that the likelihood depends on, with the random effects' variances."""
        return {"Z": self.Z, "beta": self.beta, **self.effects}


def from_chains(model: Model, chains: Sequence[dict[str, NDArray[Any]]]) -> Draws:
    """Stack what each chain's `run` returned, and name the prior's variables."""
    arrays = {name: np.stack([chain[name] for chain in chains]) for name in chains[0]}
    random = [effect.name for effect in model.random_effects]
    effects = {
        name: values.astype(np.float32 if name in random else float)
        for name, values in named_effects(model, arrays.pop("effects")).items()
    }
    arrays["beta"] = effects.pop("beta")
    hyper = model.mixture.named_hyper(arrays.pop("hyper"), model.d)
    return Draws(**arrays, hyper=hyper, effects=effects)


def joined(*given: Draws | None) -> Draws:
    """Put the parts of a run end to end, passing over any that is None."""
    parts = [part for part in given if part is not None]
    if len(parts) == 1:
        return parts[0]
    return combined(lambda *arrays: np.concatenate(arrays, axis=1), *parts)


def halved(draws: Draws) -> Draws:
    """Keep every second one of an even number of draws. The occupancy still counts every sweep."""
    occupancy = (draws.occupancy[:, ::2] + draws.occupancy[:, 1::2]) / 2
    return replace(combined(lambda array: array[:, 1::2], draws), occupancy=occupancy)


def bytes_per_draw(model: Model) -> int:
    """Return an upper bound on the bytes of one draw of one chain."""
    mixture = (model.mixture.G_max + 1) * (8 * model.d + 20)
    return model.network.n * (4 * model.d + 2) + mixture + 8 * max(model.n_effects, 1) + 16


def combined(function: Callable[..., NDArray[Any]], *parts: Draws) -> Draws:
    """Apply the function to the parts' arrays of each name."""

    def apply(*values: Any) -> Any:
        if isinstance(values[0], dict):
            return {name: function(*(value[name] for value in values)) for name in values[0]}
        return function(*values)

    return Draws(*(apply(*(getattr(part, f.name) for part in parts)) for f in fields(Draws)))
