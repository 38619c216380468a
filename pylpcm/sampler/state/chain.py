"""All that a chain needs to start, or to go on exactly where it stopped."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.covariates import Array


@dataclass(frozen=True, eq=False)
class Parameters:
    """A point of the posterior. Chains may exchange these, and keep their streams and tuning.

    Z               positions, (n, d)
    effects         coefficients, random effects and variances, as `Model.effect_places` lays out
    G, labels       the number of clusters, and each actor's from 0
    hyper           the variables of the prior on positions, which its `named_hyper` names
    kinetic_energy  an auxiliary variable, which HMC for many actors keeps between trajectories
    """

    Z: NDArray[np.float32]
    effects: Array
    G: int
    labels: NDArray[np.intc]
    hyper: Array
    kinetic_energy: float


@dataclass(frozen=True, eq=False)
class Basis:
    """The coordinates b in which HMC moves the coefficients. Any choice of them is valid.

    The coefficients are `centre + root @ b`, where `root` is upper triangular.

    shear               (random effect and actor, b): how far each gives way to a step in b
    prior_information   the curvature of the coefficients' prior in each b
    random_information  the Fisher information that the ties give on each random effect
    spread              the largest standard deviation of a b, with all else free to follow it
    """

    centre: Array
    root: Array
    inverse_root: Array
    shear: Array
    prior_information: Array
    random_information: Array
    spread: float = 1.0

    @classmethod
    def identity(cls, model: Model) -> "Basis":
        """Return the basis that takes the coefficients as they are."""
        p, count = len(model.coefficients), len(model.random_effects) * model.network.n
        precisions = np.array([1 / coefficient.var for coefficient in model.coefficients])
        shear = np.zeros((count, p))
        return cls(np.zeros(p), np.eye(p), np.eye(p), shear, precisions, np.ones(count))


@dataclass(frozen=True, eq=False)
class Tuning:
    """What a chain has learnt in so many `sweeps` of burn-in. It is fixed afterwards.

    `values` holds arrays under the names that the moves give them, such as "step_size". A move
    supplies a first value for any that is missing.
    """

    basis: Basis
    values: dict[str, Array] = field(default_factory=dict)
    sweeps: int = 0


@dataclass(frozen=True, eq=False)
class ChainState:
    """`rng` is the state of an SFC64. `counts` are each move's proposals, made and accepted."""

    parameters: Parameters
    rng: NDArray[np.uint64]
    tuning: Tuning
    counts: dict[str, tuple[int, int]] = field(default_factory=dict)
