"""What the rest of the package may ask of a prior on positions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array, Variables
from pylpcm.model.priors import Prior, ergmm_prior

COMPONENTS = ("Z_mean", "Z_var", "Z_pK")
# Each cluster's size, sum of positions and sum of squared norms, with draws on the first axis.
ClusterSums: TypeAlias = tuple[Array, Array, Array]


class Mixture:
    """A prior on positions, with from `G_min` to `G_max` clusters.

    With both at 0 it is one normal about the origin, and its fits report no clusters.

    A subclass is a frozen dataclass of its settings. It must supply `named_hyper`,
    `prior_clusters` and `conjugate_form`. A chain keeps the prior's own variables in one vector,
    `hyper`, and the other methods' defaults suit a prior that has none.

    compiled      the name of its compiled class, in `PRIORS` of sampler/engine/registry.py
    is_collapsed  whether the clusters' parameters are integrated out, so that labels move alone
    """

    G_min: int
    G_max: int
    compiled: ClassVar[str]
    is_collapsed: ClassVar[bool] = False

    def default_prior(self) -> Prior:
        """Return the priors of the other parameters, for a call that gives no `prior`."""
        return ergmm_prior()

    def describe(self) -> list[str]:
        """Return the lines that state this prior in a summary."""
        return []

    def gibbs_moves(self) -> list[str]:
        """Name the moves that update `hyper`."""
        return []

    def first_hyper(self, Z: Array, labels: NDArray[Any], centres: Array, given: Any) -> Array:
        """Return `hyper` for a first clustering of Z. `given` maps names to the user's values."""
        return np.empty(0)

    def named_hyper(self, hyper: Array, d: int) -> Variables:
        """Split `hyper`, which is the last axis, into named variables.

        Without clusters they must include the positions' variance `Z_var`, of shape (..., 1).
        """
        return {}

    def label_free(self, hyper: Variables) -> Variables:
        """Pick the sampled scalars that keep their meaning when labels switch."""
        return {}

    def latentnet_settings(self) -> dict[str, float]:
        """Return the arguments of latentnet's `ergmm.prior` that give this prior, if any do."""
        return {}

    def is_valid(self) -> bool:
        """Check settings that were read from a file."""
        return all(np.isfinite(v) and v >= 0 for v in vars(self).values() if not np.ndim(v))

    def G_given_occupied(self, n: int) -> Array:
        """Return P(G = g | k clusters are occupied) at [k, g]. Only an inferred G needs it."""
        raise NotImplementedError

    def posterior_clusters(
        self, hyper: Variables, sums: Callable[[], ClusterSums], rng: np.random.Generator
    ) -> Variables:
        """Return `Z_mean` (draw, G, d), and `Z_var` and `Z_pK` (draw, G), for draws of `hyper`.

        A prior that integrates them out draws them, given the `ClusterSums` that `sums()` computes.
        """
        return hyper

    def prior_clusters(
        self, given: Variables, rng: np.random.Generator
    ) -> tuple[Array, Array, float]:
        """Draw the clusters' variances from the prior, unless they are `given`.

        Return them, the standard deviations of the clusters' centres, and the Dirichlet
        concentration of their weights.
        """
        raise NotImplementedError

    def conjugate_form(self, hyper: dict[str, float], d: int) -> tuple[float, float, float, float]:
        """Return (scale, df, kappa, precision), for the search of the posterior mode.

        The log density of a cluster's variance v and centre m is, up to a constant,
        -(df log v + (scale + kappa |m|²) / v + precision |m|²) / 2.
        """
        raise NotImplementedError


@dataclass(frozen=True)
class NoMixture(Mixture):
    """Stands in for the prior on positions in a model that has no positions."""

    G_min: int = 0
    G_max: int = 0
    compiled = "none"


def draw_variances(scale: float, df: float, size: Any, rng: np.random.Generator) -> Array:
    """Draw from the scaled inverse chi-square distribution."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(scale * df / rng.chisquare(df, size))
