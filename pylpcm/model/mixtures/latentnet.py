"""latentnet's prior (Handcock, Raftery and Tantrum 2007), whose clusters are sampled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Array, Variables
from pylpcm.model.mixtures.base import Mixture, draw_variances


@dataclass(frozen=True)
class LatentnetMixture(Mixture):
    """A mixture with a fixed G. With G = 0 all positions share one normal centred on the origin.

    A cluster's variance is `Z_var * Z_var_df / chi²(Z_var_df)`, its centre is
    N(0, `Z_mean_var` I), and the weights are Dirichlet(`Z_pK`). Its `hyper` is the variances,
    the centres and the weights of max(G, 1) clusters.
    """

    G: int
    Z_var: float
    Z_var_df: float
    Z_mean_var: float
    Z_pK: float
    compiled = "latentnet"
    G_min = G_max = property(lambda self: self.G)

    def describe(self) -> list[str]:
        settings = [f"{name}={value:.4g}" for name, value in self.latentnet_settings().items()]
        line = f"latentnet's: {', '.join(settings if self.G else settings[:2])}"
        return [line, f"G: fixed at {self.G}"] if self.G else [line]

    def gibbs_moves(self) -> list[str]:
        return ["mixture"]

    def first_hyper(self, Z: Array, labels: NDArray[Any], centres: Array, given: Any) -> Array:
        count = len(centres)
        variances = given.get("Z_var", np.full(count, np.mean((Z - centres[labels]) ** 2) + 0.1))
        means = given.get("Z_mean", centres).ravel() if self.G else np.zeros(Z.shape[1])
        return np.r_[variances, means, given.get("Z_pK", np.full(count, 1 / count))]

    def named_hyper(self, hyper: Array, d: int) -> Variables:
        if not (G := self.G):
            return {"Z_var": hyper[..., :1]}
        means = hyper[..., G:-G].reshape(*hyper.shape[:-1], G, d)
        return {"Z_var": hyper[..., :G], "Z_mean": means, "Z_pK": hyper[..., -G:]}

    def label_free(self, hyper: Variables) -> Variables:
        return {"Z_var": hyper["Z_var"][..., 0]} if self.G <= 1 else {}

    def latentnet_settings(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if name != "G"}

    def prior_clusters(
        self, given: Variables, rng: np.random.Generator
    ) -> tuple[Array, Array, float]:
        count = max(self.G, 1)
        variances = given.get("Z_var", draw_variances(self.Z_var, self.Z_var_df, count, rng))
        return variances, np.full(count, np.sqrt(self.Z_mean_var) * (self.G > 0)), self.Z_pK

    def conjugate_form(self, hyper: dict[str, float], d: int) -> tuple[float, float, float, float]:
        return self.Z_var * self.Z_var_df, self.Z_var_df + 2, 0, 1 / self.Z_mean_var
